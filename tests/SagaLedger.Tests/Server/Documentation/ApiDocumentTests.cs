using System.Text.RegularExpressions;
using Microsoft.OpenApi;
using NSwag.CodeGeneration.CSharp;
using NSwag.CodeGeneration.OperationNameGenerators;

namespace SagaLedger.Tests.Server.Documentation;

public partial class ApiDocumentTests
{
    private const string Story = """
        using Ledger;

        var (api, name) = (new Generated(args[0], new System.Net.Http.HttpClient()), args[1]);
        System.AppDomain.CurrentDomain.UnhandledException += (_, crash) =>
            System.Console.WriteLine((crash.ExceptionObject as ApiException<LedgerError>)?.Result.ErrorMessage);
        Movement Leg(string from, string to, long amount) =>
            new() { Source = from, Destination = to, Asset = "USD/2", Amount = amount };

        await api.RunBatchAsync(name, new()
        {
            Atomic = true,
            Commands =
            [
                new() { Type = CommandType.Open, Address = "ada" },
                new() { Type = CommandType.Open, Address = "shop" },
                new() { Id = "top-up", Movements = [Leg("world", "ada", 10_000_000_000)] },
                new() { Id = "order", Hold = new(), Movements = [Leg("ada", "shop", 4_500_000_000)] },
            ],
        });
        await api.AdjustHoldAsync(name, "order", new() { AdjustmentId = "tip", Amounts = [5_000_000_000] });
        var part = await api.CaptureHoldAsync(
            name, "order", body: new() { CaptureId = "parcel-1", Amounts = [2_000_000_000], Final = false });
        var rest = await api.CaptureHoldAsync(name, "order", body: new() { CaptureId = "parcel-2" });
        await api.RefundTransferAsync(name, "order", body: new() { Id = "refund", Amounts = [800] });
        var statement = await api.GetStatementAsync(name, "ada", asset: "USD/2");
        System.Console.WriteLine(
            $"{part.Data.State} {string.Concat(part.Data.RemainingAmounts)}, {rest.Data.State}, "
            + $"{statement.Closing} in {statement.Cursor.Data.Count} lines");
        """;

    [Fact]
    public async Task The_served_document_is_the_checked_in_one()
    {
        var document = (await (await Node.SharedAsync()).Api.GetAsync("/_/openapi.json")).Expect(200).Json;

        document.AsObject().Remove("servers");

        Assert.NotNull(document["paths"]!["/v2/{ledger}/transfers/{id}/capture"]);
        Assert.NotNull(document["paths"]!["/v2/{ledger}/_bulk"]);
        Golden.Assert("../../docs/openapi.json", document.ToJsonString(new() { WriteIndented = true }) + "\n");
    }

    [Fact]
    public void The_document_is_valid_and_each_path_has_the_parameters_that_it_declares()
    {
        var (document, diagnostic) = OpenApiDocument.Parse(File.ReadAllText(Repository.PathOf("docs/openapi.json")));

        Assert.Empty(diagnostic!.Errors.Concat(document!.Validate(ValidationRuleSet.GetDefaultRuleSet())));
        Assert.All(document!.Components!.Schemas!.Keys, name => Assert.Matches(@"^[\w.-]+$", name));
        Assert.All(document.Paths, path => Assert.All(path.Value.Operations!.Values, operation => Assert.Equal(
            Variable().Matches(path.Key).Select(found => found.Groups[1].Value),
            operation.Parameters?.Where(each => each.In == ParameterLocation.Path).Select(each => each.Name!) ?? [])));
    }

    [Theory]
    [InlineData("""{"data": {"USD/2": {"ledger": 1, "available": 1, "incoming": 0}}}""", true)]
    [InlineData("""{"data": {"USD/2": {"ledger": "1", "available": 1, "incoming": 0}}}""", false)]
    [InlineData("""{"data": {"USD/2": {}}}""", false)]
    public void Every_answer_that_a_test_gets_is_held_to_the_document(string text, bool fits) =>
        Assert.Equal(fits, ApiContract.FindMismatch("GET", "/v2/main/accounts/ada/balances", 200, text) is null);

    [Fact]
    public async Task A_generated_client_runs_the_story_of_a_payment_with_large_amounts()
    {
        using var scratch = new Scratch();
        var document = await NSwag.OpenApiDocument.FromFileAsync(Repository.PathOf("docs/openapi.json"));
        var settings = new CSharpClientGeneratorSettings
        {
            ClassName = "Generated",
            GenerateOptionalParameters = true,
            OperationNameGenerator = new SingleClientFromOperationIdOperationNameGenerator(),
            CSharpGeneratorSettings = { Namespace = "Ledger", GenerateOptionalPropertiesAsNullable = true },
        };
        settings.CSharpGeneratorSettings.JsonLibrary =
            NJsonSchema.CodeGeneration.CSharp.CSharpJsonLibrary.SystemTextJson;
        scratch.Write("Generated.cs", new CSharpClientGenerator(document, settings).GenerateFile());
        scratch.Write("Story.cs", Story);
        scratch.Write("Story.csproj", """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <RunAnalyzers>false</RunAnalyzers>
              </PropertyGroup>
            </Project>
            """);
        var ledger = await Node.NewLedgerAsync();

        var run = await Child.RunAsync(
            "dotnet",
            ["run", "--disable-build-servers", "--", $"{ledger.Api.Address}", ledger.Name],
            folder: scratch.Folder);

        Assert.EndsWith("Held 3000000000, Committed, 5000000800 in 4 lines", run.Succeeded().Output.Trim());
    }

    [GeneratedRegex(@"\{(.*?)}")]
    private static partial Regex Variable();
}
