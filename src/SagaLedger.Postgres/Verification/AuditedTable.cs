namespace SagaLedger.Postgres.Verification;

/// <summary>A table that verification compares with its replayed copy.</summary>
/// <param name="Key">Its key, after <c>ledger_id</c>.</param>
/// <param name="History">Columns that may never be repaired. A table with none is derived as a whole.</param>
/// <param name="Derived">Columns that a repair takes from the copy.</param>
/// <param name="Label">How to name a row, as a pattern for SQL's <c>format</c> over the key.</param>
internal sealed record AuditedTable(string Name, string[] Key, string[] History, string[] Derived, string Label)
{
    /// <summary>Which of its rows have a copy.</summary>
    public string Condition { get; init; } = "true";
    private static readonly string[] JsonColumns =
    [
        "movements", "consumed", "created", "definition", "placement", "postings", "amounts", "steps", "limits",
        "charges",
    ];

    public static AuditedTable[] All { get; } =
    [
        new(
            "log",
            ["transaction_id"],
            ["id", "type", "timestamp", "inserted_at", "movements", "metadata", "reference", "template"],
            ["current_metadata", "updated_at", "reverted_at"],
            "transaction %s")
        {
            // Any other entry that has one of a transaction's columns shows as a transaction too many.
            Condition = """
                num_nonnulls(transaction_id, timestamp, inserted_at, movements, metadata, reference, current_metadata,
                             updated_at, reverted_at, template) > 0
                """,
        },
        new(
            "plain_entries",
            ["transaction_id", "position_id"],
            ["created_id", "sides", "asset", "input", "output", "consumed"],
            ["total_input", "total_output", "dated_input", "dated_output"],
            "entry of transaction %s in position %s"),
        new(
            "dated_entries",
            ["transaction_id", "position_id"],
            ["timestamp", "inserted_at", "created_id", "sides", "asset", "input", "output", "consumed"],
            [
                "total_input", "total_output", "is_late", "is_unsummed", "is_overtaken", "timely_input",
                "timely_output", "inserted_input", "inserted_output",
            ],
            "entry of transaction %s in position %s"),
        new(
            "late_sums",
            ["position_id", "by_insertion", "level", "period", "block"],
            [],
            ["entries", "input", "output"],
            "sum of the late entries of position %s"),
        new(
            "account_versions",
            ["address", "version"],
            [
                "account_id", "log_id", "date", "flags", "policy", "floor", "book", "user_u128", "user_u64", "user_u32",
                "metadata", "binary_metadata", "floors", "assets", "limits",
            ],
            [],
            "account %s, version %s"),
        new("transaction_metadata", ["transaction_id", "log_id"], ["date", "metadata"], [],
            "metadata of transaction %s at log %s"),
        new(
            "hold_entries",
            ["log_id", "position_id"],
            ["consumed", "created", "is_emptied"],
            [],
            "hold entry of log %s in position %s"),
        new("accounts", ["address"], [],
        [
            "id", "first_usage", "inserted_at", "updated_at", "metadata", "segments",
        ], "account %s"),
        new(
            "account_positions",
            ["address", "asset"],
            [],
            ["id", "last_timestamp", "input", "output", "held", "postings", "dated"],
            "position of account %s in %s"),
        new("books", ["name"], [], ["definition"], "book %s"),
        new(
            "holds",
            ["transfer_id"],
            [],
            [
                "log_id", "placed_at", "expires_at", "settled_log_id", "transaction_id", "state", "reference",
                "placement", "postings", "amounts", "held_log_id", "steps", "actor", "charges",
            ],
            "hold %s"),
        new("refunds", ["transfer_id"], [], ["amounts"], "sum of the refunds of transfer %s"),
        new("incoming", ["address", "asset"], [], ["amount"], "incoming balance of account %s in %s"),
        new("limits", ["name"], [], ["definition"], "limit %s"),
        new("limit_usage", ["address", "asset"], [], ["counters"], "what limits have counted for account %s in %s"),
        new("transfer_terms", ["term", "place"], [], ["log_id", "time", "is_booked", "state"], "search term %L at %s"),
        new("schemas", ["version"], [], ["created_at", "definition"], "schema %s"),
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
