using SagaLedger.Server.Access;

namespace SagaLedger.Tests.Server.Access;

public class ApiKeyTests
{
    [Theory]
    [InlineData("plain")]
    [InlineData("two words ")]
    [InlineData("a:b:c==")]
    [InlineData("a:read")]
    [InlineData("a:read ledger=eu b")]
    public void A_key_is_all_that_stands_before_the_last_scope(string key)
    {
        var bare = ApiKey.ParseAll($"# a comment, with a comma\r\n\r\n other:read, {key}:write \r\n");
        var named = ApiKey.ParseAll($"{key}:read \t name=team:payments");

        Assert.Equal(new(Scope.Write), ApiKey.Identify(key, bare));
        Assert.Equal(new(Scope.Read, "team:payments"), ApiKey.Identify(key, named));
        Assert.Equal(Caller.Stranger, ApiKey.Identify("a", bare));
    }

    [Theory]
    [InlineData("eu", true)]
    [InlineData("EU", false)]
    [InlineData("europe", false)]
    [InlineData("tenant-", true)]
    [InlineData("tenant-7", true)]
    [InlineData("my-tenant-7", false)]
    [InlineData(null, false)]
    public void A_limited_key_covers_the_ledgers_that_match_whole(string? ledger, bool isCovered)
    {
        var keys = ApiKey.ParseAll("k:write ledger=eu ledger=tenant-*");

        Assert.Equal(isCovered, ApiKey.Identify("k", keys).MayUse(ledger));
    }

    [Fact]
    public void A_key_that_is_listed_twice_has_the_wider_scope() =>
        Assert.Equal(Scope.Write, ApiKey.Identify("k", ApiKey.ParseAll("k:read,k:write,k:read")).Scope);

    [Theory]
    [InlineData("a:read,hunter2:write ledgers=eu", "key number 2 has an unknown attribute")]
    [InlineData("a:write hunter2", "unknown attribute")]
    [InlineData("hunter2:write ledger=", "after ledger=")]
    [InlineData("hunter2:write ledger=e?", "after ledger=")]
    [InlineData("hunter2:write ledger=eu,us", "key number 2 must be")]
    [InlineData("hunter2:write name=", "after name=")]
    [InlineData("hunter2:write name=a\0", "after name=")]
    [InlineData("hunter2:write name=a name=b", "two names")]
    [InlineData("hunter2:writer name=a", "must be KEY:read or KEY:write")]
    [InlineData("hunter2:write ledger=eu,hunter2:read", "same key twice")]
    [InlineData("# hunter2:write", "has no keys")]
    public void A_mistake_is_refused_without_repeating_the_key(string text, string saying)
    {
        var message = Assert.Throws<InvalidInputException>(() => ApiKey.ParseAll(text)).Message;

        Assert.Contains(saying, message);
        Assert.DoesNotContain("hunter2", message);
    }
}
