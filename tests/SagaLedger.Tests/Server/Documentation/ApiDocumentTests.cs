namespace SagaLedger.Tests.Server.Documentation;

public class ApiDocumentTests
{
    [Fact]
    public async Task The_served_document_is_the_checked_in_one()
    {
        var document = (await (await Node.SharedAsync()).Api.GetAsync("/_/openapi.json")).Expect(200).Json;

        document.AsObject().Remove("servers");

        Assert.NotNull(document["paths"]!["/v2/{ledger}/transfers/{id}/capture"]);
        Assert.NotNull(document["paths"]!["/v2/{ledger}/_bulk"]);
        Golden.Assert("../../docs/openapi.json", document.ToJsonString(new() { WriteIndented = true }) + "\n");
    }
}
