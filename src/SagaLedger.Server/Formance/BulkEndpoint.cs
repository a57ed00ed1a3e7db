using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;

namespace SagaLedger.Server.Formance;

/// <summary>Runs a bulk's elements in order, in as few turns as they fit in.</summary>
internal sealed class BulkEndpoint(OpenLedger ledger, SubmissionMode mode, Utf8JsonWriter results)
{
    private bool hasFailed;
    private bool hasWritten;
    private bool isCutOff;

    public static void Map(VersionedRoutes routes) => routes
        .Map(
            "POST",
            "/_bulk",
            HandleAsync,
            "Transactions",
            "runBulk",
            "Run many writes: a JSON array, or a stream of JSON or scripts")
        .Takes<BulkElementBody[]>()
        .Reads("atomic", "parallel", "continueOnFailure", "dryRun", "schemaVersion", "Idempotency-Key")
        .Gives<BulkResultBody[]>().Gives<BulkResultBody[]>(StatusCodes.Status400BadRequest);

    private static async Task HandleAsync(HttpContext http, ServerOptions options)
    {
        var ledger = await http.Request.LedgerAsync();
        var request = http.Request;
        var isAtomic = request.IsSet("atomic");
        if (isAtomic && request.IsSet("parallel"))
            throw new BadHttpRequestException(
                "A bulk cannot be both atomic and parallel.", StatusCodes.Status412PreconditionFailed);

        var reader = new BulkReader(
            await request.ReadBodyAsync(Limits.BulkBytes), request.WriteContext(), options.DefaultRuntime);
        var elements = reader.Read(request.ContentType, options.MaxBulkElements);
        var mode = (request.IsDryRun(), isAtomic, request.IsSet("continueOnFailure")) switch
        {
            (true, false, true) => SubmissionMode.IndependentDryRun,
            (true, _, _) => SubmissionMode.DryRun,
            (_, true, _) => SubmissionMode.Atomic,
            (_, _, true) => SubmissionMode.Independent,
            _ => SubmissionMode.StopOnRefusal,
        };

        // The status depends on the last element, and a long stream's results may not fit in memory.
        await using var answer = new FileBufferingWriteStream(memoryThreshold: 1 << 20);
        await using var json = new Utf8JsonWriter(answer, Reply.Readable);
        var bulk = new BulkEndpoint(ledger, mode, json);
        json.WriteStartObject();
        json.WriteStartArray("data");
        var chunks = mode.MayBeUndone()
            ? [Whole(elements, reader, options.MaxBulkElements)]
            : elements.Chunk(LedgerWriter.TurnWrites);
        foreach (var chunk in chunks)
            await bulk.RunAsync(chunk);

        json.WriteEndArray();
        if (reader.StreamFault is { } fault)
        {
            json.WriteString("errorCode", ErrorCodes.Validation);
            json.WriteString("errorMessage", fault);
        }

        json.WriteEndObject();
        await json.FlushAsync();
        // As in Formance, a stream that breaks off keeps the status of the elements that ran, if any did.
        var isWhole = !bulk.hasFailed && (reader.StreamFault is null || bulk.hasWritten);
        http.Response.StatusCode = isWhole ? StatusCodes.Status200OK : StatusCodes.Status400BadRequest;
        (http.Response.ContentType, http.Response.ContentLength) = ("application/json", answer.Length);
        await answer.DrainBufferAsync(http.Response.BodyWriter);
    }

    // Half of a stream must not be committed as if it were the whole.
    private static BulkElement[] Whole(IEnumerable<BulkElement> elements, BulkReader reader, int limit)
    {
        var all = elements.Take(limit + 1).ToArray();
        return all.Length > limit ? throw BulkReader.TooMany(limit)
            : reader.StreamFault is { } fault ? throw new InvalidInputException(fault)
            : all;
    }

    private async Task RunAsync(BulkElement[] chunk)
    {
        var stops = mode.StopsOnRefusal();
        var runnable = stops ? chunk.TakeWhile(element => !hasFailed && element.Write is not null) : chunk;
        var writes = runnable.Select(element => element.Write).OfType<Write>().ToList();

        // An atomic bulk with a malformed element cannot commit, but the elements before it still get their answers.
        var outcomes = await SubmitAsync(
            writes, mode == SubmissionMode.Atomic && writes.Count < chunk.Length ? SubmissionMode.DryRun : mode);
        var transactions = await DescribeAsync(outcomes);
        var next = 0;
        foreach (var element in chunk)
        {
            var isSubmitted = next < writes.Count && writes[next] == element.Write;
            var result = isSubmitted
                ? ToResult(element, outcomes[next], transactions[next++])
                : ToResult(element, stops && hasFailed ? Outcome.Skipped : new() { Rejection = element.Fault }, null);
            hasFailed |= result.ErrorCode is not null;
            JsonSerializer.Serialize(results, result, FormanceJson.Default.BulkResultBody);
        }
    }

    private BulkResultBody ToResult(BulkElement element, Outcome outcome, TransactionBody? transaction)
    {
        if (outcome.Rejection is not { } rejection)
        {
            var isUndone = outcome.IsUndone && mode == SubmissionMode.Atomic;
            return new(element.Action!, outcome.Log!.Id, transaction, Outcome: isUndone ? "UNDONE" : null);
        }

        var (code, message, details) = FormanceReply.ToError(rejection);
        var fate = outcome.IsUnknown ? "UNKNOWN" : outcome.IsSkipped ? "NOT_TRIED" : "REFUSED";
        return new("ERROR", LogId: 0, Data: null, code, message, details, fate);
    }

    // Replayed elements are described from the database. Losing it now must not hide what is committed.
    private async Task<IReadOnlyList<TransactionBody?>> DescribeAsync(IReadOnlyList<Outcome> outcomes)
    {
        try
        {
            return await ledger.ToBodiesAsync(outcomes);
        }
        catch (StoreUnavailableException)
        {
            return new TransactionBody?[outcomes.Count];
        }
    }

    private async Task<IReadOnlyList<Outcome>> SubmitAsync(List<Write> writes, SubmissionMode submitted)
    {
        try
        {
            if (isCutOff)
                return writes.ConvertAll(_ => Outcome.Skipped);

            var outcomes = await ledger.Writer.SubmitAsync(writes, submitted);
            hasWritten |= writes.Count > 0;
            return outcomes;
        }
        catch (PartlyWrittenException partly)
        {
            isCutOff = true;
            return partly.Outcomes;
        }
        catch (InvalidInputException refused) when (!submitted.MayBeUndone())
        {
            return writes.ConvertAll(_ => new Outcome { Rejection = new(refused.Code, refused.Message) });
        }
        catch (Exception fault) when (hasWritten)
        {
            // A bare error would hide the elements that are committed already.
            isCutOff = true;
            return writes.ConvertAll(_ => Outcome.Of(fault));
        }
    }
}
