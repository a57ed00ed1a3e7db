using System.Text.Json;

namespace SagaLedger.Server.Ledgers;

internal static class PeriodEndpoints
{
    public static void MapPeriod(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/period").WithTags("Ledgers");
        routes.MapGet("", GetAsync).Named("getPeriod", "Get the date before which the ledger is closed")
            .Gives<Client.ClosedPeriod>();
        routes.MapPut("", CloseAsync)
            .Named("closePeriod", "Close the ledger before a date, or with null open it again")
            .Takes<Client.ClosedPeriod>().Reads("dryRun", "schemaVersion", "Idempotency-Key")
            .Gives<Client.ClosedPeriod>();
    }

    private static async Task<Reply> GetAsync(HttpRequest request) =>
        Reply.Of(await (await request.LedgerAsync()).Reports.GetPeriodAsync());

    private static async Task<Reply> CloseAsync(HttpRequest request)
    {
        var (ledger, json) = (await request.LedgerAsync(), await request.ReadBodyAsync());
        var body = JsonInput.Parse(json.Span, ApiJson.Default.ClosedPeriod);

        // An empty body must not open every period.
        return body is null || JsonElement.Parse(json.Span).GetPropertyCount() == 0
            ? throw new InvalidInputException("closedBefore", "is required; null opens every period again")
            : Reply.Of<Client.ClosedPeriod>(
                await ledger.Commands.RunAsync(LedgerCommand.ClosePeriod(body.ClosedBefore), request.WriteContext()));
    }
}
