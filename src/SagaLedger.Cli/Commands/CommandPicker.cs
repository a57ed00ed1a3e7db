using SagaLedger.Hosting.Operations;

namespace SagaLedger.Cli.Commands;

/// <summary>Picks the commands of the error queue that a command line names, and notes which names met none.</summary>
/// <param name="names">Numbers or ids. With none, it picks every command.</param>
internal sealed class CommandPicker(string[] names, string? ledger)
{
    // Scripts may have kept numbers of this length, which are the start of today's.
    private const int ShortNumber = 8;

    private readonly HashSet<string> ids = [.. names];
    private readonly ILookup<string, string> numbers = names.ToLookup(name => name, StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> matched = [];

    public bool PicksAll => names is [];

    public CommandSelection Select(IProgress<double> progress) =>
        new(Picks) { Progress = progress, Patience = TimeSpan.FromMinutes(10) };

    public int ReportUnmatched()
    {
        if (names.Except(matched).ToList() is not [_, ..] unmatched)
            return ExitCodes.Done;

        var missing = string.Join(" or ", unmatched.Select(UserText.Quote));
        var scope = ledger is null ? "" : $" for the ledger {UserText.Quote(ledger)}";
        return ExitCodes.Fail(ExitCodes.Failed, $"The error queue has no command {missing}{scope}.");
    }

    private bool Picks(FailedCommand failed)
    {
        if (ledger is not null && failed.Ledger != ledger)
            return false;

        List<string> own = [.. numbers[failed.Number], .. numbers[failed.Number[..ShortNumber]]];
        own.AddRange(new[] { failed.Id, failed.Key }.OfType<string>().Where(ids.Contains));
        matched.UnionWith(own);
        return PicksAll || own.Count > 0;
    }
}
