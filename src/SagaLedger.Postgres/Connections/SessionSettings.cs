namespace SagaLedger.Postgres;

/// <summary>What our sessions run with, whatever the server, the database or the role says.</summary>
internal static class SessionSettings
{
    public static (string Name, string Value)[] Common { get; } =
    [
        ("TimeZone", "UTC"),
        ("jit", "off"),
        ("default_transaction_isolation", "read committed"),
        ("client_min_messages", "notice"),

        // How our SQL is read, and how values become text within it.
        ("standard_conforming_strings", "on"),
        ("array_nulls", "on"),
        ("transform_null_equals", "off"),
        ("quote_all_identifiers", "off"),
        ("DateStyle", "ISO, MDY"),
        ("IntervalStyle", "postgres"),
        ("bytea_output", "hex"),

        // We bound our own waits. These would cut off a verification, an upgrade or a large turn.
        ("statement_timeout", "0"),
        ("transaction_timeout", "0"),
        ("lock_timeout", "0"),
        ("idle_in_transaction_session_timeout", "1min"),
    ];

    // For lookups by key. Their plans are made once, perhaps while the tables are empty, so every other kind of plan
    // is ruled out.
    public static (string Name, string Value)[] ByIndex { get; } =
    [
        ("plan_cache_mode", "force_generic_plan"),
        ("enable_seqscan", "off"),
        ("enable_bitmapscan", "off"),
        ("enable_sort", "off"),
        ("enable_hashjoin", "off"),
        ("enable_mergejoin", "off"),
        ("enable_memoize", "off"),
    ];

    public static (string Name, string Value)[] Writer { get; } =
    [
        .. Common.Where(setting => setting.Name is not ("lock_timeout" or "idle_in_transaction_session_timeout")),
        .. ByIndex,
        ("sagaledger.format", "3"),
        ("lock_timeout", "2s"),
        ("idle_in_transaction_session_timeout", "5s"),
    ];

    /// <summary>
    /// An expression that makes this transaction's commit durable: at <c>on</c>, or at the one stronger setting. It
    /// is evaluated in each transaction, since a reload can change the setting at any time.
    /// </summary>
    public static Sql DurableCommit { get; } = Sql.Raw("""
        set_config('synchronous_commit',
            case current_setting('synchronous_commit') when 'remote_apply' then 'remote_apply' else 'on' end, true)
        """);

    /// <summary>
    /// A statement after which this transaction can see and end the sessions of the role that logged in. One that
    /// does <c>SET ROLE</c> to the owner cannot.
    /// </summary>
    public static Sql AsLoginRole { get; } = Sql.Raw("select set_config('role', 'none', true)");

    /// <summary>The opposite of a durable commit, for what acknowledges nothing.</summary>
    public static Sql UnflushedCommit { get; } = Sql.Raw("set_config('synchronous_commit', 'off', true)");

    /// <summary>Settings that this version of PostgreSQL lacks are passed over.</summary>
    public static Sql Apply((string Name, string Value)[] settings) => $"""
        select set_config(name, value, false)
        from unnest({Array.ConvertAll(settings, s => s.Name)}, {Array.ConvertAll(settings, s => s.Value)})
            s (name, value)
        where current_setting(name, true) is not null or name like 'sagaledger.%'
        """;
}
