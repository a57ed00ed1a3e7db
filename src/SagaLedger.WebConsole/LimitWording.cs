using System.Numerics;
using SagaLedger.Hosting.Accounts;

namespace SagaLedger.WebConsole;

/// <summary>Limits as people say them.</summary>
internal static class LimitWording
{
    public static string Describe(Client.Limit limit)
    {
        if (limit.MaxBalance is { } most)
            return $"Holding {Figures(limit, most, count: null)}, with what is incoming";

        var span = limit.Window switch
        {
            null => $"in any {limit.RollingSeconds!.Value.Grouped()} seconds",
            "transfer" => "in one transfer",
            "lifetime" => "in all",
            var window => $"each {window} ({limit.TimeZone})",
        };
        var verb = limit.Direction == "out" ? "Sending" : "Receiving";
        var allowed = Figures(limit, limit.MaxAmount, limit.MaxCount);
        return $"{verb} {allowed}{(limit.MaxAmount is null ? $" of {limit.Asset}" : "")} {span}";
    }

    public static string Figures(Client.Limit limit, BigInteger? amount, long? count)
    {
        string?[] parts =
        [
            amount is { } units ? Display.Money(new(units), new(limit.Asset!)) : null,
            count is { } number ? $"{number.Grouped()} {(number == 1 ? "transfer" : "transfers")}" : null,
        ];
        return string.Join(" and ", parts.OfType<string>());
    }

    /// <summary>What one version of an account changed of its own limits.</summary>
    public static IEnumerable<string> Changes(LimitList? before, LimitList? after) =>
        (after?.All ?? []).Except(before?.All ?? [])
        .Select(limit => $"Limit {limit.Name} set: {Describe(limit.ToContract())}")
        .Concat(
            from limit in before?.All ?? []
            where after?.Find(limit.Name) is null
            select $"Limit {limit.Name} deleted");
}
