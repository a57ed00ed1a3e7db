using System.Numerics;

namespace SagaLedger.Hosting.Accounts;

/// <summary>
/// Between accounts on the wire and in the core. Reading checks form and limits, and names the bad field.
/// </summary>
internal static class AccountMapping
{
    /// <summary>Imported history may have addresses that no request could create, so any text is looked up.</summary>
    public static Address AnyAddress(string text) => new(UserText.Check(text, "address", int.MaxValue));

    public static Client.Balance ToContract(Balance balance) =>
        new(balance.Ledger.Units, balance.Available.Units) { Incoming = balance.Incoming.Units };

    public static Client.Account ToContract(this FoundAccount found) =>
        found.State.Account.ToContract(found.State.UpdatedAt, found.Signature) with { Metadata = found.Metadata };

    public static AccountSettings ToSettings(this Client.AccountUpdate body)
    {
        var metadata = body.Metadata ?? ImmutableDictionary<string, Client.MetadataValue?>.Empty;
        Metadata.CheckCount(metadata.Count, "metadata");
        var text = metadata.Where(pair => pair.Value?.Text is not null)
            .ToDictionary(pair => pair.Key, pair => pair.Value!.Text!);
        var binary = metadata.Where(pair => pair.Value is { Text: null })
            .Select(pair => ParseBinary(pair.Key, pair.Value!.Bytes));
        var removed = metadata.Where(pair => pair.Value is null)
            .Select(pair => Metadata.CheckKey(pair.Key, "metadata"));
        return new AccountSettings(
            body.Policy is null ? null : ParsePolicy(body.Policy),
            body.UserFlags is null ? null : AccountFlagNames.ParseUserFlags(body.UserFlags, "userFlags"),
            body.UserData?.U128,
            body.UserData?.U64,
            body.UserData?.U32,
            Metadata.Parse(text, "metadata"),
            Metadata.From(binary),
            [.. removed.Order(UserText.Utf8Order)],
            body.Assets is null ? null : ParseAssets(body.Assets)).WithLimits(body.Limits);
    }

    public static void CheckRuleCount(int count, string field)
    {
        if (count > Limits.Rules)
            throw new InvalidInputException(field, $"has more than the limit of {Limits.Rules.Grouped()} items");
    }

    /// <returns>Null for the default book.</returns>
    public static string? ParseBook(string? name) =>
        name is null or "" or Book.DefaultName ? null : Ledger.CheckName(name, "book");

    public static Client.Account ToContract(this Account account, DateTime updatedAt, Signature? signature) => new()
    {
        Address = account.Address.Text,
        Id = account.Id,
        Version = account.Version,
        SnapshotHash = SnapshotHash.Of(account),
        Policy = new(
            account.Policy.Type.ToString(),
            account.Policy.Type == PolicyType.CappedOverdraft ? account.Policy.Floor.Units : null)
        {
            Floors = account.Policy.Floors?.ToDictionary(own => own.Asset.Text, own => own.Floor.Units),
        },
        Flags = AccountFlagNames.Of(account.Flags),
        Book = account.Book,
        UserData = new(account.UserData.U128, account.UserData.U64, account.UserData.U32),
        Metadata = account.Metadata,
        BinaryMetadata = account.BinaryMetadata.Count == 0 ? null : account.BinaryMetadata,
        UpdatedAt = updatedAt,
        Assets = account.Assets?.Only.Select(asset => asset.Text).ToList(),
        Limits = account.Limits?.All.ToDictionary(own => own.Name, own => own.ToContract() with { Name = null }),
        Actor = signature?.Actor,
        Reason = signature?.Reason,
    };

    private static Policy ParsePolicy(Client.Policy policy)
    {
        var type = Words.ParseName<PolicyType>(policy.Type, "policy.type");
        if (policy.Floors is { Count: > 0 } floors)
        {
            return type == PolicyType.CappedOverdraft
                ? ParsePolicy(
                    policy with { Floor = policy.Floor ?? 0, Floors = null }) with
                { Floors = ParseFloors(floors) }
                : throw new InvalidInputException("policy.floors", "belongs to CappedOverdraft only");
        }

        return (
            type,
            policy.Floor
                ?? (policy.Floors is null || type != PolicyType.CappedOverdraft ? (BigInteger?)null : 0)) switch
        {
            (PolicyType.CappedOverdraft, { Sign: <= 0 } floor) => Policy.Capped(Amount.Parse(floor, "policy.floor")),
            (PolicyType.CappedOverdraft, _) =>
                throw new InvalidInputException("policy.floor", "is required, and must be 0 or less"),
            (_, null) or (PolicyType.NoOverdraft or PolicyType.OverdraftOnRequest, { IsZero: true }) =>
                new Policy(type),
            _ => throw new InvalidInputException("policy.floor", "belongs to CappedOverdraft only"),
        };
    }

    private static ImmutableArray<AssetFloor> ParseFloors(IReadOnlyDictionary<string, BigInteger> floors)
    {
        CheckRuleCount(floors.Count, "policy.floors");
        return [.. floors.OrderBy(own => own.Key, StringComparer.Ordinal).Select(ParseFloor)];

        static AssetFloor ParseFloor(KeyValuePair<string, BigInteger> own)
        {
            var field = $"policy.floors[{UserText.Quote(own.Key)}]";
            return own.Value.Sign <= 0
                ? new(Asset.Parse(own.Key, "policy.floors"), Amount.Parse(own.Value, field))
                : throw new InvalidInputException(field, "must be 0 or less");
        }
    }

    private static AssetLimit ParseAssets(IReadOnlyList<string> assets)
    {
        CheckRuleCount(assets.Count, "assets");
        var parsed = assets.Select((asset, index) => Asset.Parse(asset, $"assets[{index}]"));
        return new([.. parsed.Distinct().OrderBy(asset => asset.Text, StringComparer.Ordinal)]);
    }

    private static KeyValuePair<string, string> ParseBinary(string key, ReadOnlyMemory<byte> bytes) =>
        bytes.Length <= Limits.MetadataValueBytes
            ? new(Metadata.CheckKey(key, "metadata"), Convert.ToBase64String(bytes.Span))
            : throw new InvalidInputException(
                $"metadata[{UserText.Quote(key)}]",
                $"is longer than the limit of {Limits.MetadataValueBytes.Grouped()} bytes");
}
