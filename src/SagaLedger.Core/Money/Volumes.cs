namespace SagaLedger.Core.Money;

/// <summary>Gross totals in and out. Derived and rebuildable; a spend is never decided on them.</summary>
public readonly record struct Volumes(Amount Input, Amount Output)
{
    public Amount Balance => Input - Output;

    public static Volumes operator +(Volumes left, Volumes right) =>
        new(left.Input + right.Input, left.Output + right.Output);

    public static Volumes operator -(Volumes left, Volumes right) =>
        new(left.Input - right.Input, left.Output - right.Output);
}
