using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Server.Accounts;

internal static class AccountEndpoints
{
    public static void MapAccounts(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/accounts").WithTags("Accounts");
        routes.MapPost("", OpenAsync)
            .Named("openAccount", "Open an account")
            .Takes<Client.NewAccount>().Reads("dryRun", "reason", "schemaVersion", "Idempotency-Key")
            .Gives<Client.Account>(StatusCodes.Status201Created);
        routes.MapPatch("/{address}", UpdateAsync)
            .Named("updateAccount", "Change an account's policy, assets, limits, user flags, user data or metadata")
            .Takes<Client.AccountUpdate>().Reads("dryRun", "reason", "schemaVersion", "If-Match", "Idempotency-Key")
            .Gives<Client.Account>();

        foreach (var action in new[] { AccountAction.Freeze, AccountAction.Unfreeze, AccountAction.Close })
        {
            var verb = action.ToString().ToLowerInvariant();
            routes.MapPost($"/{{address}}/{verb}", (HttpRequest request, string address) =>
                    ChangeAsync(request, address, action))
                .Named($"{verb}Account", $"{action} an account")
                .Reads("dryRun", "reason", "schemaVersion", "If-Match", "Idempotency-Key")
                .Gives<Client.Account>();
        }

        routes.MapGet("/{address}/history", ListHistoryAsync)
            .Named("listAccountVersions", "List an account's versions, oldest first").GivesPageOf<Client.Account>();
        routes.MapGet("/{address}/balances", GetBalancesAsync)
            .Named("getAccountBalances", "Get the balances in each asset; at a pit, the ledger balance alone")
            .Reads("pit")
            .Gives<Dictionary<string, Client.Balance>>();
        routes.MapGet("/{address}/postings", ListPostingsAsync)
            .Named("listAccountPostings", "List an account's postings").Reads("asset", "status")
            .GivesPageOf<Client.Posting>();
    }

    private static async Task<Reply> OpenAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadJsonAsync(ApiJson.Default.NewAccount);
        var open = LedgerCommand.Open(body.Address, body.Book, body);
        return Versioned(await ledger.Commands.RunAsync(open, request.WriteContext()));
    }

    private static Task<Reply> UpdateAsync(HttpRequest request, string address) =>
        ChangeAsync(request, address, AccountAction.Update);

    private static async Task<Reply> ChangeAsync(HttpRequest request, string address, AccountAction action)
    {
        var ledger = await request.LedgerAsync();
        var update = action == AccountAction.Update ? await request.ReadJsonAsync(ApiJson.Default.AccountUpdate) : null;
        var change = LedgerCommand.Change(address, action, ExpectedVersion(request), update);
        return Versioned(await ledger.Commands.RunAsync(change, request.WriteContext()));
    }

    private static async Task<Reply> ListHistoryAsync(HttpRequest request, string address)
    {
        var (ledger, list) = (await request.LedgerAsync(), new ListRequest(request));
        return list.Answer(await ledger.Accounts.ListHistoryAsync(address, list.Page));
    }

    private static async Task<Reply> GetBalancesAsync(HttpRequest request, string address)
    {
        var ledger = await request.LedgerAsync();
        return Periods.ParseBound(request.Parameter("pit"), "pit") is { } pit
            ? Reply.Of(await ledger.Accounts.GetBalancesAtAsync(address, pit.UtcDateTime))
            : Reply.Of(await ledger.Accounts.GetBalancesAsync(address));
    }

    private static async Task<Reply> ListPostingsAsync(HttpRequest request, string address)
    {
        var (ledger, list) = (await request.LedgerAsync(), new ListRequest(request));
        return list.Answer(await ledger.Accounts.ListPostingsAsync(address, list["asset"], list["status"], list.Page));
    }

    private static int? ExpectedVersion(HttpRequest request) => VersionTag.Parse(request.Headers.IfMatch.ToString());

    private static Reply Versioned(Receipt receipt) => Reply.Of<Client.Account>(receipt) with
    {
        Header = receipt.Log?.Event is AccountChanged changed ? ("ETag", $"\"{changed.Account.Version}\"") : null,
    };
}
