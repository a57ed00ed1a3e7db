using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;

namespace SagaLedger.Server.Formance;

/// <summary>Reads a bulk, and writes each element's result as it comes.</summary>
internal static class BulkEndpoint
{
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

        var reader = new BulkReader(await request.ReadBodyAsync(Limits.BulkBytes), options.DefaultRuntime);
        var (elements, context) = (reader.Read(request.ContentType, options.MaxBulkElements), request.WriteContext());
        var mode = isAtomic ? BatchMode.Atomic
            : request.IsSet("continueOnFailure") ? BatchMode.Independent
            : BatchMode.StopOnRefusal;
        if (isAtomic || context.IsDryRun)
            elements = Whole(elements, reader, options.MaxBulkElements);

        // The status depends on the last element, and a long stream's results may not fit in memory.
        await using var answer = new FileBufferingWriteStream(memoryThreshold: 1 << 20);
        await using var json = new Utf8JsonWriter(answer, Reply.Readable);
        var (hasFailed, hasResults) = (false, false);
        json.WriteStartObject();
        json.WriteStartArray("data");
        var results = ledger.Commands.RunBulkAsync(elements, mode, context);

        // A dry run undoes everything, but says so only where the real bulk would.
        var showsUndoing = !context.IsDryRun;
        if (isAtomic && context.IsDryRun && await results.ToListAsync() is var rehearsed)
        {
            showsUndoing = rehearsed.Exists(result => result.Receipt.Rejection is not null);
            results = rehearsed.ToAsyncEnumerable();
        }

        await foreach (var (element, receipt) in results)
        {
            (hasFailed, hasResults) = (hasFailed || receipt.Rejection is not null, true);
            var result = ToResult(element, receipt, showsUndoing);
            JsonSerializer.Serialize(json, result, FormanceJson.Default.BulkResultBody);
        }

        json.WriteEndArray();
        if (reader.StreamFault is { } fault)
        {
            json.WriteString("errorCode", ErrorCodes.Validation);
            json.WriteString("errorMessage", fault);
        }

        json.WriteEndObject();
        await json.FlushAsync();
        // As in Formance, a stream that breaks off keeps the status of the elements that ran, if any did.
        var isWhole = !hasFailed && (reader.StreamFault is null || hasResults);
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

    private static BulkResultBody ToResult(BulkElement element, Receipt receipt, bool showsUndoing)
    {
        if (receipt.Rejection is not { } rejection)
        {
            var undone = receipt.IsUndone && showsUndoing ? "UNDONE" : null;
            return new(element.Action!, receipt.Log!.Id, receipt.Transaction, Outcome: undone);
        }

        var (code, message, details) = FormanceReply.ToError(rejection);
        var fate = receipt.IsUnknown ? "UNKNOWN" : receipt.IsSkipped ? "NOT_TRIED" : "REFUSED";
        return new("ERROR", LogId: 0, Data: null, code, message, details, fate);
    }
}
