using SagaLedger.Engine.Verification;

namespace SagaLedger.Hosting.Operations;

internal static class Verification
{
    public static async Task<VerificationReport> VerifyAsync(
        this OpenLedger ledger,
        bool repair,
        IProgress<double> progress,
        CancellationToken cancellation,
        Checkpoint? expecting = null)
    {
        await using var audit = await ledger.Stored.BeginAuditAsync(locked: repair);
        return await new Verifier(audit, progress) { Expecting = expecting }.RunAsync(repair, cancellation);
    }
}
