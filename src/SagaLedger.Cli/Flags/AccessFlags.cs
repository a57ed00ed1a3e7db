using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SagaLedger.Hosting.Input;
using SagaLedger.Server.Access;

namespace SagaLedger.Cli.Flags;

internal static class AccessFlags
{
    public static readonly Flag<string?> Certificate =
        Flag.Text("--tls-cert", "FILE", "Serve HTTPS with this PEM certificate chain");

    private static readonly Flag<IReadOnlyList<ApiKey>> Keys = Flag.Of(
        "--api-keys", "KEY:read,KEY:write",
        "API keys that callers send as bearer tokens. A key's scope may be followed by name=NAME and ledger=PATTERN",
        ApiKey.ParseAll, []);

    private static readonly Flag<IReadOnlyList<ApiKey>> KeysFile = Flag.Of(
        "--api-keys-file", "FILE", "A file of API keys as for --api-keys, one on each line",
        path => ApiKey.ParseAll(TextInput.ReadFileAsync(path, Limits.RequestBytes).GetAwaiter().GetResult()), []);

    private static readonly Flag<bool> OidcEnabled = Flag.Switch("--auth-enabled", "Accept OIDC bearer tokens");
    private static readonly Flag<string[]> Issuer = Flag.List("--auth-issuer", "URL", "The OIDC issuer to trust");
    private static readonly Flag<string[]> Issuers = Flag.List("--auth-issuers", "URL,…", "Further issuers to trust");
    private static readonly Flag<bool> CheckScopes = Flag.Switch(
        "--auth-check-scopes", "Require tokens to have the scope SERVICE:read or SERVICE:write");
    private static readonly Flag<string?> Service = Flag.Text(
        "--auth-service", "SERVICE", "The prefix of the scopes that --auth-check-scopes requires [default: ledger]");
    private static readonly Flag<string?> Audience = Flag.Text(
        "--auth-audience", "NAME", "The audience that tokens must name");

    private static readonly Flag<bool> AllowAnonymous =
        Flag.Switch("--allow-anonymous", "Allow listening beyond loopback without API keys or OIDC");

    private static readonly Flag<string[]> AllowedHosts =
        Flag.List("--allowed-hosts", "NAME,…", "Host names that callers may use when there is no authentication");

    private static readonly Flag<string?> PrivateKey = Flag.Text(
        "--tls-key", "FILE", "The PEM private key for --tls-cert, if it is in a separate file");

    public static Option[] All =>
    [
        Keys, KeysFile, OidcEnabled, Issuer, Issuers, CheckScopes, Service, Audience, AllowAnonymous, AllowedHosts,
        Certificate, PrivateKey,
    ];

    public static AccessOptions Read(ParseResult line, IPEndPoint bind)
    {
        var options = new AccessOptions
        {
            Keys = [.. Keys.Of(line), .. KeysFile.Of(line)],
            Oidc = OidcEnabled.Of(line) ? ReadOidc(line) : null,
            AllowedHosts = AllowedHosts.Of(line),
        };

        if (ApiKey.HasConflict(options.Keys))
            throw new UsageException("--api-keys and --api-keys-file have the same key, with different attributes.");

        return options.IsOn || IPAddress.IsLoopback(bind.Address) || AllowAnonymous.Of(line)
            ? options
            : throw new UsageException(
                $"Anyone who can reach {bind} could move money. Give --api-keys or --auth-enabled, or else "
                + "--allow-anonymous.");
    }

    /// <returns>The server's certificate, then the rest of its chain; null for plain HTTP.</returns>
    public static X509Certificate2Collection? ReadCertificates(ParseResult line)
    {
        if (Certificate.Of(line) is not { } path)
            return PrivateKey.Of(line) is null ? null : throw new UsageException("--tls-key needs --tls-cert.");

        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(path);
            return [X509Certificate2.CreateFromPemFile(path, PrivateKey.Of(line)), .. chain.Skip(1)];
        }
        catch (Exception bad) when (bad is CryptographicException or ArgumentException)
        {
            throw new UsageException($"--tls-cert and --tls-key: {bad.Message}");
        }
    }

    private static OidcOptions ReadOidc(ParseResult line)
    {
        string[] issuers = [.. Issuer.Of(line).Union(Issuers.Of(line))];
        return issuers is not [] && issuers.All(
            text => Uri.TryCreate(text, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https")
            ? new(issuers, CheckScopes.Of(line), Service.Of(line) ?? "ledger", Audience.Of(line))
            : throw new UsageException("--auth-enabled needs --auth-issuer, with an http or https URL.");
    }
}
