using System.Diagnostics;

namespace SagaLedger.Hosting;

/// <summary>What a caller says about a write, beside its content.</summary>
internal sealed record WriteContext
{
    /// <summary>The idempotency key.</summary>
    public string? Key { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>Who sends it, as the edge has made sure.</summary>
    public string? Actor { get; init; }

    public string? Reason { get; init; }

    public string? SchemaVersion { get; init; }

    public bool ShowsBalances { get; init; }

    /// <summary>Whether it may come again by itself, as a message may. Its key then keeps a refusal too.</summary>
    public bool MayBeRedelivered { get; init; }

    /// <summary>Whether it is a command, whose id has one outcome even if it is about an account.</summary>
    public bool IsCommand { get; init; }

    /// <summary>By default, the current one.</summary>
    public ActivityContext? Trace { get; init; }

    public Signature? Signature => Signature.Of(CheckId(Actor, "actor"), UserText.CheckReason(Reason));

    /// <summary>With what a body says too, which must not differ from what was said beside it.</summary>
    public WriteContext Also(string? schemaVersion = null, string? reason = null) => (schemaVersion ?? reason) is null
        ? this
        : this with
        {
            SchemaVersion = Same(SchemaVersion, schemaVersion, "schemaVersion"),
            Reason = Same(Reason, reason, "reason"),
        };

    public Write ToWrite(WriteRequest request, string? key) =>
        new(Explained(request), key is null ? null : UserText.CheckId(key, "id"))
        {
            Actor = CheckId(Actor, "actor"),
            SchemaVersion = CheckId(SchemaVersion, "schemaVersion"),
            ShowsBalances = ShowsBalances,
            KeepsRefusal = MayBeRedelivered || (IsCommand && request is OpenAccount or ChangeAccount),
            Trace = Trace ?? Activity.Current?.Context ?? default,
        };

    private static string? CheckId(string? text, string field) =>
        string.IsNullOrEmpty(text) ? null : UserText.CheckId(text, field);

    private static string? Same(string? given, string? again, string field) =>
        string.IsNullOrEmpty(again) ? given
        : string.IsNullOrEmpty(given) || given == again ? again
        : throw new InvalidInputException(field, "is given twice, with different values");

    private WriteRequest Explained(WriteRequest request) => UserText.CheckReason(Reason) is not { } reason
        ? request
        : request is ExplainedRequest explained
            ? explained with { Reason = reason }
            : throw new InvalidInputException("reason", "does not apply to this request; use its metadata");
}
