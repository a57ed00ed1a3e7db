using System.Globalization;

namespace SagaLedger.Server.Accounts;

internal static class AccountEndpoints
{
    public static void MapAccounts(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/accounts").WithTags("Accounts");
        routes.MapPost("", OpenAsync)
            .Named("openAccount", "Open an account")
            .Takes<Client.NewAccount>().Reads("dryRun", "Idempotency-Key")
            .Gives<Client.Account>(StatusCodes.Status201Created);
        routes.MapPatch("/{address}", UpdateAsync)
            .Named("updateAccount", "Change an account's policy, user flags, user data or metadata")
            .Takes<Client.AccountUpdate>().Reads("dryRun", "If-Match", "Idempotency-Key").Gives<Client.Account>();

        foreach (var action in new[] { AccountAction.Freeze, AccountAction.Unfreeze, AccountAction.Close })
        {
            var verb = action.ToString().ToLowerInvariant();
            routes.MapPost($"/{{address}}/{verb}", (HttpRequest request, OpenLedger ledger, string address) =>
                    ChangeAsync(request, ledger, address, action, settings: null))
                .Named($"{verb}Account", $"{action} an account").Reads("dryRun", "If-Match", "Idempotency-Key")
                .Gives<Client.Account>();
        }

        routes.MapGet("/{address}/history", ListHistoryAsync)
            .Named("listAccountVersions", "List an account's versions, oldest first").GivesPageOf<Client.Account>();
        routes.MapGet("/{address}/balances", GetBalancesAsync)
            .Named("getAccountBalances", "Get the ledger and available balance in each asset")
            .Gives<Dictionary<string, Client.Balance>>();
        routes.MapGet("/{address}/postings", ListPostingsAsync)
            .Named("listAccountPostings", "List an account's postings").Reads("asset", "status")
            .GivesPageOf<Client.Posting>();
    }

    public static Reply NotFound(string address) => Reply.NotFound($"Account {address} does not exist.");

    private static async Task<Reply> OpenAsync(HttpRequest request, OpenLedger ledger)
    {
        var body = await request.ReadJsonAsync(ApiJson.Default.NewAccount);
        var outcome = await ledger.Writer.WriteAsync(body.ToRequest(), request.IdempotencyKey(), request.IsDryRun());
        return Answer(outcome, StatusCodes.Status201Created);
    }

    private static async Task<Reply> UpdateAsync(HttpRequest request, OpenLedger ledger, string address)
    {
        var body = await request.ReadJsonAsync(ApiJson.Default.AccountUpdate);
        return await ChangeAsync(request, ledger, address, AccountAction.Update, body.ToSettings());
    }

    private static async Task<Reply> ChangeAsync(
        HttpRequest request, OpenLedger ledger, string address, AccountAction action, AccountSettings? settings)
    {
        var change = new ChangeAccount(Address.Parse(address, "address"), action, settings, ExpectedVersion(request));
        var outcome = await ledger.Writer.WriteAsync(change, request.IdempotencyKey(), request.IsDryRun());
        return Answer(outcome, StatusCodes.Status200OK);
    }

    private static async Task<Reply> ListHistoryAsync(HttpRequest request, OpenLedger ledger, string address)
    {
        var list = new ListRequest(request);
        if (await ledger.Stored.Accounts.FindAsync(Address.Parse(address, "address")) is not { } state)
            return NotFound(address);

        var page = await ledger.Stored.Accounts.ListVersionsAsync(state.Account.Id, list.Page);
        return list.Answer(page.Select(version => version.Row.ToContract(version.Date)));
    }

    private static async Task<Reply> GetBalancesAsync(OpenLedger ledger, string address)
    {
        var owner = Address.Parse(address, "address");
        var balances = await ledger.Stored.Postings.ListBalancesAsync(owner);
        if (balances.Count == 0 && await ledger.Stored.Accounts.FindAsync(owner) is null)
            return NotFound(address);

        return Reply.Data(
            balances.ToDictionary(b => b.Asset.Text, b => new Client.Balance(b.Ledger.Units, b.Available.Units)));
    }

    private static async Task<Reply> ListPostingsAsync(HttpRequest request, OpenLedger ledger, string address)
    {
        var (list, owner) = (new ListRequest(request), Address.Parse(address, "address"));
        Asset? asset = list["asset"] is { } text ? Asset.Parse(text, "asset") : null;
        PostingStatus[] statuses = list["status"] is { } status
            ? [RequestReading.ParseName<PostingStatus>(status, "status")]
            : Enum.GetValues<PostingStatus>();

        if (await ledger.Stored.Accounts.FindAsync(owner) is null)
            return NotFound(address);

        var page = await ledger.Stored.Postings.ListAsync(owner, asset, statuses, list.Page);
        return list.Answer(
            page.Select(p => new Client.Posting(p.Id, p.Asset.Text, p.Value.Units, p.Status.ToString())));
    }

    private static int? ExpectedVersion(HttpRequest request)
    {
        if (request.Headers.IfMatch.ToString() is not ("" or "*") and var tag)
        {
            return int.TryParse(tag.Trim('"'), NumberStyles.None, CultureInfo.InvariantCulture, out var version)
                ? version
                : throw new InvalidInputException("If-Match", "must be a version in quotes, such as \"2\"");
        }

        return null;
    }

    private static Reply Answer(Outcome outcome, int status) => outcome switch
    {
        { Rejection: { } rejection } => Reply.Refused(rejection),
        { Log: { Event: AccountChanged { Account: var account } } log } =>
            Reply.Data(account.ToContract(log.Date), status) with
            {
                IsReplay = outcome.IsReplay,
                Header = ("ETag", $"\"{account.Version}\""),
            },
        _ => Reply.Refused(new(ErrorCodes.IdReused, "The Idempotency-Key was used before, for other content.")),
    };
}
