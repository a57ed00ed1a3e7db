namespace SagaLedger.Hosting.Accounts;

/// <summary>
/// Between accounts on the wire and in the core. Reading checks form and limits, and names the bad field.
/// </summary>
internal static class AccountMapping
{
    public static OpenAccount ToRequest(this Client.NewAccount body) =>
        new(Address.Parse(body.Address, "address"), body.ToSettings(), ParseBook(body.Book));

    public static ChangeAccount ToChange(
        string? address, AccountAction action, int? ifVersion, Client.AccountUpdate? update = null) =>
        new(Address.Parse(address, "address"), action, update?.ToSettings(), ifVersion);

    /// <summary>Imported history may have addresses that no request could create, so any text is looked up.</summary>
    public static Address AnyAddress(string text) => new(UserText.Check(text, "address", int.MaxValue));

    public static Client.Balance ToContract(Balance balance) => new(balance.Ledger.Units, balance.Available.Units);

    public static Client.Account ToContract(this FoundAccount found) =>
        found.State.Account.ToContract(found.State.UpdatedAt) with { Metadata = found.Metadata };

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
        return new(
            body.Policy is null ? null : ParsePolicy(body.Policy),
            body.UserFlags is null ? null : AccountFlagNames.ParseUserFlags(body.UserFlags, "userFlags"),
            body.UserData?.U128,
            body.UserData?.U64,
            body.UserData?.U32,
            Metadata.Parse(text, "metadata"),
            Metadata.From(binary),
            [.. removed.Order(UserText.Utf8Order)]);
    }

    /// <returns>Null for the default book.</returns>
    public static string? ParseBook(string? name) =>
        name is null or "" or Book.DefaultName ? null : Ledger.CheckName(name, "book");

    public static Client.Account ToContract(this Account account, DateTime updatedAt) => new()
    {
        Address = account.Address.Text,
        Id = account.Id,
        Version = account.Version,
        SnapshotHash = SnapshotHash.Of(account),
        Policy = new(
            account.Policy.Type.ToString(),
            account.Policy.Type == PolicyType.CappedOverdraft ? account.Policy.Floor.Units : null),
        Flags = AccountFlagNames.Of(account.Flags),
        Book = account.Book,
        UserData = new(account.UserData.U128, account.UserData.U64, account.UserData.U32),
        Metadata = account.Metadata,
        BinaryMetadata = account.BinaryMetadata.Count == 0 ? null : account.BinaryMetadata,
        UpdatedAt = updatedAt,
    };

    private static Policy ParsePolicy(Client.Policy policy)
    {
        var type = Words.ParseName<PolicyType>(policy.Type, "policy.type");
        return (type, policy.Floor) switch
        {
            (PolicyType.CappedOverdraft, { Sign: <= 0 } floor) => Policy.Capped(Amount.Parse(floor, "policy.floor")),
            (PolicyType.CappedOverdraft, _) =>
                throw new InvalidInputException("policy.floor", "is required, and must be 0 or less"),
            (_, null) or (PolicyType.NoOverdraft or PolicyType.OverdraftOnRequest, { IsZero: true }) => new Policy(type),
            _ => throw new InvalidInputException("policy.floor", "belongs to CappedOverdraft only"),
        };
    }

    private static KeyValuePair<string, string> ParseBinary(string key, ReadOnlyMemory<byte> bytes) =>
        bytes.Length <= Limits.MetadataValueBytes
            ? new(Metadata.CheckKey(key, "metadata"), Convert.ToBase64String(bytes.Span))
            : throw new InvalidInputException(
                $"metadata[{UserText.Quote(key)}]",
                $"is longer than the limit of {Limits.MetadataValueBytes:N0} bytes");
}
