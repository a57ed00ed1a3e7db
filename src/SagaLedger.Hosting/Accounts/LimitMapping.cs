namespace SagaLedger.Hosting.Accounts;

/// <summary>What the route that sets a limit takes.</summary>
internal sealed record LimitBody : Client.Limit
{
    public string? Reason { get; init; }
}

/// <summary>Between limits on the wire and in the core.</summary>
internal static class LimitMapping
{
    private const string Utc = "UTC";
    private const int MostMetadataBytes = 8 << 10;

    public static string ParseName(string? name) =>
        Ledger.CheckName(name ?? throw new InvalidInputException("name", "is required"), "name");

    public static Limit ParseShared(string? name, Client.Limit body)
    {
        var limit = Parse(ParseName(name), body, prefix: "");
        var metadata = Metadata.Parse(body.Metadata, "metadata");
        if (body.Accounts is [])
            throw new InvalidInputException("accounts", "is empty, so it could never apply; leave it out to cover all");
        if (body.Accounts?.Count > Limits.LimitSelectors)
            throw new InvalidInputException("accounts", $"has more than the limit of {Limits.LimitSelectors} patterns");
        if (metadata.Count > Limits.LimitSelectors || metadata.StoredBytes > MostMetadataBytes)
        {
            throw new InvalidInputException(
                "metadata",
                    $"has more than the limit of {Limits.LimitSelectors} keys or {MostMetadataBytes >> 10} KiB");
        }

        var patterns = (body.Accounts ?? []).Select((text, i) => AddressPattern.Parse(text, $"accounts[{i}]").Text);
        return limit with { Covers = new([.. patterns], metadata) };
    }

    /// <summary>Adds the changes to an account's own limits. Settings without any stay as they always were.</summary>
    public static AccountSettings WithLimits(
        this AccountSettings settings, IReadOnlyDictionary<string, Client.Limit?>? changes)
    {
        if (changes is null || changes.Count == 0)
            return settings;
        if (changes.Count > 2 * Limits.AccountLimits)
            throw new InvalidInputException("limits", $"an account may have at most {Limits.AccountLimits} of its own");

        var names =
            changes.Keys.Select(name => Ledger.CheckName(name, "limits")).Order(StringComparer.Ordinal).ToList();
        return settings with
        {
            Limits = [.. names.Where(name => changes[name] is not null).Select(name => ParseOwn(name, changes[name]!))],
            RemovedLimits = [.. names.Where(name => changes[name] is null)],
        };
    }

    public static Client.Limit ToContract(this Limit limit) => new(limit.Name)
    {
        Accounts = limit.Covers is { Accounts: [_, ..] patterns } ? patterns : (IReadOnlyList<string>?)null,
        Metadata = limit.Covers is { Metadata: { Count: > 0 } metadata } ? metadata : null,
        Asset = limit.Asset.Text,
        Direction = limit.IsCeiling ? null : limit.Direction.ToString().ToLowerInvariant(),
        Window = limit.Window?.ToString().ToLowerInvariant(),
        TimeZone = limit.FollowsCalendar ? limit.TimeZone ?? Utc : null,
        RollingSeconds = limit.RollingSeconds,
        MaxAmount = limit.MaxAmount?.Units,
        MaxCount = limit.MaxCount,
        MaxBalance = limit.MaxBalance?.Units,
    };

    private static Limit ParseOwn(string name, Client.Limit body) => body is { Accounts: null, Metadata: null }
        ? Parse(name, body, $"limits.{name}.")
        : throw new InvalidInputException(
            $"limits.{name}.{(body.Accounts is null ? "metadata" : "accounts")}",
            "chooses the accounts of a ledger's limit, and an account's own limit has only that account");

    private static Limit Parse(string name, Client.Limit body, string prefix)
    {
        if (body.Name is not null && body.Name != name)
            throw new InvalidInputException(prefix + "name", $"differs from the limit's name, {name}");

        var limit = new Limit(
            name,
            Asset.Parse(body.Asset, prefix + "asset"),
            body.Direction is null ? Direction.Out : Words.ParseName<Direction>(body.Direction, prefix + "direction"),
            body.Window is null ? null : Words.ParseName<Window>(body.Window, prefix + "window"),
            body.TimeZone,
            body.RollingSeconds,
            body.MaxAmount is { } amount ? Amount.Parse(amount, prefix + "maxAmount") : null,
            body.MaxCount,
            body.MaxBalance is { } balance ? Amount.Parse(balance, prefix + "maxBalance") : null);

        var flaw = limit.IsCeiling && body.Direction is not null
            ? LimitForm.CeilingStandsAlone
            : LimitForm.FindFlaw(limit);
        if (flaw is var (member, problem))
            throw new InvalidInputException(prefix + member, problem);

        return limit.TimeZone switch
        {
            null or Utc or "Etc/UTC" => limit with { TimeZone = null },
            var zone when LimitCalendar.IsZone(zone) => limit,
            var zone => throw new InvalidInputException(
                prefix + "timeZone", $"{UserText.Quote(zone)} is not an IANA time zone, such as Europe/Paris"),
        };
    }
}
