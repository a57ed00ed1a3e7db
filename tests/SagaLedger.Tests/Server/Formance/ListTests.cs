namespace SagaLedger.Tests.Server.Formance;

public class ListTests : LedgerTest
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        foreach (var (index, address) in new[] { "users", "users:1", "users:1:main", "users2:1" }.Index())
            (await Ledger.CreateAsync("world", address, 1 << index, "2026-01-01T00:00:00Z")).Expect(200);
    }

    [Theory]
    [InlineData("users:", 2)]
    [InlineData("users:...", 7)]
    [InlineData("users::main", 4)]
    [InlineData(":1", 10)]
    [InlineData(":", 10)]
    [InlineData("o'brien", 0)]
    [InlineData("us.*:", 0)]
    [InlineData("(\\:é:", 0)]
    public async Task An_address_pattern_means_the_same_on_every_endpoint(string pattern, int total)
    {
        var byAddress = FormanceCalls.Match("address", pattern);
        var count = int.PopCount(total);

        Assert.Equal(count, (await Ledger.FilterAsync("accounts", byAddress)).Rows.Count);
        Assert.Equal(total, (await Ledger.FilterAsync("volumes", byAddress)).Rows.Sum(row => (int)row!["input"]!));
        Assert.Equal(total, (int?)(await Ledger.FilterAsync("aggregate/balances", byAddress)).Data[Usd] ?? 0);
        Assert.Equal(
            $"{count}",
            (await Ledger.SendAsync("HEAD", "transactions", FormanceCalls.Match("account", pattern))).Header("Count"));
    }

    [Fact]
    public async Task A_cursor_alone_carries_the_filter_and_order_in_both_directions()
    {
        var first = await Ledger.FilterAsync(
            "transactions?order=effective&pageSize=2", FormanceCalls.Match("destination", "users:..."));
        var second = await Ledger.GetAsync($"transactions?cursor={first.Next}");
        var back = await Ledger.GetAsync($"transactions?cursor={second.Json["cursor"]!["previous"]}");

        Assert.Equal(["3", "2", "1"], first.Rows.Column("id").Concat(second.Rows.Column("id")));
        Assert.Equal((null, first.Text), (second.Next, back.Text));
        (await Ledger.GetAsync($"transactions?cursor={first.Next}&reverse=true")).Invalid("reverse");
    }

    [Fact]
    public async Task Volumes_group_by_leading_segments_and_page_sizes_are_capped()
    {
        var grouped = await Ledger.ListAllAsync("volumes?groupBy=1&pageSize=1");

        Assert.Equal(
            ["users 7", "users2 8", "world -15"], grouped.Select(row => $"{row!["account"]} {row["balance"]}"));
        Assert.Equal(100, (int)(await Ledger.GetAsync("accounts?pageSize=5000")).Json["cursor"]!["pageSize"]!);
        AssertJson("""{"accounts":5,"transactions":4}""", (await Ledger.GetAsync("stats")).Data);
    }

    [Fact]
    public async Task The_log_lists_our_own_types_only_on_request()
    {
        await Ledger.OpenAsync("ours");

        Assert.Equal(["4", "3", "2", "1"], (await Ledger.ListAllAsync("logs?pageSize=3&sort=date")).Column("id"));
        Assert.Equal(
            ["5"],
            (await Ledger.FilterAsync("logs?allTypes=true", """{"$like":{"type":"ACCOUNT%"}}""")).Rows.Column("id"));
    }

    [Theory]
    [InlineData("""{"$match":{"colour":"red"}}""", "not one of the fields")]
    [InlineData("""{"$lt":{"reference":"a"}}""", "$lt does not apply")]
    [InlineData("""{"$match":{"id":1.5}}""", "whole number")]
    [InlineData("""{"$match":{"id":1,"reference":"a"}}""", "exactly one field")]
    [InlineData("""{"$match":{"reverted":"yes"}}""", "true or false")]
    [InlineData("""{"$match":{"reference":"\u0000"}}""", "NUL")]
    [InlineData("""{"$match":{"reference":"\ud800"}}""", "surrogate")]
    [InlineData("""{"$and":{}}""", "array")]
    [InlineData("""{"$near":{"id":1}}""", "not an operator")]
    [InlineData("""{"$match":""", "not valid JSON")]
    public async Task A_bad_filter_is_a_400(string filter, string saying) =>
        (await Ledger.FilterAsync("transactions", filter)).Invalid(saying);

    [Theory]
    [InlineData("sort=reference", "sort")]
    [InlineData("sort=id:up", "asc or desc")]
    [InlineData("pageSize=-1", "pageSize")]
    [InlineData("pit=yesterday", "pit")]
    [InlineData("cursor=!!", "cursor")]
    public async Task A_bad_parameter_is_a_400(string query, string saying) =>
        (await Ledger.GetAsync($"transactions?{query}")).Invalid(saying);
}
