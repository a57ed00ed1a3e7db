using System.Security.Cryptography;

namespace SagaLedger.Tests.Core.Accounts;

public class AccountTests
{
    private static readonly Account Ada = new(
        7, new("users:ada"), 2, Policy.Capped(-5000), AccountFlags.Frozen | AccountFlags.User3, "default",
        new(1, 2, 3), Metadata.Of("tier", "gold"), Metadata.Of("key", "AP8="));

    [Fact]
    public void The_snapshot_hash_is_over_the_documented_encoding()
    {
        var encoding = Convert.FromHexString(string.Concat(
            "01", "0000000000000007", "00000009" + "75736572733a616461", "00000002", "01", "00000005" + "2d35303030",
            "00000801", "00000007" + "64656661756c74",
            "00000000000000000000000000000001", "0000000000000002", "00000003",
            "00000001", "00000004" + "74696572", "00000004" + "676f6c64",
            "00000001", "00000003" + "6b6579", "00000002" + "00ff"));

        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(encoding)), SnapshotHash.Of(Ada));
    }

    [Fact]
    public void Every_field_changes_the_snapshot_hash()
    {
        Account[] accounts =
        [
            Ada, Ada with { Id = 8 }, Ada with { Address = new("users:bob") }, Ada with { Version = 3 },
            Ada with { Policy = Policy.Capped(-1) }, Ada with { Flags = AccountFlags.None }, Ada with { Book = "eu" },
            Ada with { UserData = new(9, 2, 3) }, Ada with { UserData = new(1, 9, 3) },
            Ada with { UserData = new(1, 2, 9) },
            Ada with { Metadata = Metadata.Of("tierg", "old") }, Ada with { BinaryMetadata = Metadata.Empty },
        ];

        Assert.Distinct(accounts.Select(SnapshotHash.Of));
    }

    [Fact]
    public void Moving_money_adds_no_version_and_each_change_adds_one()
    {
        var ledger = new PaperLedger().Open("ada", holding: 10);
        Assert.Equal(1, ledger.Account("ada").Version);

        ledger.Change("ada", AccountAction.Freeze);
        ledger.Change("ada", AccountAction.Unfreeze);
        Assert.Equal(3, ledger.Account("ada").Version);
    }

    [Fact]
    public void A_repaid_account_can_be_closed_and_closing_is_final()
    {
        var ledger = new PaperLedger().Open("ada", Policy.Capped(-10));
        ledger.Apply(Payment("ada", "world", 10));
        Assert.Equal("ACCOUNT_NOT_EMPTY", ledger.Change("ada", AccountAction.Close));

        ledger.Apply(Payment("world", "ada", 10));
        Assert.Null(ledger.Change("ada", AccountAction.Close));
        Assert.All(
            [AccountAction.Freeze, AccountAction.Unfreeze, AccountAction.Close],
            action => Assert.Equal("ACCOUNT_CLOSED", ledger.Change("ada", action)));
    }

    [Theory]
    [InlineData("users:", "users:1", true)]
    [InlineData("users:", "users:1:main", false)]
    [InlineData("users:", "users", false)]
    [InlineData("users::main", "users:1:main", true)]
    [InlineData("users:...", "users", true)]
    [InlineData("users:...", "users:1:main", true)]
    [InlineData("users:...", "users2", false)]
    [InlineData(":", "a:b", true)]
    public void Patterns_match_by_segment(string pattern, string address, bool matches) =>
        Assert.Equal(matches, new AddressPattern(pattern).Matches(new(address)));
}
