using SagaLedger.Numscript;

namespace SagaLedger.Tests.Numscript;

/// <summary>
/// Numscript's own test cases. They are not ours, so they are read from beside the checkout, if they are there.
/// </summary>
public class PublicCasesTests(ITestOutputHelper output)
{
    [Fact]
    public void Every_public_case_passes()
    {
        var folder = Repository.PathOf("../shared/numscript/cases");
        Assert.SkipUnless(Directory.Exists(folder), $"Numscript's test cases are not in {folder}.");

        var cases = (
            from file in Directory.GetFiles(folder, "*.num", SearchOption.AllDirectories)
            let specs = JsonNode.Parse(File.ReadAllText(file + ".specs.json"))!
            from test in specs["testCases"]!.AsArray()
            where test!["skip"]?.GetValue<bool>() is not true
            select (File: Path.GetRelativePath(folder, file), Source: File.ReadAllText(file), Specs: specs, Test: test))
                .ToList();

        var failures = cases
            .Select(c => Record.Exception(() => Check(c.Source, c.Specs, c.Test)) is { } failure
                ? $"{c.File} ({c.Test["it"]}): {failure.Message}"
                : null)
            .OfType<string>()
            .ToList();

        output.WriteLine($"{cases.Count} cases");
        Assert.NotEmpty(cases);
        Assert.True(failures is [], string.Join('\n', failures));
    }

    private static void Check(string source, JsonNode specs, JsonNode test)
    {
        var (ledger, variables) = (new TableLedger(), Metadata.Empty);
        foreach (var layer in new[] { specs, test })
        {
            variables = variables.With(MapOf(layer["variables"]));
            foreach (var (position, amount) in BalancesOf(layer["balances"]))
                ledger.Balances[position] = amount;

            foreach (var (address, metadata) in layer["metadata"]?.AsObject() ?? [])
                ledger.Metadata[new(address)] = (ledger.MetadataOf(new(address)) ?? Metadata.Empty)
                    .With(MapOf(metadata));
        }

        var (script, syntaxError) = Script.Parse(source);
        var (result, error) = script?.Run(variables, ledger, ScriptRuntime.Interpreter) ?? (null, syntaxError);
        ScriptErrorKind? expected = test["expect.error.missingFunds"]?.GetValue<bool>() is true
            ? ScriptErrorKind.MissingFunds
            : test["expect.error.negativeAmount"]?.GetValue<bool>() is true ? ScriptErrorKind.NegativeAmount
            : null;

        Assert.True(expected == error?.Kind, $"expected {expected}, got {error}");
        foreach (var (name, expectation) in
            result is null ? [] : test.AsObject().Where(m => m.Key.StartsWith("expect.", StringComparison.Ordinal)))
            CheckOne(name["expect.".Length..], expectation!, result!, ledger);
    }

    private static void CheckOne(string name, JsonNode expected, ScriptResult result, TableLedger ledger)
    {
        var end = new Dictionary<PositionKey, Amount>(ledger.Balances);
        foreach (var (source, destination, asset, amount) in result.Movements)
        {
            end[new(source, asset)] = end.GetValueOrDefault(new(source, asset)) - amount;
            end[new(destination, asset)] = end.GetValueOrDefault(new(destination, asset)) + amount;
        }

        Action check = name switch
        {
            "postings" => () => Assert.Equal(MovementsOf(expected), result.Movements),
            "movements" => () => Assert.Equal(Summed(MovementsOf(expected)), Summed(result.Movements)),
            "txMetadata" => () => Assert.Equal(MapOf(expected), result.Metadata),
            "metadata" => () => Assert.Equal(
                expected.AsObject().ToDictionary(account => new Address(account.Key), account => MapOf(account.Value)),
                result.AccountMetadata.ToDictionary()),
            "endBalances" => () => Assert.Equal(BalancesOf(expected), end),
            "endBalances.include" => () => Assert.Subset(end.ToHashSet(), BalancesOf(expected).ToHashSet()),
            _ => () => Assert.StartsWith("error.", name),
        };

        check();
    }

    private static Metadata MapOf(JsonNode? json) =>
        Metadata.From((json?.AsObject() ?? []).Select(pair => KeyValuePair.Create(pair.Key, pair.Value!.ToString())));

    private static Amount AmountOf(JsonNode row) => Amount.TryParse(row["amount"]!.ToString())!.Value;

    private static string AssetOf(JsonNode row) =>
        (row["asset"]!.ToString().Split('/', 2), row["color"]?.ToString()) switch
        {
            (var parts, null or "") => string.Join('/', parts),
            (var parts, var colour) => string.Join('/', parts.Skip(1).Prepend($"{parts[0]}_{colour}")),
        };

    private static Dictionary<PositionKey, Amount> BalancesOf(JsonNode? rows) => (rows?.AsArray() ?? []).ToDictionary(
        row => new PositionKey(new(row!["account"]!.ToString()), new(AssetOf(row))), row => AmountOf(row!));

    private static List<Movement> MovementsOf(JsonNode rows) =>
        [.. rows.AsArray().Select(
            row => Move(row!["source"]!.ToString(), row["destination"]!.ToString(), AmountOf(row), AssetOf(row)))];

    private static Dictionary<Movement, Amount> Summed(IEnumerable<Movement> movements) =>
        movements.AggregateBy(movement => movement with { Amount = 0 }, Amount.Zero, (sum, movement) =>
            sum + movement.Amount).ToDictionary();
}
