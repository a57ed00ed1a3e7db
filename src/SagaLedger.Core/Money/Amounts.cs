namespace SagaLedger.Core.Money;

/// <summary>Sums over lists that have one amount for each movement of a transfer.</summary>
public static class Amounts
{
    public static ImmutableArray<Amount> Of(ImmutableArray<Movement> movements) =>
        ImmutableArray.CreateRange(movements, movement => movement.Amount);

    public static ImmutableArray<Amount> Zeros(int count) => [.. new Amount[count]];

    public static ImmutableArray<Amount> Plus(this ImmutableArray<Amount> left, IEnumerable<Amount> right) =>
        [.. left.Zip(right, (first, second) => first + second)];

    public static ImmutableArray<Amount> Minus(this ImmutableArray<Amount> left, IEnumerable<Amount> right) =>
        [.. left.Zip(right, (first, second) => first - second)];

    public static bool AreZero(this ImmutableArray<Amount> amounts) => amounts.All(amount => amount.IsZero);

    /// <returns>The index of the first amount that is above its limit, or null.</returns>
    public static int? FirstAbove(this ImmutableArray<Amount> amounts, ImmutableArray<Amount> limits)
    {
        for (var i = 0; i < amounts.Length; i++)
        {
            if (amounts[i] > limits[i])
                return i;
        }

        return null;
    }

    public static ImmutableArray<Movement> With(
        this ImmutableArray<Movement> movements, ImmutableArray<Amount> amounts) =>
        [.. movements.Zip(amounts, (movement, amount) => movement with { Amount = amount })];

    /// <summary>The movements at these amounts, without those that would move nothing.</summary>
    public static ImmutableArray<Movement> At(
        this ImmutableArray<Movement> movements, ImmutableArray<Amount> amounts) =>
        movements.With(amounts).RemoveAll(movement => !movement.Amount.IsPositive);
}
