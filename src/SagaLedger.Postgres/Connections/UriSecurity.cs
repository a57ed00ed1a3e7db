using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>What a PostgreSQL URI says about encryption, and about how each side proves who it is.</summary>
internal static class UriSecurity
{
    /// <param name="isLocal">Whether every host is a Unix socket, on which libpq never uses TLS.</param>
    public static void Apply(NpgsqlConnectionStringBuilder settings, UriParameters query, bool isLocal)
    {
        var asked = ReadMode(query);
        var inherited = asked == SslMode.Disable ? null : Environment.GetEnvironmentVariable("PGSSLROOTCERT");
        var roots = query.Take("sslrootcert") ?? (inherited is "" ? null : inherited);
        var mode = Checking(roots, asked);
        var isDirect = query.TakeOneOf("sslnegotiation", "postgres", "direct") == "direct";
        if (isDirect && mode < SslMode.Require)
            throw UriParameters.Refusal("sslnegotiation=direct needs sslmode=require or stronger");

        settings.SslMode = isLocal ? SslMode.Disable : mode;
        if (isDirect && !isLocal)
            settings.SslNegotiation = SslNegotiation.Direct;

        // Given no file, Npgsql trusts the system's roots.
        settings.RootCertificate = roots == "system" ? null : roots;
        if (settings is { SslMode: >= SslMode.VerifyCA, RootCertificate: { } file } && !File.Exists(file))
            throw UriParameters.Refusal("the file that sslrootcert or PGSSLROOTCERT names does not exist");

        settings.SslCertificate = query.Take("sslcert");
        settings.SslKey = query.Take("sslkey");
        settings.SslPassword = query.Take("sslpassword");
        settings.ChannelBinding = Enum.Parse<ChannelBinding>(TakeNeed("channel_binding") ?? "prefer", true);
        settings.GssEncryptionMode = Enum.Parse<GssEncryptionMode>(TakeNeed("gssencmode") ?? "disable", true);
        if (query.Take("krbsrvname") is { } service)
            settings.KerberosServiceName = service;

        if (query.Take("require_auth") is { } methods)
            RequireAuthentication(settings, methods);

        string? TakeNeed(string name) => query.TakeOneOf(name, "disable", "prefer", "require");
    }

    // The two switches are older spellings, and no-verify is node-postgres's.
    private static SslMode? ReadMode(UriParameters query)
    {
        var ssl = query.TakeOneOf("ssl", "true", "1", "require", "false", "0");
        var isRequired = query.TakeOneOf("requiressl", "1", "0") == "1" || ssl is "true" or "1" or "require";
        var mode = query.TakeOneOf(
            "sslmode", "disable", "allow", "prefer", "require", "no-verify", "verify-ca", "verify-full");

        return mode switch
        {
            null when isRequired => SslMode.Require,
            null => ssl is null ? null : SslMode.Disable,
            "no-verify" => SslMode.Require,
            _ => Enum.Parse<SslMode>(mode.Replace("-", "", StringComparison.Ordinal), ignoreCase: true),
        };
    }

    // Under Require, Npgsql checks no certificate. libpq does, once it has roots to check against.
    private static SslMode Checking(string? roots, SslMode? mode) => (roots, mode) switch
    {
        // Anyone can get a certificate from the system's roots, so only its name proves anything.
        ("system", null or >= SslMode.Require) => SslMode.VerifyFull,
        ("system", _) => throw UriParameters.Refusal("sslrootcert=system needs sslmode=verify-full"),
        (not null, SslMode.Require) => SslMode.VerifyCA,
        _ => mode ?? SslMode.Prefer,
    };

    private static void RequireAuthentication(NpgsqlConnectionStringBuilder settings, string methods)
    {
        try
        {
            settings.RequireAuth = string.Join(',', methods.Split(',').Select(Translate));
        }
        catch (ArgumentException)
        {
            throw UriParameters.Refusal("the value of require_auth is not supported");
        }

        static string Translate(string method) => method switch
        {
            ['!', .. var forbidden] => "!" + Translate(forbidden),
            "password" => "Password",
            "scram-sha-256" => "ScramSHA256",
            "none" => "None",
            _ => method.ToUpperInvariant(),
        };
    }
}
