using System.Reflection;
using System.Text.Json;
using SagaLedger.Server.Ledgers;
using SagaLedger.Hosting.Banks;
using static SagaLedger.Server.Http.ParameterKind;

namespace SagaLedger.Server.Http;

internal enum ParameterKind
{
    Text,
    Number,
    Switch,
    Date,
}

/// <summary>Where a parameter could change an answer. Elsewhere it is harmless, and is passed over.</summary>
internal enum Bearing
{
    Anywhere,
    Writes,
    Lists,
    Files,
}

internal sealed record Parameter(string Name, ParameterKind Kind, string Meaning, Bearing Bearing = Bearing.Anywhere);

/// <summary>
/// Every name that the API knows, in any case and with any punctuation. A route honours such a name or refuses it.
/// </summary>
internal static class ApiNames
{
    public const string DryRun = "dryRun";

    private static readonly Parameter[] All =
    [
        new(
            "Idempotency-Key",
            Text,
            "Makes the request safe to send again. Outside reconciliation, it shares a namespace with transfer ids."),
        new("If-Match", Text, "The version that the account must be at, in quotes."),

        new("pageSize", Number, "15 by default, and at most 100.", Bearing.Lists),
        new("cursor", Text, "From an earlier page. It carries that page's filter and order.", Bearing.Lists),
        new("sort", Text, "A field, and optionally :asc or :desc.", Bearing.Lists),
        new("order", Text, "effective sorts transactions by timestamp. For schemas, asc or desc.", Bearing.Lists),
        new("reverse", Switch, "Lists in ascending order.", Bearing.Lists),
        new("after", Text, "Lists what follows this one."),
        new("waitSeconds", Number, "How long to wait when there is nothing new: at most 60."),
        new("query", Text, "A filter, as JSON. It may be sent as the body instead."),
        new("expand", Text, "Adds to the answer: balances to a transfer; else volumes, effectiveVolumes, or both."),
        new("groupBy", Number, "Cuts addresses to this many segments, and sums."),
        new("depth", Number, "Groups addresses by this many first segments. It is 1 by default.", Bearing.Lists),
        new("includeDeleted", Switch, "Also lists the ledgers of deleted buckets."),
        new("allTypes", Switch, "Also lists SagaLedger's own log types."),

        new("pit", Date, "The point in time to read at, in RFC 3339."),
        new("oot", Date, "Another name for startTime."),
        new("startTime", Date, "The earliest time, inclusive."),
        new("endTime", Date, "The latest time: inclusive for volumes, and exclusive in v1."),
        new("from", Text, "The earliest time, inclusive. A bare date is its midnight in UTC."),
        new("to", Text, "The time that ends the period, exclusive."),
        new("book", Text, "A book's name."),
        new("format", Text, "csv streams every line."),
        new("ifUnchanged", Text, "As in a capture, in JSON. It may be a member of the body instead.", Bearing.Writes),
        new("reason", Text, "Why, in at most 1,024 bytes. It may be a member of the body instead.", Bearing.Writes),
        new("insertionDate", Switch, "Goes by when transactions were written, not by their timestamps."),
        new("useInsertionDate", Switch, "Goes by when transactions were written, not by their timestamps."),

        new("account", Text, "An address, on either side. For a trial balance, a pattern of addresses."),
        new("address", Text, "An address, or a pattern of them."),
        new("source", Text, "An address, or a pattern of them."),
        new("destination", Text, "An address, or a pattern of them."),
        new("asset", Text, "An asset, such as USD/2."),
        new("reference", Text, "A transaction's reference."),
        new("metadata", Text, "Written metadata[key]=value."),
        new("balance", Number, "A balance to compare with."),
        new("balanceOperator", Text, "e, ne, lt, lte, gt or gte, which is the default."),
        new("state", Text, "A transfer's state."),
        new("status", Text, "Of a posting: Active, PendingInactive or Inactive. Of a bank line: open or matched."),

        new(DryRun, Switch, "Answers as usual, and stores nothing.", Bearing.Writes),
        new("preview", Switch, "Another name for dryRun.", Bearing.Writes),
        new("force", Switch, "Lets OverdraftOnRequest accounts go below zero.", Bearing.Writes),
        new("disableChecks", Switch, "Lets OverdraftOnRequest accounts go below zero.", Bearing.Writes),
        new("atEffectiveDate", Switch, "Dates the reversal as the original.", Bearing.Writes),
        new("atomic", Switch, "Commits every element or none.", Bearing.Writes),
        new("parallel", Switch, "Elements share turns, and keep their order, either way.", Bearing.Writes),
        new("continueOnFailure", Switch, "Runs the elements after one that is refused.", Bearing.Writes),
        new("schemaVersion", Text, "The version of the schema to check against.", Bearing.Writes),
        new("toleranceDays", Number, "How many days a bank line may lie from its candidates: 3 by default."),
        .. BankFileInput.Parameters.Select(file => new Parameter(file.Name, Text, file.Description, Bearing.Files)),
    ];

    private static readonly Type[] Bodies =
    [
        typeof(Client.SubmitTransfer), typeof(Client.CaptureRequest), typeof(Client.NewAccount), typeof(Client.Book),
        typeof(Client.AdjustRequest), typeof(Client.ClosedPeriod), typeof(NewLedgerBody), typeof(BulkElementBody),
        typeof(Client.RefundTransfer),
    ];

    // These only give a body its structure, and gateways use them for purposes of their own.
    private static readonly string[] Structural = ["action", "data", "key", "limits", "others"];

    // Answers have these, so a reader may try them as filters. On a write, they are as likely a client's own tags.
    private static readonly string[] Shown = ["actor", "reason", "transactionid", "transferid", "types", "asof"];

    private static readonly Dictionary<string, Parameter> Parameters = All.ToDictionary(known => Fold(known.Name));

    private static readonly HashSet<string> Known =
    [
        .. All.Where(parameter => parameter.Bearing != Bearing.Files).Select(parameter => parameter.Name)
            .Concat(Bodies.SelectMany(MembersOf))
            .Concat(FilterFields.Transactions.Keys)
            .Concat(FilterFields.Accounts.Keys)
            .Concat(FilterFields.Logs.Keys)
            .Concat(["txid", "$match", "$and", "$or", "$not", "$lt", "$lte", "$gt", "$gte", "$like", "$in", "$exists"])
            .Select(Fold)
            .Except(Structural),
    ];

    /// <summary>The parameter that a name stands for, however it is spelled.</summary>
    public static Parameter? FindParameter(string name) => Fold(name) switch
    {
        _ when DryRunWords.IsName(name) => Parameters[Fold(DryRun)],
        "paginationtoken" => Parameters["cursor"],
        var folded => Parameters.GetValueOrDefault(folded),
    };

    public static Parameter Describe(string name) => Parameters[Fold(name)];

    public static bool IsKnown(string name) => Known.Contains(Fold(name)) || DryRunWords.IsName(name);

    public static bool NarrowsReads(string name) => Shown.Contains(Fold(name));

    /// <summary>Refuses the members of a body that its route does not read, unless they are nobody's.</summary>
    /// <param name="owner">The path to the object that has them, with its final dot.</param>
    public static void RefuseUnread(IEnumerable<KeyValuePair<string, JsonElement>>? members, string owner = "")
    {
        foreach (var (name, value) in members ?? [])
        {
            if (DryRunWords.IsName(name) ? !IsClearNo(value) : HasDryRunWithin(value))
                throw MisplacedDryRun(owner + name);
            if (!DryRunWords.IsName(name) && (IsKnown(name) || AreLimits(name, value)) && !IsUnset(value))
                throw NotRead(owner + name);
        }
    }

    public static InvalidInputException NotRead(string name) =>
        new(name, "does not apply to this request, which would otherwise not do what you ask");

    public static InvalidInputException MisplacedDryRun(string name) =>
        new(name, "is not read here. Ask for a dry run with ?dryRun=true");

    private static bool HasDryRunWithin(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject().Any(member =>
            DryRunWords.IsWithin(member.Name) ? !IsClearNo(member.Value) : HasDryRunWithin(member.Value)),
        JsonValueKind.Array => value.EnumerateArray().Any(HasDryRunWithin),
        _ => false,
    };

    private static string Fold(string name) => (name.StartsWith('$') ? "$" : "") + DryRunWords.Fold(name);

    // Only a map can be an account's limits. Any other value of that name may be a released client's own tag.
    private static bool AreLimits(string name, JsonElement value) =>
        Fold(name) == "limits" && value.ValueKind == JsonValueKind.Object;

    private static bool IsClearNo(JsonElement value) =>
        value.ValueKind == JsonValueKind.Null || YesOrNo.TryParse(value.ToString()) is false;

    // Generated clients send these for what was never set.
    private static bool IsUnset(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null or JsonValueKind.False => true,
        JsonValueKind.String => value.GetRawText() is "\"\"" or "\"0001-01-01T00:00:00Z\"",
        JsonValueKind.Array => value.GetArrayLength() == 0,
        _ => false,
    };

    private static IEnumerable<string> MembersOf(Type type) => type switch
    {
        { IsGenericType: true } => type.GetGenericArguments().SelectMany(MembersOf),
        _ when type == typeof(Client.MetadataValue) || type.IsValueType => [],

        // Released clients may send words such as "direction" and "window" as tags of their own.
        _ when type == typeof(Client.Limit) => [],
        _ when type.Namespace!.StartsWith(nameof(SagaLedger), StringComparison.Ordinal) => type
            .GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .SelectMany(member => MembersOf(member.PropertyType).Prepend(member.Name)),
        _ => [],
    };
}
