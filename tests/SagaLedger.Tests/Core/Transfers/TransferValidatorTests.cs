namespace SagaLedger.Tests.Core.Transfers;

public class TransferValidatorTests
{
    [Theory]
    [InlineData(PolicyType.NoOverdraft, "INSUFFICIENT_FUND", "INSUFFICIENT_FUND")]
    [InlineData(PolicyType.CappedOverdraft, "OVERDRAFT_EXCEEDED", "OVERDRAFT_EXCEEDED")]
    [InlineData(PolicyType.UncappedOverdraft, null, null)]
    [InlineData(PolicyType.SystemAccount, null, null)]
    [InlineData(PolicyType.ExternalAccount, null, null)]
    [InlineData(PolicyType.OverdraftOnRequest, "INSUFFICIENT_FUND", null)]
    public void Each_policy_has_its_floor_and_only_one_yields_to_force(PolicyType type, string? plain, string? forced)
    {
        var ledger = new PaperLedger().Open("ada", new(type, type == PolicyType.CappedOverdraft ? -50 : 0))
            .Open("shop");
        var payment = Payment("ada", "shop", 51);

        Assert.Equal(plain, ledger.Decide(payment).Rejection?.Code);
        Assert.Equal(forced, ledger.Decide(new CreateTransaction(payment.Terms, Force: true)).Rejection?.Code);
    }

    [Fact]
    public void Checks_come_in_a_fixed_order()
    {
        var ledger = new PaperLedger().Open("poor").Open("frozen").Open("closed").Open("shop");
        ledger.Change("frozen", AccountAction.Freeze);
        ledger.Change("closed", AccountAction.Close);
        var stale = ImmutableSortedDictionary<Address, string>.Empty.Add(new("shop"), new string('0', 64));
        Movement[] movements =
            [Move("poor", "shop", 1), Move("shop", "frozen", 1), Move("shop", "closed", 1), Move("shop", "nobody", 1)];

        string? Refusal(int count, bool isStale = true, string? book = "unknown") => ledger.Apply(
            new SubmitTransfer(
                new([.. movements[..count]], Metadata.Empty, Book: book, Snapshots: isStale ? stale : null)));

        Assert.Equal("ACCOUNT_NOT_FOUND", Refusal(4));
        Assert.Equal("ACCOUNT_CLOSED", Refusal(3));
        Assert.Equal("ACCOUNT_FROZEN", Refusal(2));
        Assert.Equal("ACCOUNT_VERSION_MISMATCH", Refusal(1));
        Assert.Equal("BOOK_VIOLATION", Refusal(1, isStale: false));
        Assert.Equal("INSUFFICIENT_FUND", Refusal(1, isStale: false, book: null));
    }

    [Fact]
    public void An_account_below_a_tightened_floor_can_be_paid_but_cannot_pay()
    {
        var ledger = new PaperLedger().Open("ada", Policy.Capped(-100)).Open("shop");
        ledger.Apply(Payment("ada", "shop", 90));
        ledger.Apply(new ChangeAccount(new("ada"), AccountAction.Update, new(Policy.Capped(-10))));

        Assert.Null(ledger.Apply(Payment("shop", "ada", 5)));
        Assert.Equal("OVERDRAFT_EXCEEDED", ledger.Apply(Payment("ada", "shop", 1)));
    }

    [Fact]
    public void Validating_again_takes_a_fresh_snapshot_unless_the_caller_gave_one()
    {
        var ledger = new PaperLedger().Open("ada", holding: 10).Open("shop");
        var (ada, payment) = (ledger.Account("ada"), Payment("ada", "shop", 5));
        var pinned = payment.Terms with
        {
            Snapshots = ImmutableSortedDictionary<Address, string>.Empty.Add(ada.Address, SnapshotHash.Of(ada)),
        };
        var relabelled =
            new Dictionary<Address, Account> { [ada.Address] = ada with { Version = 2, Flags = AccountFlags.User1 } };

        Assert.Null(TransferValidator.Validate(ledger.Decide(payment).Plan!.WithFreshSnapshots(relabelled)));
        Assert.Equal(
            "ACCOUNT_VERSION_MISMATCH",
            TransferValidator.Validate(
                ledger.Decide(new SubmitTransfer(pinned)).Plan!.WithFreshSnapshots(relabelled))?.Code);
    }

    [Fact]
    public void Postings_that_are_dead_doubled_or_unbalanced_are_found()
    {
        var resolution = new PaperLedger().Open("ada", holding: 10).Open("shop")
            .Decide(Payment("ada", "shop", 5)).Plan!.Resolution;
        var debit = resolution.Changes[0];

        string? With(PositionChange change) =>
            TransferValidator.FindUnsoundPostings(resolution with { Changes = resolution.Changes.SetItem(0, change) });

        Assert.Null(With(debit));
        Assert.Contains("not live", With(debit with { Consumed = [new(99, 10)] }));
        Assert.Contains("twice", With(debit with { Consumed = [debit.Consumed[0], debit.Consumed[0]] }));
        Assert.Contains("differ", With(debit with { Created = [new(99, 6)] }));
    }
}
