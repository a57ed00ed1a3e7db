using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace SagaLedger.Reconciliation.Store;

/// <summary>Gives a change that comes again under its idempotency key the answer that it had the first time.</summary>
internal static class KeptAnswers
{
    /// <summary>A refusal is not kept, so it leaves its key free.</summary>
    public static async Task<BankAnswer<T>> OnceAsync<T>(
        BankSession session, string key, Guid fingerprint, Func<Task<BankAnswer<T>>> change)
        where T : class
    {
        var json = (JsonTypeInfo<T>)BankJson.Default.GetTypeInfo(typeof(T))!;
        var reused = new Rejection(ErrorCodes.IdReused, $"The key {UserText.Quote(key)} was used for another request.");
        var kept = await session.ListAsync(
            $"""
            select fingerprint, answer from {session.Schema}.bank_answers
            where ledger_id = {session.Scope.Id} and key = {key}
            """,
            row => row.Guid() == fingerprint ? row.Json(json) : null);
        if (kept is [var first])
            return first is null ? reused : new BankAnswer<T>(first, IsReplay: true);

        var answer = await change();
        if (answer.Value is null)
            return answer;

        try
        {
            await session.ExecuteAsync($"""
                insert into {session.Schema}.bank_answers (ledger_id, key, fingerprint, answer)
                values ({session.Scope.Id}, {key}, {fingerprint}, {JsonSerializer.Serialize(answer.Value, json)}::json)
                """);
            return answer;
        }
        catch (Npgsql.PostgresException taken) when (taken.ConstraintName == "bank_answers_pkey")
        {
            // A request about another account, which has another lock, took the key meanwhile.
            return reused;
        }
    }
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(Client.BankUpload))]
[JsonSerializable(typeof(Client.BankMatch))]
[JsonSerializable(typeof(Client.ReconciliationReport))]
internal sealed partial class BankJson : JsonSerializerContext;
