namespace SagaLedger.Postgres.Verification;

/// <summary>A table that verification compares with its replayed copy.</summary>
/// <param name="Key">Its key, after <c>ledger_id</c>.</param>
/// <param name="History">Columns that may never be repaired. A table with none is derived as a whole.</param>
/// <param name="Derived">Columns that a repair takes from the copy.</param>
/// <param name="Label">How to name a row, as a pattern for SQL's <c>format</c> over the key.</param>
internal sealed record AuditedTable(string Name, string[] Key, string[] History, string[] Derived, string Label)
{
    private static readonly string[] JsonColumns =
        ["movements", "consumed", "created", "definition", "placement", "postings", "amounts"];

    public static AuditedTable[] All { get; } =
    [
        new(
            "transactions",
            ["id"],
            ["log_id", "timestamp", "inserted_at", "movements", "metadata", "reference"],
            ["current_metadata", "updated_at", "reverted_at"],
            "transaction %s"),
        new(
            "entries",
            ["transaction_id", "position_id"],
            ["timestamp", "sides", "asset", "input", "output", "consumed", "created"],
            ["total_input", "total_output"],
            "entry of transaction %s in position %s"),
        new(
            "account_versions",
            ["address", "version"],
            [
                "account_id", "log_id", "date", "flags", "policy", "floor", "book", "user_u128", "user_u64", "user_u32",
                "metadata", "binary_metadata",
            ],
            [],
            "account %s, version %s"),
        new("transaction_metadata", ["transaction_id", "log_id"], ["date", "metadata"], [],
            "metadata of transaction %s at log %s"),
        new("hold_entries", ["log_id", "position_id"], ["consumed", "created"], [], "hold entry of log %s in position %s"),
        new("accounts", ["address"], [],
        [
            "id", "first_usage", "inserted_at", "updated_at", "metadata", "segments",
        ], "account %s"),
        new(
            "positions",
            ["address", "asset"],
            [],
            ["id", "last_transaction_id", "last_timestamp", "input", "output", "held", "posting_ids", "posting_values"],
            "position of account %s in %s"),
        new("books", ["name"], [], ["definition"], "book %s"),
        new(
            "holds",
            ["transfer_id"],
            [],
            [
                "log_id", "placed_at", "expires_at", "settled_log_id", "transaction_id", "state", "reference",
                "placement", "postings", "amounts",
            ],
            "hold %s"),
    ];

    public bool IsDerived => History.Length == 0;

    /// <summary>A condition on the stored row <c>s</c> and the replayed row <c>r</c>.</summary>
    public static string Differ(params string[] columns) => columns.Length == 0
        ? "false"
        : string.Join(" or ", columns.Select(column => $"{Value("s", column)} is distinct from {Value("r", column)}"));

    // The json type has no equality.
    private static string Value(string row, string column) =>
        JsonColumns.Contains(column) ? $"{row}.{column}::text" : $"{row}.{column}";
}
