using System.Text.RegularExpressions;
using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>
/// Reads libpq's <c>postgresql://</c> form, which Npgsql does not. Each parameter is honoured, or changes nothing
/// that matters here, or is refused by name. No error repeats the password.
/// </summary>
public static partial class PostgresUri
{
    private const int LongestTimeout = 1_024;

    // These tune the pool or the statement cache of some other driver, or name things that we set ourselves.
    private static readonly string[] Harmless =
    [
        "client_encoding", "sslcompression", "gsslib", "max_protocol_version", "pgbouncer", "pool_mode", "supa",
        "connection_limit", "pool_timeout", "statement_cache_size", "statement_cache_capacity", "uselibpqcompat",
        "description_cache_capacity", "default_query_exec_mode", "prepareThreshold", "pool_max_conns", "pool_min_conns",
        "pool_max_conn_lifetime", "pool_max_conn_idle_time", "pool_health_check_period",
    ];

    // These cannot be changed, so only the values that ask for what happens anyway are accepted.
    private static readonly Dictionary<string, string[]> Fixed = new()
    {
        ["sslsni"] = ["1"],
        ["sslcertmode"] = ["allow"],
        ["ssl_min_protocol_version"] = ["TLSv1", "TLSv1.1", "TLSv1.2"],
        ["ssl_max_protocol_version"] = ["TLSv1.3"],
        ["min_protocol_version"] = ["3.0"],
        ["gssdelegation"] = ["0"],
        ["replication"] = ["0", "false", "off", "no"],
        ["schema"] = ["public"],
    };

    public static NpgsqlConnectionStringBuilder Parse(string uri)
    {
        var match = Form().Match(uri.Trim());
        if (!match.Success)
            throw UriParameters.Refusal("write postgresql://user:password@host:5432/database");

        var query = new UriParameters(match.Groups["query"].Value);
        var user = query.Take("user") ?? Part("user");
        var fallbackName = query.Take("fallback_application_name") ?? "sagaledger";
        var settings = new NpgsqlConnectionStringBuilder
        {
            Username = user ?? Environment.GetEnvironmentVariable("PGUSER") ?? Environment.UserName,
            Password = query.Take("password") ?? Part("password"),
            Passfile = query.Take("passfile"),
            Database = query.Take("dbname") ?? Part("database"),
            Options = query.Take("options"),
            ApplicationName = query.Take("application_name") ?? fallbackName,

            // Npgsql writes UTF-8 whatever PGCLIENTENCODING would have it tell the server.
            ClientEncoding = "UTF8",
        };

        var hosts = UriHost.ReadAll(Part("hosts") ?? "", query);
        SetHosts(settings, hosts, query);
        UriSecurity.Apply(settings, query, isLocal: hosts.All(host => host.IsSocket));
        UriKeepAlives.Apply(settings, query, isTcp: !hosts.Any(host => host.IsSocket));
        CheckTheRest(query);
        return settings;

        string? Part(string name) =>
            match.Groups[name].Value is not "" and var text ? Uri.UnescapeDataString(text) : null;
    }

    private static void SetHosts(NpgsqlConnectionStringBuilder settings, UriHost[] hosts, UriParameters query)
    {
        var target = query.TakeOneOf(
            "target_session_attrs",
            "any", "primary", "read-write", "prefer-primary", "standby", "read-only", "prefer-standby");
        var balancing = query.TakeOneOf("load_balance_hosts", "disable", "random");

        // A lone server may have to wake up first. Among several, a silent one must not hold up the others.
        var timeout = query.TakeNumber("connect_timeout") ?? (hosts.Length == 1 ? 15 : 3);
        settings.Timeout = Math.Clamp(timeout, 0, LongestTimeout);

        if (hosts is [var only])
        {
            settings.Host = only.IsSocket ? only.Name : only.ToString();
            settings.Port = only.Port ?? NpgsqlConnection.DefaultPort;
            return;
        }

        settings.Host = string.Join(',', hosts.Select(host => host.ToString()));
        settings.LoadBalanceHosts = balancing == "random";

        // Only the primary can take a write.
        settings.TargetSessionAttributes = target is null or "any" ? "primary" : target;

        // How long a host counts as down, or as a standby. Zero would cost every request a further round trip.
        settings.HostRecheckSeconds = 1;
    }

    private static void CheckTheRest(UriParameters query)
    {
        foreach (var (name, accepted) in Fixed)
            query.TakeOneOf(name, accepted);

        if (query.Untaken.Except(Harmless).FirstOrDefault() is { } unknown)
            throw UriParameters.Refusal($"the parameter {UserText.Quote(unknown)} is not supported");
    }

    // A password may hold a question mark, unless it then reads as a port and a query.
    [GeneratedRegex("""
        ^postgres(ql)?://
        ((?<user>[^:@/?]*)(:(?<password>[^/?]*|(?![0-9]{1,5}(,[^/?]*)?\?\w+=)[^/@]*))?@)?
        (?<hosts>((\[[0-9a-fA-F:.]+\]|[^:/?@,\[]*)(:[0-9]{1,5})?)(,(\[[0-9a-fA-F:.]+\]|[^:/?@,\[]+)(:[0-9]{1,5})?)*)
        (/(?<database>[^?@]*))?
        (\?(?<query>.*))?\z
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Form();
}
