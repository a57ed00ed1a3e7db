using System.Security.Cryptography;
using System.Text;

namespace SagaLedger.Server.Access;

public enum Scope
{
    None,
    Read,
    Write,
}

/// <summary>An API key. Only its hash is kept, which also gives every comparison the same length.</summary>
public sealed class ApiKey
{
    private readonly byte[] hash;

    private ApiKey(string key, Scope scope) => (hash, Scope) = (Hash(key), scope);

    public Scope Scope { get; }

    /// <summary>
    /// Reads <c>KEY:read</c> and <c>KEY:write</c>, separated by commas or lines. No error repeats a key.
    /// </summary>
    public static IReadOnlyList<ApiKey> ParseAll(string text)
    {
        var entries = text.Split('\n').Where(line => !line.TrimStart().StartsWith('#'))
            .SelectMany(
                line => line.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));

        List<ApiKey> keys = [.. entries.Select(
            (entry, index) => (entry[..Math.Max(0, entry.LastIndexOf(':'))], entry.Split(':')[^1]) switch
        {
            (not "" and var key, "read") => new ApiKey(key, Scope.Read),
            (not "" and var key, "write") => new ApiKey(key, Scope.Write),
            _ => throw new InvalidInputException($"key number {index + 1} must be KEY:read or KEY:write"),
        })];

        // An emptied file must not switch authentication off.
        return keys is [] ? throw new InvalidInputException("has no keys") : keys;
    }

    /// <summary>It takes the same time whichever key matches, and however nearly.</summary>
    public static Scope ScopeOf(string presented, IReadOnlyList<ApiKey> keys)
    {
        var (candidate, scope) = (Hash(presented), 0);
        foreach (var key in keys)
            scope = Math.Max(
                scope, (int)key.Scope * (CryptographicOperations.FixedTimeEquals(key.hash, candidate) ? 1 : 0));

        return (Scope)scope;
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}

/// <param name="Service">The prefix of the scopes, as in <c>ledger:read</c>.</param>
/// <param name="Audience">Null accepts a token for any audience, as Formance does.</param>
public sealed record OidcOptions(
    IReadOnlyList<string> Issuers, bool ChecksScopes, string Service, string? Audience = null);

public sealed record AccessOptions
{
    public IReadOnlyList<ApiKey> Keys { get; init; } = [];

    public OidcOptions? Oidc { get; init; }

    /// <summary>The DNS names that a server without authentication answers to. <c>*</c> is any.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    public bool IsOn => Keys.Count > 0 || Oidc is not null;
}
