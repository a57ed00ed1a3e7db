using System.Text.Json;

namespace SagaLedger.Hosting.Commands;

/// <summary>What one refusal does to the other commands of a batch.</summary>
internal enum BatchMode
{
    Independent,

    /// <summary>The later ones are not tried.</summary>
    StopOnRefusal,

    /// <summary>The later ones are not tried, and the earlier ones are undone.</summary>
    Atomic,
}

/// <summary>The members of a batch, on its route or as a command.</summary>
internal sealed record BatchBody(
    bool? Atomic = null,
    IReadOnlyList<JsonElement>? Commands = null,
    string? Type = null,
    string? Ledger = null,
    string? Id = null,
    string? SchemaVersion = null);

/// <summary>Commands that are all well-formed, to be run in order.</summary>
internal sealed record CommandBatch(
    IReadOnlyList<LedgerCommand> Commands, BatchMode Mode, string? Id = null, string? SchemaVersion = null)
{
    public static CommandBatch Read(ReadOnlySpan<byte> json, string ledger, int mostCommands = Limits.BulkElements)
    {
        if (HasMoreCommands(json, mostCommands))
        {
            throw new InputTooLargeException(
                $"the batch has more than the limit of {mostCommands.Grouped()} commands", ErrorCodes.BulkSizeExceeded);
        }

        JsonInput.RequireReadable(json);
        var body = JsonInput.Parse(json, ApiJson.Default.BatchBody);
        if (body?.Commands is not [_, ..] commands)
            throw new InvalidInputException("commands", "is required, with at least one command");
        if (body.Type is { } type && !type.Equals("batch", StringComparison.OrdinalIgnoreCase))
            throw new InvalidInputException("type", "must be batch");

        RequireSameLedger(body.Ledger, ledger);
        return new(
            [.. commands.Select((command, index) => At(index, () => ReadOne(command)))],
            body.Atomic is true ? BatchMode.Atomic : BatchMode.Independent,
            body.Id,
            body.SchemaVersion);

        LedgerCommand ReadOne(JsonElement command)
        {
            var read = CommandReader.Read(command);
            RequireSameLedger(CommandReader.TextOf(command, "ledger"), ledger);
            return read;
        }
    }

    /// <summary>Runs a check of one command, and names that command if it fails.</summary>
    public static T At<T>(int index, Func<T> check)
    {
        try
        {
            return check();
        }
        catch (InvalidInputException bad)
        {
            throw new InvalidInputException($"commands[{index}]", bad.Message);
        }
        catch (InputTooLargeException large)
        {
            throw new InputTooLargeException($"commands[{index}]: {large.Message}");
        }
    }

    // They are counted before any is kept in memory. The list is a batch's only array, and one in another place is
    // refused anyway.
    private static bool HasMoreCommands(ReadOnlySpan<byte> json, int most)
    {
        const int InList = 2;
        try
        {
            for (var reader = new Utf8JsonReader(json); reader.Read();)
            {
                if (reader.CurrentDepth == InList && most-- == 0)
                    return true;
                if (reader.CurrentDepth == InList)
                    reader.Skip();
            }
        }
        catch (JsonException)
        {
            // Parsing says what is wrong with it.
        }

        return false;
    }

    private static void RequireSameLedger(string? named, string ledger)
    {
        if (!string.IsNullOrEmpty(named) && named != ledger)
            throw new InvalidInputException("ledger", $"differs from the batch's ledger, {UserText.Quote(ledger)}");
    }
}
