using System.Security.Cryptography;
using System.Text;
using SagaLedger.Hosting.Operations;

namespace SagaLedger.WebConsole.Actions;

internal abstract class SagaAction(Visit visit) : ConsoleAction(visit)
{
    public override string Back => Visit.Links.Recovery;

    public override bool HasKey => false;

    protected static string Tell(Client.SagaResult result) => MajorUnits.In(SagaWording.Tell(result));

    /// <summary>How a saga stands that someone else has dealt with.</summary>
    protected async Task<string> StandingAsync(string id) => (await Ledger.Sagas.ExplainAsync(id)).Value is { } report
        ? $"{id} was no longer interrupted. {MajorUnits.In(report.Standing)}"
        : $"{id} was no longer interrupted, and left no transfer.";
}

internal sealed class Recover(Visit visit) : SagaAction(visit)
{
    public override async Task<Question> AskAsync()
    {
        var (results, sagas) = (await ForeseeAsync(), await Ledger.Sagas.ListInterruptedAsync(TimeSpan.Zero));
        var legs = sagas.SelectMany(saga => saga.Interrupted ?? []).SelectMany(write => write.Movements);
        return results is []
            ? throw new ImpossibleActionException("No write is interrupted.")
            : new("Recover the interrupted writes?", "Recover", [.. results.Select(Tell)])
            {
                Shown = string.Join(' ', results.Select(result => Uri.EscapeDataString(result.Id)).Distinct()),
                Movements = [.. legs.Select(Display.ToMovement)],
            };
    }

    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var shown = Shown.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString).ToList();
        if ((await ForeseeAsync()).ExceptBy(shown, result => result.Id).Any())
            return Changed;

        var results = await Ledger.Sagas.RecoverAsync(new());
        List<string> outcomes = [.. results.Select(Tell)];
        foreach (var id in shown.Except(results.Select(result => result.Id)).Take(Dispatcher.GroupSize))
            outcomes.Add(await StandingAsync(id));

        var isAllDone = outcomes.Count == results.Count && results.All(r => r.State != Client.TransferState.Rejected);
        return new Notice(string.Join('\n', outcomes.DefaultIfEmpty("No write was interrupted.")), isAllDone);
    }

    private Task<IReadOnlyList<Client.SagaResult>> ForeseeAsync() =>
        Ledger.Sagas.RecoverAsync(new() { IsDryRun = true });
}

internal sealed class Abort(Visit visit) : SagaAction(visit)
{
    public override async Task<Question> AskAsync()
    {
        if ((await Ledger.Sagas.AbortAsync(Target, new() { IsDryRun = true })).Value is not { } results
            || (await Ledger.Sagas.ExplainAsync(Target)).Value is not { Transfer: var saga })
            throw new ImpossibleActionException(await StandingAsync(Target));

        var legs = saga.State == Client.TransferState.Held
            ? SagaWording.Part(saga, saga.RemainingAmounts)
            : [.. (saga.Interrupted ?? []).SelectMany(write => write.Movements)];
        var figures = string.Join('\n', [.. results.Select(Tell), .. legs.Select(SagaWording.Describe)]);
        return new($"Abort {Target}?", "Abort", [.. results.Select(Tell), "This money will not move."])
        {
            Shown = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(figures))),
            Movements = [.. legs.Select(Display.ToMovement)],
        };
    }

    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        if ((await AskAsync()).Shown != Shown)
            return Changed;

        var (results, refusal, _) = await Ledger.Sagas.AbortAsync(Target, context);
        return refusal ?? new Answer<Notice>(new(string.Join('\n', results!.Select(Tell))));
    }
}
