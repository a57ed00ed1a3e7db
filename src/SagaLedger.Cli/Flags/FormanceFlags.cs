namespace SagaLedger.Cli.Flags;

/// <summary>Formance's flags for things that we do not have. docs/formance-differences.md lists them.</summary>
internal static class FormanceFlags
{
    // Leaving these out changes nothing that a client could notice.
    private static readonly Option[] Ignored =
    [
        .. new[]
        {
            "--experimental-features", "--experimental-numscript-interpreter-flags",
            "--postgres-max-idle-conns", "--postgres-conn-max-idle-time", "--bulk-parallel", "--worker-grpc-address",
            "--publisher-kafka-broker", "--publisher-nats-url", "--audit-enabled", "--numscript-cache-max-count",
            "--publisher-circuit-breaker-enabled",
        }.Select(name => new Option<string>(name) { Hidden = true, Arity = ArgumentArity.ZeroOrOne }),
    ];

    // Someone who switches one of these on relies on it, so starting without it would be a pretence.
    private static readonly Flag<bool>[] Refused =
    [
        .. new[]
        {
            "--publisher-kafka-enabled", "--publisher-nats-enabled", "--publisher-sns-enabled",
        }.Select(name => Flag.Switch(name, "").Hide()),
    ];

    private static readonly Flag<bool> SchemaMode = Flag.Of(
        "--schema-enforcement-mode",
        "audit|strict",
        "audit logs a write that breaks its ledger's chart of accounts, and strict refuses it [default: audit]",
        text => text.ToUpperInvariant() switch
        {
            "AUDIT" => false,
            "STRICT" => true,
            _ => throw new InvalidInputException("must be audit or strict"),
        },
        false);

    public static Option[] All => [.. Ignored, .. Refused.Select(flag => flag.Option), SchemaMode];

    public static bool EnforcesSchemas(ParseResult line) => SchemaMode.Of(line);

    public static void Check(ParseResult line)
    {
        if (Refused.FirstOrDefault(flag => flag.Of(line)) is { } refused)
            throw new UsageException(
                $"{refused.Option.Name} is not supported. See --rabbitmq-uri and --publisher-http-enabled.");
    }
}
