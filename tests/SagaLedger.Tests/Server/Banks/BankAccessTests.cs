using SagaLedger.Server.Access;
using static SagaLedger.Tests.Fixtures.BankFiles;

namespace SagaLedger.Tests.Server.Banks;

public class BankAccessTests
{
    [Fact]
    public async Task Keys_scopes_apply_and_a_match_shows_who_made_it_and_who_removed_it()
    {
        var keys =
            ApiKey.ParseAll("a:write name=treasury, b:write name=audit ledger=books, c:read, d:write ledger=other");
        await using var node = await Node.StartAsync(options => options with { Access = new() { Keys = keys } });
        (await node.Api.PostAsync("/v2/books", null, ("Authorization", "Bearer a"))).Expect(204);
        var (treasury, audit, reader, stranger) = (await With("a").OpenAsync(), With("b"), With("c"), With("d"));
        var transaction = await treasury.BookAsync(20, 100);
        await treasury.UploadAsync(Csv(new Booked(5, 100)));

        var line = (long)(await reader.SendAsync("GET", "bank-lines")).Rows[0]!["id"]!;
        var match = $"bank-matches/{(await treasury.MatchAsync([line], transaction)).Data["id"]}";
        Assert.Equal("treasury", $"{(await reader.SendAsync("GET", "bank-lines")).Rows[0]!["matchedBy"]}");

        foreach (var (method, route) in new[]
        {
            ("POST", "bank-statements"), ("DELETE", "bank-statements/1"), ("POST", "bank-matches"), ("DELETE", match),
            ("POST", "reconciliation"),
        })
        {
            (await reader.SendAsync(method, route)).Expect(401);
            (await stranger.SendAsync(method, route)).Expect(403);
        }

        (await stranger.SendAsync("GET", "reconciliation")).Expect(403);
        (await audit.SendAsync("DELETE", match)).Expect(204);

        var removed = (await reader.SendAsync("GET", match)).Data;
        Assert.Equal(("treasury", "audit"), ($"{removed["matchedBy"]}", $"{removed["removedBy"]}"));
        Assert.All(["matchedAt", "removedAt"], name => Assert.EndsWith("Z", $"{removed[name]}"));
        Assert.Equal("treasury", $"{(await reader.SendAsync("GET", "bank-statements")).Rows[0]!["uploadedBy"]}");

        TestBank With(string key) => new(new(node.Api, "books")) { Headers = [("Authorization", $"Bearer {key}")] };
    }
}
