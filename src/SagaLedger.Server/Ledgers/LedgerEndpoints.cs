using System.Text.Json.Serialization;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Catalog;

namespace SagaLedger.Server.Ledgers;

/// <param name="Server">The configured PostgreSQL server that a new bucket goes on.</param>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
public sealed record NewLedgerBody(
    string? Bucket = null,
    IReadOnlyDictionary<string, string>? Metadata = null,
    IReadOnlyDictionary<string, string>? Features = null,
    string? Server = null);

internal static class LedgerEndpoints
{
    public static void MapLedgers(this RouteGroupBuilder v2)
    {
        var routes = v2.MapGroup("").WithTags("Ledgers");
        routes.MapPost("/{ledger}", CreateAsync)
            .Named("createLedger", "Create a ledger").Takes<NewLedgerBody>(required: false).GivesNothing();
    }

    private static async Task<Reply> CreateAsync(HttpRequest request, string ledger, LedgerDatabase database)
    {
        var body = await request.ReadOptionalJsonAsync(ApiJson.Default.NewLedgerBody) ?? new();
        var created = await database.Catalog.CreateAsync(new NewLedger(
            ledger,
            string.IsNullOrEmpty(body.Bucket) ? Ledger.DefaultBucket : body.Bucket,
            LedgerFeatures.Parse(Metadata.Parse(body.Features, "features")),
            Metadata.Parse(body.Metadata, "metadata"),
            body.Server is null ? null : Ledger.CheckName(body.Server, "server")));

        return created is null
            ? Reply.Error(StatusCodes.Status400BadRequest, ErrorCodes.LedgerAlreadyExists, $"The ledger {ledger} exists already.")
            : Reply.NoContent;
    }
}
