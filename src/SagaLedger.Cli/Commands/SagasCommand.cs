using System.Text.Json.Nodes;
using SagaLedger.Hosting.Operations;
using TransferState = SagaLedger.Client.TransferState;

namespace SagaLedger.Cli.Commands;

internal static class SagasCommand
{
    private const int TableRows = 1_000;

    private static readonly Option<string> Only = new("--ledger") { Description = "Only this ledger" };
    private static readonly Argument<string> LedgerName = new("ledger");
    private static readonly Argument<string> Id = new("id") { Description = "The transfer's id" };

    private static readonly Option<string> Actor = new("--actor") { Description = "Your name, for the log" };
    private static readonly Option<string> Reason = new("--reason") { Description = "Why you abort it, for the log" };

    public static Command Create() => new("sagas", "Inspect, finish or abort transfers in progress, including holds")
    {
        new Command("list", "List interrupted writes and open holds") { Only, Terminal.Json }.Runs(ListAsync),
        new Command("show", "Explain the state of one transfer") { LedgerName, Id, Terminal.Json }.Runs(ShowAsync),
        new Command("recover", "Finish the writes that a crash interrupted") { Only, Terminal.DryRun, Terminal.Json }
            .Runs(RecoverAsync),
        new Command("abort", "Release one transfer's money: reject it if it is unfinished, or void it if it is a hold")
        {
            LedgerName, Id, Actor, Reason, Terminal.DryRun, Terminal.Json,
        }.Runs(AbortAsync),
    };

    private static async Task<int> ListAsync(Offline offline)
    {
        var sagas = (await offline.SelectAsync(offline.Line.GetValue(Only))).ToAsyncEnumerable().SelectMany(ledger =>
            ledger.Sagas.ListAsync().Select(transfer => (Ledger: ledger.Name, Transfer: transfer)));

        if (offline.Line.GetValue(Terminal.Json))
        {
            using var json = new JsonArrayWriter();
            await foreach (var (ledger, transfer) in sagas)
                json.Write(InLedger(ledger, transfer));

            return ExitCodes.Done;
        }

        var rows = await sagas.Take(TableRows + 1).Select(saga => new[]
        {
            saga.Ledger,
            saga.Transfer.Id,
            saga.Transfer.State.ToString(),
            Durations.Describe(TimeProvider.System.GetUtcNow() - saga.Transfer.CreatedAt),
            saga.Transfer.ExpiresAt is { } deadline ? Timestamps.Write(deadline.UtcDateTime) : "",
            Summarize(saga.Transfer),
        }).ToListAsync();

        if (rows is [])
            Console.WriteLine("There are no interrupted writes, and no open holds.");
        else
            Terminal.WriteTable(["Ledger", "Id", "State", "Age", "Expires", "Moves"], rows.Take(TableRows));

        if (rows.Count > TableRows)
            Console.WriteLine($"These are the first {TableRows.Grouped()}. --json prints them all.");

        return ExitCodes.Done;
    }

    private static async Task<int> ShowAsync(Offline offline)
    {
        var (operations, id) = await OpenAsync(offline);
        if ((await operations.ExplainAsync(id)).Value is not { } report)
            return ExitCodes.Fail(ExitCodes.Failed, HoldRules.NotHeld(id, state: null).Message);

        if (offline.Line.GetValue(Terminal.Json))
        {
            Terminal.WriteJson(report);
            return ExitCodes.Done;
        }

        Section($"Transfer {id}", [report.Standing]);
        foreach (var (title, movements) in MoneyOf(report.Transfer).Where(part => part.Movements.Count > 0))
            Section(title, movements.Select(SagaWording.Describe));

        Section("Has reserved", report.Reserved.Select(p => $"posting {p.Id} of {p.Address}: {p.Value} {p.Asset}"));
        Section("sagas recover would", [report.OnRecover]);
        Section("sagas abort would", [report.OnAbort]);
        return ExitCodes.Done;

        static void Section(string title, IEnumerable<string> lines)
        {
            Console.WriteLine(Terminal.Printable(title));
            foreach (var text in lines.DefaultIfEmpty("nothing"))
                Console.WriteLine($"  {Terminal.Printable(text)}");
        }
    }

    private static async Task<int> RecoverAsync(Offline offline)
    {
        List<(string, Client.SagaResult)> results = [];
        foreach (var ledger in await offline.SelectAsync(offline.Line.GetValue(Only)))
        {
            var recovered = await ledger.Sagas.RecoverAsync(
                new() { IsDryRun = offline.Line.GetValue(Terminal.DryRun) });
            results.AddRange(recovered.Select(result => (ledger.Name, result)));
        }

        return Print(offline, results);
    }

    private static async Task<int> AbortAsync(Offline offline)
    {
        var (operations, id) = await OpenAsync(offline);
        var (results, refusal, _) = await operations.AbortAsync(id, new()
        {
            IsDryRun = offline.Line.GetValue(Terminal.DryRun),
            Actor = offline.Line.GetValue(Actor),
            Reason = offline.Line.GetValue(Reason),
        });
        return refusal is null
            ? Print(offline, [.. results!.Select(result => (offline.Line.GetRequiredValue(LedgerName), result))])
            : ExitCodes.Fail(ExitCodes.Failed, refusal.Message);
    }

    private static async Task<(SagaOperations, string Id)> OpenAsync(Offline offline) => (
        (await offline.Ledgers.GetAsync(offline.Line.GetRequiredValue(LedgerName))).Sagas,
        offline.Line.GetRequiredValue(Id));

    private static int Print(Offline offline, List<(string Ledger, Client.SagaResult Result)> results)
    {
        if (offline.Line.GetValue(Terminal.Json))
            Terminal.WriteJson(results.Select(saga => InLedger(saga.Ledger, saga.Result)));
        else if (results is [])
            Console.WriteLine("No write was interrupted.");
        else
            results.ForEach(saga =>
                Console.WriteLine(Terminal.Printable($"{saga.Ledger}: {SagaWording.Tell(saga.Result)}")));

        return ExitCodes.Done;
    }

    private static JsonObject InLedger<T>(string ledger, T value)
    {
        var json = Terminal.ToJson(value);
        json.Insert(0, "ledger", ledger);
        return json;
    }

    private static IEnumerable<(string Title, IReadOnlyList<Client.Movement> Movements)> MoneyOf(Client.Transfer saga)
    {
        var isPlaced = saga is { Hold: not null, State: not (TransferState.Rejected or TransferState.Reserved) };
        yield return (saga.State switch
        {
            TransferState.Rejected => "Asked for, and never moved",
            _ when saga.Hold is not null => "A hold of",
            _ => "Moves",
        }, saga.Movements);
        yield return ("Captured", SagaWording.Part(saga, saga.CapturedAmounts));
        yield return ("Still held", SagaWording.Part(saga, saga.RemainingAmounts));
        yield return ("Released", isPlaced ? SagaWording.ReleasedPart(saga) : []);
        yield return ("Refunded or reverted", SagaWording.Part(saga, saga.RefundedAmounts));
        foreach (var step in StepsOf(saga))
            yield return ($"Its interrupted {step.Description} is for", step.Movements);
    }

    private static IEnumerable<Client.InterruptedWrite> StepsOf(Client.Transfer saga) =>
        (saga.Interrupted ?? []).Skip(saga.State == TransferState.Reserved ? 1 : 0);

    private static string Summarize(Client.Transfer saga)
    {
        var own = saga switch
        {
            { State: TransferState.Held } => SagaWording.Summarize(SagaWording.Part(saga, saga.RemainingAmounts)),
            { Interrupted: [{ Type: not "transfer" } write, ..] } =>
                $"{SagaWording.Summarize(saga.Movements)} ({write.Description})",
            _ => SagaWording.Summarize(saga.Movements),
        };
        var captured = SagaWording.Part(saga, saga.CapturedAmounts);
        var steps = StepsOf(saga)
            .Select(step => $"; interrupted {step.Description}: {SagaWording.Summarize(step.Movements)}");
        return own + (captured is [] ? "" : $"; captured already: {SagaWording.Summarize(captured)}")
            + string.Concat(steps) + (saga.Interrupted is [{ Place: { } place }, ..] ? $"; in the batch {place}" : "");
    }
}
