using SagaLedger.Tables;

namespace SagaLedger.Tests.Tables;

public class DefinitionSpellingTests
{
    private const string Clean = """
        {"tables": [{"schema": "shop", "name": "stock", "kind": "doubleEntry",
          "columns": [{"name": "sku", "type": "text", "references": "catalog.items.code"}],
          "latest": [], "latestView": "newest", "balances": ["sku"], "events": [{"name": "sold"}]}]}
        """;

    [Theory]
    [InlineData("\"shop\"", "\" shop \"", "schema")]
    [InlineData("\"stock\"", "\"stock\u00a0\"", "name")]
    [InlineData("\"sku\",", "\"\u200bsku\",", "columns[0].name")]
    [InlineData(".items", ". items", "columns[0].references")]
    [InlineData("\"newest\"", "\"newest \"", "latestView")]
    [InlineData("[\"sku\"]", "[\"sku \"]", "balances[0]")]
    [InlineData("\"sold\"", "\" sold\"", "events[0].name")]
    public void A_name_with_a_space_around_it_is_refused_by_its_path(string clean, string spaced, string path)
    {
        var refusal = Assert.Throws<LedgerTablesException>(() => LedgerTables.Parse(Clean.Replace(clean, spaced)));

        Assert.Equal($"$.tables[0].{path}", refusal.Path);
        Assert.Contains("begin or end with a space", refusal.Message);
    }

    [Theory]
    [InlineData("doubleEntry", "DoubleEntry")]
    [InlineData("}]}]}", "},],},],}")]
    public void A_choice_in_another_case_and_a_trailing_comma_change_nothing(string clean, string written) =>
        Assert.Equal(LedgerTables.Parse(Clean).ToSql(), LedgerTables.Parse(Clean.Replace(clean, written)).ToSql());

    [Theory]
    [InlineData("", "it is empty")]
    [InlineData("""{"tables": [] """, "ends too early")]
    public void A_file_that_is_cut_short_is_said_to_be(string json, string saying) =>
        Assert.Contains(saying, Assert.Throws<LedgerTablesException>(() => LedgerTables.Parse(json)).Message);
}
