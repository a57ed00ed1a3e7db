using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Hosting.Transfers;

internal static class ConditionMapping
{
    public static ImmutableArray<BalanceCondition>? Parse(IReadOnlyList<Client.Condition>? conditions)
    {
        if (conditions is null or [])
            return null;

        AccountMapping.CheckRuleCount(conditions.Count, "conditions");
        return [.. conditions.Select((condition, index) => Parse(condition, $"conditions[{index}]"))];
    }

    public static Client.Condition ToContract(BalanceCondition condition) =>
        new(condition.Account.Text, condition.Asset.Text)
        {
            Balance = condition.Balance == BalanceKind.Ledger ? "ledger" : "available",
            Min = condition.Min?.Units,
            Max = condition.Max?.Units,
        };

    private static BalanceCondition Parse(Client.Condition? body, string field) => body switch
    {
        null => throw new InvalidInputException(field, "must be an object"),
        { Min: null, Max: null } => throw new InvalidInputException(field, "needs a min, a max, or both"),
        _ when body.Min > body.Max => throw new InvalidInputException($"{field}.min", "must not be above max"),
        _ => new(
            Address.Parse(body.Account, $"{field}.account"),
            Asset.Parse(body.Asset, $"{field}.asset"),
            string.IsNullOrEmpty(body.Balance)
                ? default
                : Words.ParseName<BalanceKind>(body.Balance, $"{field}.balance"),
            body.Min is { } min ? Amount.Parse(min, $"{field}.min") : (Amount?)null,
            body.Max is { } max ? Amount.Parse(max, $"{field}.max") : (Amount?)null),
    };
}
