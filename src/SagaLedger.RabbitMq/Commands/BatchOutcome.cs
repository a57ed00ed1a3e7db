using System.Security.Cryptography;
using System.Text;
using SagaLedger.Hosting.Commands;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>What a batch that came as a command came to.</summary>
/// <param name="Refusal">The first, if there was any.</param>
internal sealed record BatchOutcome(IReadOnlyList<Outcome> Outcomes, List<CommandAnswer> Answers, Rejection? Refusal)
{
    /// <summary>
    /// An atomic batch that is refused leaves its ids free. So its message keeps the refusal, or a redelivery could
    /// commit what was announced as refused.
    /// </summary>
    public static async Task<BatchOutcome> RunAsync(Command command, OpenLedger ledger)
    {
        var batch = command.Batch!;
        var message = new CommandId(
            "batch",
            Convert.ToHexStringLower(SHA256.HashData([.. command.Body, .. Encoding.UTF8.GetBytes($"{batch.Id}")])),
            IsCapture: false);
        if (batch.IsAtomic && command.IsRedelivered
            && await FindEarlierRefusalAsync(batch, message, ledger) is { } earlier)
            return new([], [], earlier);

        var outcomes = await batch.SubmitAsync(ledger);
        var answers = await CommandAnswer.OfAsync(ledger, batch, outcomes);
        var refusal = CommandAnswer.FirstRefusalOf(answers);
        if (batch.IsAtomic && refusal is not null)
            await ledger.Writer.WriteAsync(new KeepRefusal(message, refusal));

        return new(outcomes, answers, refusal);
    }

    private static async Task<Rejection?> FindEarlierRefusalAsync(Batch batch, CommandId message, OpenLedger ledger)
    {
        // The same message may have been sent anew since its refusal, and have been committed.
        var rehearsed = await (batch with { IsDryRun = true }).SubmitAsync(ledger);
        return rehearsed.All(outcome => outcome is { IsReplay: true, Rejection: null })
            ? null
            : (await ledger.Writer.WriteAsync(new KeepRefusal(message))).Rejection;
    }
}
