namespace SagaLedger.Server.Formance;

internal static class MetadataEndpoints
{
    public static void Map(VersionedRoutes routes)
    {
        foreach (var (path, kind) in
            new[] { ("/accounts/{address}", "Account"), ("/transactions/{id}", "Transaction") })
        {
            var noun = kind.ToLowerInvariant();
            routes.Map(
                "POST",
                $"{path}/metadata",
                SetAsync,
                $"{kind}s",
                $"set{kind}Metadata",
                $"Merge metadata into the {noun}")
                .Takes<IReadOnlyDictionary<string, string>>().Reads(routes.Either(["schemaVersion"], []))
                .Reads("dryRun", "Idempotency-Key").GivesNothing();
            routes.Map(
                "DELETE",
                $"{path}/metadata/{{key}}",
                DeleteAsync,
                $"{kind}s",
                $"delete{kind}Metadata",
                $"Remove a key from the {noun}")
                .Reads(routes.Either(["schemaVersion"], [])).Reads("dryRun", "Idempotency-Key").GivesNothing();
        }
    }

    private static async Task<Reply> SetAsync(HttpRequest request) =>
        await request.RunAsync(LedgerCommand.SetMetadata(Target(request), await request.ReadMetadataAsync()));

    private static Task<Reply> DeleteAsync(HttpRequest request) =>
        request.RunAsync(LedgerCommand.DeleteMetadata(Target(request), request.FreeText("key")));

    private static MetadataTarget Target(HttpRequest request) =>
        request.RouteValues.ContainsKey("address")
            ? new(request.Address())
            : new(TransactionId: request.TransactionId());
}
