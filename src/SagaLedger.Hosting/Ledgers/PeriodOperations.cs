using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Ledgers;

internal static class PeriodOperations
{
    public static async Task<Answer<Client.ClosedPeriod>> GetPeriodAsync(this OpenLedger ledger) =>
        new Client.ClosedPeriod((await ledger.Stored.Transfers.ReadHeadAsync()).Head.ClosedBefore);

    /// <param name="closedBefore">Null opens every period again.</param>
    public static async Task<Answer<Client.ClosedPeriod>> ClosePeriodAsync(
        this OpenLedger ledger, DateTimeOffset? closedBefore, WriteContext context)
    {
        var request = new ClosePeriod(TransferMapping.ParseTimestamp(closedBefore));
        var outcome = await ledger.WriteAsync(request, context);
        return outcome.Rejection
            ?? new Answer<Client.ClosedPeriod>(new(request.ClosedBefore), IsReplay: outcome.IsReplay);
    }
}
