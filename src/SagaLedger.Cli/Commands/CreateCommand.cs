namespace SagaLedger.Cli.Commands;

internal static class CreateCommand
{
    private static readonly Argument<string> LedgerName = new("ledger");

    public static Command Create() => new Command("create", "Create a ledger, unless it exists")
    {
        LedgerName, NewLedgerFlags.Bucket, NewLedgerFlags.Features,
    }.Runs(RunAsync, mayCreate: true);

    private static async Task<int> RunAsync(Offline offline)
    {
        var (wanted, existing) = await NewLedgerFlags.ReadAsync(offline, offline.Line.GetRequiredValue(LedgerName));
        var ledger = existing ?? await offline.Ledgers.EnsureAsync(wanted);
        Console.WriteLine($"The ledger {ledger.Name} {(existing is null ? "was created" : "exists already")}.");
        return ExitCodes.Done;
    }
}
