using System.Numerics;
using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Hosting.Transfers;

/// <summary>Reads transfers as callers send them. It checks form and limits, and names the bad field.</summary>
internal static class TransferMapping
{
    public static SubmitTransfer ToRequest(this Client.TransferRequest body)
    {
        // Generated clients send an empty script where none was set.
        if (body is { Script: { Plain: null or "", Template: null or "" }, Movements.Count: > 0 })
            body = body with { Script = null };
        if (body is { Script: not null, Movements.Count: > 0 })
            throw new InvalidInputException("script", "takes the place of movements; give one of them");

        var script = body.Script switch
        {
            null => null,
            { Template: [_, ..] name } => ScriptMapping.ParseTemplate(name, body.Script.Plain, body.Script.Vars),
            var (text, variables) =>
                ScriptMapping.Parse(text, variables, ScriptRuntime.Interpreter, ErrorCodes.Validation),
        };

        var terms = new TransferTerms(
            script is null ? ParseMovements(body.Movements) : [],
            Metadata.Parse(body.Metadata, "metadata"),
            UserText.CheckReference(body.Reference),
            ParseUncut(body.Timestamp),
            AccountMapping.ParseBook(body.Book),
            ParseSnapshots(body.Snapshots),
            Conditions: ConditionMapping.Parse(body.Conditions));

        HoldOptions? hold = body.Hold is null
            ? null
            : new(HoldMapping.CheckSeconds(body.Hold.ExpiresInSeconds, "hold."));
        return new(terms, hold, script);
    }

    public static SubmitTransfer ToRefund(string? original, Client.RefundRequest body) => new(
        new([], Metadata.Parse(body.Metadata, "metadata"), RefundOf: HoldMapping.CheckId(original, "refundOf")),
        RefundAmounts: ParseAmounts(body.Amounts, "leave them out to refund all that is left"))
    { IfUnchanged = HoldMapping.ToFigures(body.IfUnchanged) };

    /// <param name="advice">What to do instead of sending only zeros.</param>
    public static ImmutableArray<Amount>? ParseAmounts(IReadOnlyList<BigInteger>? amounts, string advice)
    {
        if (amounts is null)
            return null;

        CheckCount(amounts.Count, "amounts");
        if (amounts.Any(amount => amount.Sign < 0) || amounts.All(amount => amount.IsZero))
            throw new InvalidInputException("amounts", $"must be zero or more, and not all zero; {advice}");

        return [.. amounts.Select((amount, index) => Amount.Parse(amount, $"amounts[{index}]"))];
    }

    public static DateTime? ParseTimestamp(DateTimeOffset? timestamp) =>
        ParseUncut(timestamp) is { } given ? Timestamps.Truncate(given) : null;

    /// <summary>
    /// A write's date keeps its last digit until the write is made, since earlier formats stored it rounded. The first
    /// instant of year 1 is how Go and C# spell a date that was never set.
    /// </summary>
    public static DateTime? ParseUncut(DateTimeOffset? timestamp) =>
        timestamp is { UtcTicks: >= TimeSpan.TicksPerMicrosecond } given ? given.UtcDateTime : null;

    public static void CheckCount(int count, string field)
    {
        if (count > Limits.Movements)
            throw new InvalidInputException(field, $"has more than the limit of {Limits.Movements.Grouped()} items");
    }

    /// <summary>Checks one movement. The field's name is put together only when it is needed.</summary>
    public static Movement ParseMovement(
        string list, int index, string? source, string? destination, string? asset, BigInteger amount)
    {
        try
        {
            return new(
                Address.Parse(source, "source"),
                Address.Parse(destination, "destination"),
                Asset.Parse(asset, "asset"),
                Amount.Parse(amount, "amount"));
        }
        catch (InvalidInputException bad)
        {
            throw new InvalidInputException($"{list}[{index}].{bad.Message}");
        }
    }

    private static ImmutableArray<Movement> ParseMovements(IReadOnlyList<Client.Movement>? movements)
    {
        if (movements is null or [])
            throw new InvalidInputException("movements", "is required, with at least one movement");

        CheckCount(movements.Count, "movements");
        return [.. movements.Select(ParseMovement)];
    }

    private static Movement ParseMovement(Client.Movement? body, int index)
    {
        if (body is null)
            throw new InvalidInputException($"movements[{index}]", "must be an object");

        var movement = ParseMovement("movements", index, body.Source, body.Destination, body.Asset, body.Amount);
        if (!movement.Amount.IsPositive)
            throw new InvalidInputException($"movements[{index}].amount", "is required, and must be positive");

        return movement.Source != movement.Destination
            ? movement
            : throw new InvalidInputException($"movements[{index}].destination", "must differ from the source");
    }

    private static ImmutableSortedDictionary<Address, string>? ParseSnapshots(
        IReadOnlyDictionary<string, string>? snapshots)
    {
        if (snapshots is not { Count: > 0 })
            return null;

        CheckCount(snapshots.Count / 2, "snapshots");
        return snapshots.ToImmutableSortedDictionary(
            pair => Address.Parse(pair.Key, "snapshots"),
            pair => SnapshotHash.Parse(pair.Value, $"snapshots.{pair.Key}"));
    }
}
