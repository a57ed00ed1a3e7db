namespace SagaLedger.Cli.Commands;

internal static class DemoCommand
{
    private static readonly Argument<string> LedgerName =
        new("ledger") { Description = "The new ledger's name", DefaultValueFactory = _ => "demo" };

    public static Command Create() =>
        new Command("demo", "Create a ledger with a month of sample marketplace payments") { LedgerName }
            .Runs(RunAsync, mayCreate: true);

    private static async Task<int> RunAsync(Offline offline)
    {
        var name = offline.Line.GetRequiredValue(LedgerName);

        // Made-up money must never land among the real.
        if (await offline.Database.Catalog.CreateAsync(
            new NewLedger(name, Ledger.DefaultBucket, LedgerFeatures.Default, Metadata.Empty)) is null)
            return ExitCodes.Fail(
                ExitCodes.Failed, $"The ledger {name} exists already. Give another name: sagaledger demo NAME");

        var ledger = await offline.Ledgers.GetAsync(name);
        var refused = 0;
        var now = TimeProvider.System.GetUtcNow();
        var bank = new DemoBank(now);
        foreach (var commands in new Marketplace(now).Commands().Concat(bank.Commands()).Chunk(100))
        {
            var receipts = await ledger.Commands.RunEachAsync(commands.Select(command => Dispatch.Of(command, new())));
            refused += receipts.Count(receipt => receipt.Rejection is not null);
        }

        var (address, asset) = DemoBank.Account;
        await ledger.Bank(address.Text, asset.Text)
            .UploadAsync(bank.Statement(), _ => null, toleranceDays: null, new());

        var head = await ledger.Reports.ReadHeadAsync();
        Console.WriteLine(
            $"The ledger {name} has {head.LastAccountId} accounts, {head.TransactionCount} transactions and "
            + $"{refused} refusals.");
        Console.WriteLine($"Its account {address} has a bank statement, with a few items left to reconcile.");
        Console.WriteLine($"With the server running, see it at /_/console/ledgers/{name}");
        return ExitCodes.Done;
    }
}
