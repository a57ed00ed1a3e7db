namespace SagaLedger.Server.Access;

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
