namespace SagaLedger.Server.Formance;

/// <summary>Reads the parts of a request to one of Formance's routes.</summary>
internal static class FormanceReading
{
    public static LedgerCommand Read(this NewTransactionBody body, ScriptRuntime usual, bool force = false)
    {
        ApiNames.RefuseUnread(body.Others);
        ApiNames.RefuseUnread(body.Script?.Others, "script.");
        for (var i = 0; i < body.Postings?.Count; i++)
        {
            if (body.Postings[i]?.Others is { } others)
                ApiNames.RefuseUnread(others, $"postings[{i}].");
        }

        return LedgerCommand.Create(body, usual, force);
    }

    public static ValueTask<IReadOnlyDictionary<string, string>?> ReadMetadataAsync(this HttpRequest request) =>
        request.ReadOptionalJsonAsync(FormanceJson.Default.IReadOnlyDictionaryStringString);

    public static long TransactionId(this HttpRequest request) =>
        Words.ParseNumber(request.FreeText("id"), "id");

    public static Address Address(this HttpRequest request) =>
        Core.Accounts.Address.Parse(request.FreeText("address"), "address");

    public static void RefuseWhatV1Lacks(this NewTransactionBody body)
    {
        if (body.AccountMetadata is { Count: > 0 })
            throw ApiNames.NotRead("accountMetadata");
        if (body.Runtime is not (null or "" or "default" or "machine"))
            throw ApiNames.NotRead("runtime");
        if (body.Force is true)
            throw ApiNames.NotRead("force");
    }
}
