using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Formance;

/// <summary>Turns Formance's bodies into requests, for its single routes and its bulks alike.</summary>
internal static class FormanceRequests
{
    public static CreateTransaction ToRequest(this NewTransactionBody body, ScriptRuntime usual, bool force = false)
    {
        var template = body.Script?.Template is [_, ..] name ? name : null;
        var (hasPostings, hasScript) = (
            body.Postings is [_, ..], template is not null || body.Script?.Plain is [_, ..]);

        if (hasPostings && hasScript)
            throw new InvalidInputException("give postings or a script, not both");

        if (!hasPostings && !hasScript)
            throw new InvalidInputException("postings", "give at least one posting, or a script")
            {
                Code = ErrorCodes.NoPostings,
            };

        TransferMapping.CheckCount(body.Postings?.Count ?? 0, "postings");
        var terms = new TransferTerms(
            [.. (body.Postings ?? []).Select(ParsePosting)],
            ParseMetadata(body.Metadata, "metadata"),
            UserText.CheckReference(body.Reference),
            TransferMapping.ParseUncut(body.Timestamp),
            AccountMetadata: ParseAccountMetadata(body.AccountMetadata));

        var runtime = body.Runtime switch
        {
            null or "" or "default" => usual,
            "machine" => ScriptRuntime.Machine,
            "experimental-interpreter" => ScriptRuntime.Interpreter,
            _ => throw new InvalidInputException("runtime", "must be default, machine or experimental-interpreter"),
        };

        var script = !hasScript ? null
            : template is null ? ScriptMapping.Parse(body.Script!.Plain, body.Script.Vars, runtime)
            : ScriptMapping.ParseTemplate(template, body.Script!.Plain, body.Script.Vars) with
            {
                Runtime = runtime,
                IsRuntimeOpen = string.IsNullOrEmpty(body.Runtime),
            };

        return new(terms, force || body.Force is true, script);
    }

    // Formance reads a null value as an empty text.
    public static Metadata ParseMetadata(IReadOnlyDictionary<string, string>? pairs, string field) => Metadata.Parse(
        pairs?.Values.Contains(null) is true ? pairs.ToDictionary(pair => pair.Key, pair => pair.Value ?? "") : pairs,
        field);

    private static Movement ParsePosting(PostingBody? posting, int index)
    {
        if (posting?.Amount is not { IsNegative: false } amount)
            throw new InvalidInputException($"postings[{index}].amount", "is required, and must be zero or more");

        return TransferMapping.ParseMovement(
            "postings", index, posting.Source, posting.Destination, posting.Asset, amount.Units);
    }

    private static ImmutableSortedDictionary<Address, Metadata>? ParseAccountMetadata(
        IReadOnlyDictionary<string, IReadOnlyDictionary<string, string>>? accounts)
    {
        if (accounts is not { Count: > 0 })
            return null;

        TransferMapping.CheckCount(accounts.Count, "accountMetadata");
        return accounts.ToImmutableSortedDictionary(
            account => Core.Accounts.Address.Parse(account.Key, "accountMetadata"),
            account => ParseMetadata(account.Value, $"accountMetadata.{account.Key}"));
    }
}
