using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace SagaLedger.Hosting.Commands;

/// <summary>The members of a batch, on its route or as a command.</summary>
internal sealed record BatchBody(
    bool? Atomic = null,
    IReadOnlyList<JsonElement>? Commands = null,
    string? Type = null,
    string? Ledger = null,
    string? Id = null,
    string? SchemaVersion = null);

/// <summary>Commands that are all well-formed, and ready to run in order.</summary>
/// <param name="Id">Its own id, or its idempotency key.</param>
internal sealed record Batch(IReadOnlyList<LedgerCommand> Commands, bool IsAtomic, bool IsDryRun, string? Id)
{
    /// <param name="context">From its key, each command without an id gets one.</param>
    public static Batch Read(ReadOnlyMemory<byte> json, string ledger, WriteContext context, int mostCommands)
    {
        JsonInput.RequireReadable(json.Span);
        var body = JsonInput.Parse(json.Span, ApiJson.Default.BatchBody);
        if (body?.Commands is not [_, ..] commands)
            throw new InvalidInputException("commands", "is required, with at least one command");
        if (commands.Count > mostCommands)
            throw new InputTooLargeException(
                $"the batch has more than the limit of {mostCommands:N0} commands", ErrorCodes.BulkSizeExceeded);
        if (body.Type is { } type && !type.Equals("batch", StringComparison.OrdinalIgnoreCase))
            throw new InvalidInputException("type", "must be batch");

        RequireSameLedger(body.Ledger, ledger);
        var id = body.Id is null ? context.Key : UserText.CheckId(body.Id, "id");
        var shared = context.Also(body.SchemaVersion) with { IsCommand = true };
        return new([.. commands.Select(ReadOne)], body.Atomic is true, context.IsDryRun, id);

        LedgerCommand ReadOne(JsonElement command, int index)
        {
            try
            {
                var read = CommandReader.Read(command, id is null ? shared : shared with { Key = KeyOf(id, index) });
                RequireSameLedger(CommandReader.TextOf(command, "ledger"), ledger);
                return read;
            }
            catch (InvalidInputException bad)
            {
                throw new InvalidInputException($"commands[{index}]", bad.Message);
            }
        }
    }

    public Task<IReadOnlyList<Outcome>> SubmitAsync(OpenLedger ledger) => ledger.Writer.SubmitAsync(
        [.. Commands.Select(command => command.Write)],
        (IsAtomic, IsDryRun) switch
        {
            (true, true) => SubmissionMode.DryRun,
            (true, false) => SubmissionMode.Atomic,
            (false, true) => SubmissionMode.IndependentDryRun,
            (false, false) => SubmissionMode.Independent,
        });

    /// <summary>An outage that strikes part-way must not hide the commands that are done.</summary>
    public async Task<List<CommandAnswer>> RunAsync(OpenLedger ledger)
    {
        try
        {
            return await CommandAnswer.OfAsync(ledger, this, await SubmitAsync(ledger));
        }
        catch (PartlyWrittenException partly)
        {
            return await CommandAnswer.OfAsync(ledger, this, partly.Outcomes);
        }
    }

    private static string KeyOf(string id, int index) => id.Length < Limits.IdCharacters - 10
        ? $"{id}/{index + 1}"
        : $"{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(id)))}/{index + 1}";

    private static void RequireSameLedger(string? named, string ledger)
    {
        if (!string.IsNullOrEmpty(named) && named != ledger)
            throw new InvalidInputException("ledger", $"differs from the batch's ledger, {UserText.Quote(ledger)}");
    }
}
