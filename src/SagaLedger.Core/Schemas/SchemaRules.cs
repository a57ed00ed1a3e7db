namespace SagaLedger.Core.Schemas;

/// <summary>What a ledger's schemas ask of a write. Unless it is strict, only a wrong name is refused.</summary>
/// <param name="Version">The schema that the write names.</param>
public readonly record struct SchemaRules(string? Version, bool IsStrict)
{
    public Schema? SchemaIn(Facts facts) => Version is null ? null : facts.Schemas[Version];

    /// <summary>A version or a template that does not exist.</summary>
    public Rejection? FindUnknown(WriteRequest request, Facts facts)
    {
        var schema = SchemaIn(facts);
        if (Version is not null && schema is null)
            return Schema.Unknown(Version);

        if (request is not NewTransfer { Script.Template: { } template }
            || schema?.Templates.ContainsKey(template) is true)
            return null;

        return new(ErrorCodes.Validation, schema is null
            ? "script.template: needs a schemaVersion"
            : $"script.template: the schema {UserText.Quote(Version!)} has no template {UserText.Quote(template)}");
    }

    /// <summary>What strict mode refuses before any script has run.</summary>
    public Rejection? FindBreach(WriteRequest request, LedgerDraft ledger)
    {
        if (ledger.Head.SchemaCount == 0)
            return null;

        if (SchemaIn(ledger.Facts) is not { } schema)
        {
            return IsBound(request, ledger.Facts)
                ? new(ErrorCodes.SchemaNotSpecified, "The ledger has schemas, so this write must give a schemaVersion.")
                : null;
        }

        return request switch
        {
            NewTransfer { Terms.RefundOf: null, Script: null or { Template: null } } when schema.Templates.Count > 0 =>
                new(
                    ErrorCodes.Validation,
                    $"The schema {UserText.Quote(Version!)} has templates, so name one as script.template."),
            OpenAccount open => FindUncharted(schema, [open.Address]),
            AdjustHold adjust => FindUncharted(RisesOf(adjust, ledger.Facts), ledger.Facts),
            _ => null,
        };
    }

    public Rejection? FindUncharted(ImmutableArray<Movement> movements, Facts facts) => SchemaIn(facts) is { } schema
        ? FindUncharted(schema, PositionKey.Of(movements).Select(position => position.Address))
        : null;

    private static Rejection? FindUncharted(Schema schema, IEnumerable<Address> addresses) => addresses
        .Where(address => schema.Chart.Find(address) is null)
        .Select(address => new Rejection(
            ErrorCodes.Validation,
            $"The account {address} is not in the chart of schema {UserText.Quote(schema.Version)}."))
        .FirstOrDefault();

    // An open hold can always be settled, and an account can always be frozen.
    private static bool IsBound(WriteRequest request, Facts facts) => request switch
    {
        NewTransfer or RevertTransaction or SetMetadata or DeleteMetadata or EditMetadata or OpenAccount => true,
        ChangeAccount change => change.Action == AccountAction.Update,
        AdjustHold adjust => !RisesOf(adjust, facts).IsEmpty,
        _ => false,
    };

    private static ImmutableArray<Movement> RisesOf(AdjustHold adjust, Facts facts) =>
        facts.Holds[adjust.TransferId] is { Settlement: null } hold ? HoldRules.RisesOf(adjust, hold) : [];
}
