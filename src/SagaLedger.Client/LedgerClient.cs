using System.Numerics;
using System.Runtime.CompilerServices;

namespace SagaLedger.Client;

public sealed record LedgerClientOptions
{
    /// <summary>An API key or an OIDC token.</summary>
    public string? ApiKey { internal get; init; }

    /// <summary>How often to send a request again after a 503, a timeout or a lost connection.</summary>
    public int MaxRetries { get; init; } = 6;

    /// <summary>The wait before the first retry. Each later one is about twice as long.</summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromMilliseconds(200);
}

/// <summary>
/// One ledger over HTTP. It may be shared between threads, and its retries never apply anything twice.
/// </summary>
/// <param name="http">Its base address is the server's.</param>
public sealed class LedgerClient(HttpClient http, string ledger, LedgerClientOptions? options = null)
{
    private readonly Transport transport = new(http, ledger, options ?? new());

    /// <summary>Creates the ledger with default features, unless it exists.</summary>
    public async Task EnsureLedgerAsync(CancellationToken cancellationToken = default)
    {
        var created = await transport.SendAsync<string>(new(HttpMethod.Post, ""), cancellationToken)
            .ConfigureAwait(false);
        if (created.Refusal?.Kind != RefusalKind.LedgerAlreadyExists)
            created.OrThrow();
    }

    public Task<Result<Account>> OpenAccountAsync(NewAccount account, CancellationToken cancellationToken = default) =>
        transport.SendAsync<Account>(new(HttpMethod.Post, "/accounts", account, NewId()), cancellationToken);

    public Task<Result<Account>> GetAccountAsync(string address, CancellationToken cancellationToken = default) =>
        transport.SendAsync<Account>(new(HttpMethod.Get, AccountPath(address)), cancellationToken);

    /// <param name="ifVersion">Refuses the change unless the account is at this version.</param>
    public Task<Result<Account>> UpdateAccountAsync(
        string address, AccountUpdate update, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        transport.SendAsync<Account>(
            new(HttpMethod.Patch, AccountPath(address), update, NewId(), ifVersion), cancellationToken);

    public Task<Result<Account>> FreezeAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(address, "freeze", ifVersion, cancellationToken);

    public Task<Result<Account>> UnfreezeAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(address, "unfreeze", ifVersion, cancellationToken);

    public Task<Result<Account>> CloseAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(address, "close", ifVersion, cancellationToken);

    /// <returns>The balance in each asset that the account has used.</returns>
    public Task<Result<IReadOnlyDictionary<string, Balance>>> GetBalancesAsync(
        string address, CancellationToken cancellationToken = default) =>
        transport.SendAsync<IReadOnlyDictionary<string, Balance>>(
            new(HttpMethod.Get, $"{AccountPath(address)}/balances"), cancellationToken);

    public Task<Result<Book>> DefineBookAsync(string name, Book book, CancellationToken cancellationToken = default) =>
        transport.SendAsync<Book>(new(HttpMethod.Put, $"/books/{Uri.EscapeDataString(name)}", book), cancellationToken);

    /// <summary>
    /// Commits a transfer or places a hold. One without an id is given one here, and keeps it through retries.
    /// </summary>
    public Task<Result<Transfer>> TransferAsync(TransferRequest transfer, CancellationToken cancellationToken = default)
    {
        var identified = transfer with { Id = transfer.Id ?? NewId() };
        return transport.SendAsync<Transfer>(
            new(HttpMethod.Post, "/transfers", identified, TransferId: identified.Id), cancellationToken);
    }

    public Task<Result<Transfer>> GetTransferAsync(string id, CancellationToken cancellationToken = default) =>
        transport.SendAsync<Transfer>(new(HttpMethod.Get, TransferPath(id)), cancellationToken);

    /// <param name="amounts">One for each movement; the rest is released. Null captures everything.</param>
    public Task<Result<Transfer>> CaptureAsync(
        string id, IReadOnlyList<BigInteger>? amounts = null, CancellationToken cancellationToken = default) =>
        transport.SendAsync<Transfer>(
            new(HttpMethod.Post, $"{TransferPath(id)}/capture", new CaptureRequest(amounts), TransferId: id),
            cancellationToken);

    public Task<Result<Transfer>> VoidAsync(string id, CancellationToken cancellationToken = default) =>
        transport.SendAsync<Transfer>(
            new(HttpMethod.Post, $"{TransferPath(id)}/void", TransferId: id), cancellationToken);

    public IAsyncEnumerable<Account> ListAccountsAsync(CancellationToken cancellationToken = default) =>
        ListAsync<Account>("/accounts", "", cancellationToken);

    /// <summary>An account's versions, oldest first.</summary>
    public IAsyncEnumerable<Account> ListHistoryAsync(string address, CancellationToken cancellationToken = default) =>
        ListAsync<Account>($"{AccountPath(address)}/history", "", cancellationToken);

    public IAsyncEnumerable<Posting> ListPostingsAsync(
        string address, string? asset = null, string? status = null, CancellationToken cancellationToken = default) =>
            ListAsync<Posting>(
        $"{AccountPath(address)}/postings",
        $"&asset={Uri.EscapeDataString(asset ?? "")}&status={Uri.EscapeDataString(status ?? "")}",
        cancellationToken);

    /// <summary>Transfers, newest first.</summary>
    public IAsyncEnumerable<Transfer> ListTransfersAsync(
        TransferState? state = null, CancellationToken cancellationToken = default) =>
        ListAsync<Transfer>("/transfers", $"&state={state}", cancellationToken);

    private static string NewId() => Guid.CreateVersion7().ToString("N");

    private static string AccountPath(string address) => $"/accounts/{Uri.EscapeDataString(address)}";

    private static string TransferPath(string id) => $"/transfers/{Uri.EscapeDataString(id)}";

    private Task<Result<Account>> ChangeAsync(
        string address, string action, int? ifVersion, CancellationToken cancellation) =>
        transport.SendAsync<Account>(
            new(HttpMethod.Post, $"{AccountPath(address)}/{action}", Body: null, NewId(), ifVersion), cancellation);

    private async IAsyncEnumerable<T> ListAsync<T>(
        string path, string filter, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var query = $"?pageSize=100{filter}"; query is not null;)
        {
            var page = (await transport.SendAsync<Cursor<T>>(new(HttpMethod.Get, path + query), cancellation)
                .ConfigureAwait(false)).OrThrow();
            foreach (var item in page.Data)
                yield return item;

            query = page.Next is null ? null : $"?cursor={page.Next}";
        }
    }
}
