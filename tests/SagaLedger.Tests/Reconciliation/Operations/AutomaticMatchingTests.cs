using static SagaLedger.Tests.Fixtures.BankFiles;

namespace SagaLedger.Tests.Reconciliation.Operations;

public class AutomaticMatchingTests : BankTest
{
    [Fact]
    public async Task A_line_finds_its_transaction_by_reference_by_transfer_id_or_by_amount()
    {
        long[] booked =
        [
            await Bank.BookAsync(-20, 100, "INV-1"), await Bank.BookAsync(5, 100, id: "pay-7"),
            await Bank.BookAsync(5, 100, "Order 17"), await Bank.BookAsync(2, -250),
        ];

        var upload = await Bank.UploadAsync(
            Csv(
                new(5, 100, "", "INV-1"),
                new(5, 100, "Paid pay-7."),
                new(5, 100, "For Order 17"),
                new(5, -250, "Rent")));

        Assert.Equal((4, 0, 4), upload);
        var lines = await Bank.ListAsync("bank-lines", "&status=matched");
        Assert.Equal(booked, lines.Select(line => (long)Assert.Single(line!["transactionIds"]!.AsArray())!));
        Assert.Equal(["reference", "reference", "reference", "amount"], lines.Select(line => $"{line!["matchedBy"]}"));
    }

    [Fact]
    public async Task A_line_that_names_another_amount_or_a_matched_transaction_is_not_matched_by_amount()
    {
        var (other, rival) = (await Bank.BookAsync(5, 999, "INV-1"), await Bank.BookAsync(5, 100));
        await Bank.BookAsync(1, 200, "INV-2");
        await Bank.UploadAsync(Csv(new Booked(1, 200, "INV-2")));
        await Bank.BookAsync(5, 200);

        Assert.Equal((2, 0, 0), await Bank.UploadAsync(Csv(new(5, 100, "INV-1"), new(5, 200, "INV-2 again"))));

        var candidates = (await Bank.ListAsync("bank-lines", "&status=open"))[0]!["candidates"]!.AsArray();
        Assert.Equal([other, rival], candidates.Select(each => (long)each!["transactionId"]!));
    }

    [Fact]
    public async Task A_transactions_number_is_not_its_reference_and_neither_is_a_name_on_another_account()
    {
        var number = await Bank.BookAsync(1, 100);
        await (await new TestBank(Ledger, "other").OpenAsync()).BookAsync(20, 200, "INV-1");
        await Bank.BookAsync(20, 200);

        var upload = await Bank.UploadAsync(Csv(new(20, 100, $"{number}", $"{number}"), new(20, 200, "INV-1")));

        Assert.Equal((2, 0, 1), upload);
        Assert.Equal(100, (long)Assert.Single(await Bank.ListAsync("bank-lines", "&status=open"))!["amount"]!);
    }

    // After thousands of words, the rest are sifted before they are looked up.
    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public async Task A_capture_has_the_id_and_the_reference_of_its_hold_however_many_words_come_first(int wordyLines)
    {
        await Bank.BookAsync(5, 7, "Order 17");
        await Bank.BookAsync(5, 8, id: "pay-8");
        foreach (var id in new[] { "whole", "part" })
        {
            var hold =
                new { id, reference = $"ref-{id}", movements = new[] { Leg("bank", "world", 100) }, hold = new { } };
            (await Ledger.PostAsync("transfers", hold)).Expect(201);
        }

        (await Ledger.PostAsync("transfers/whole/capture")).Expect(200);
        (await Ledger.CaptureAsync("part", "first", 30)).Expect(200);

        var wordy = Enumerable.Range(0, wordyLines)
            .Select(line => new Booked(-100, 1, string.Join(' ', Enumerable.Range(300 * line, 300))));
        Booked[] naming =
            [new(-99, 100, "whole"), new(-99, 30, "ref-part"), new(-99, 7, "For Order 17"), new(-99, 8, "pay-8")];

        Assert.Equal((wordyLines + 4, 0, 4), await Bank.UploadAsync(Csv([.. wordy, .. naming])));
    }

    [Fact]
    public async Task A_reverted_transaction_and_its_revert_are_only_candidates_until_the_first_is_matched()
    {
        var mistake = await Bank.BookAsync(5, 100, "INV-1");
        (await Ledger.PostAsync($"transactions/{mistake}/revert?atEffectiveDate=true")).Expect();

        Assert.Equal((2, 0, 0), await Bank.UploadAsync(Csv(new(5, 100, "INV-1"), new(6, -100, "Returned"))));

        var lines = await Bank.ListAsync("bank-lines");
        Assert.True((bool)lines[0]!["candidates"]![0]!["reverted"]!);
        Assert.Equal(mistake, (long)lines[1]!["candidates"]![0]!["reverts"]!);
        (await Bank.MatchAsync([(long)lines[0]!["id"]!], mistake)).Expect(201);
        await Bank.FiguresAsync(method: "POST");
        Assert.Empty(await Bank.ListAsync("bank-lines", "&status=open"));
    }

    [Fact]
    public async Task A_late_booking_is_matched_when_asked_and_only_within_the_tolerance()
    {
        await Bank.UploadAsync(Mt940(0, 100, 1, 31, new Booked(9, 100)));
        await Bank.BookAsync(5, 100);

        Assert.Equal((100, 100, 100, 100, 0), await Bank.FiguresAsync(method: "POST"));
        (await Bank.SendAsync("GET", "reconciliation?toleranceDays=4")).Expect(200);
        Assert.Equal((100, 100, 100, 100, 0), await Bank.FiguresAsync());
        Assert.True((bool)(await Bank.SendAsync("POST", "reconciliation?toleranceDays=4")).Data["reconciled"]!);
    }

    [Fact]
    public async Task A_removed_match_is_not_made_again_even_when_its_statement_comes_back_in_another_format()
    {
        var transaction = await Bank.BookAsync(5, 100, "INV-1");
        await Bank.BookAsync(5, 200, "INV-2");
        Booked[] lines = [new(5, 100, "INV-1"), new(5, 200, "INV-2")];
        await Bank.UploadAsync(Csv(lines));

        (await Bank.SendAsync("DELETE", $"bank-matches/{(await Bank.ListAsync("bank-lines"))[0]!["matchId"]}"))
            .Expect(204);

        Assert.Equal(100, (await Bank.FiguresAsync(method: "POST")).AtBank);
        (await Bank.SendAsync("DELETE", $"bank-statements/{(await Bank.IdsAsync("bank-statements"))[0]}")).Expect(204);
        Assert.Equal((2, 0, 1), await Bank.UploadAsync(Mt940(0, lines)));
        (await Bank.MatchAsync([(await Bank.IdsAsync("bank-lines"))[0]], transaction)).Expect(201);
    }

    [Fact]
    public async Task A_transaction_between_two_banks_is_matched_once_for_each()
    {
        var savings = await new TestBank(Ledger, "savings").OpenAsync();
        var movements = new[] { Leg("bank", "savings", 150), Leg("savings", "bank", 50) };
        (await Ledger.PostAsync("transfers", new { id = "sweep", movements })).Expect(201);

        Assert.Equal((1, 0, 1), await Bank.UploadAsync(Csv(new Booked(5, 100, "sweep"))));
        Assert.Equal((1, 0, 1), await savings.UploadAsync(Csv(new Booked(5, -100, "sweep"))));
    }

    [Fact]
    public async Task A_refund_that_names_the_payment_it_returns_matches_by_amount()
    {
        long[] booked = [await Bank.BookAsync(2, 900, "ORD-1"), await Bank.BookAsync(9, -200)];
        await Bank.UploadAsync(Csv(new Booked(2, 900, "ORD-1")));

        await Bank.UploadAsync(Csv(new Booked(9, -200, "refund ORD-1")));

        Assert.Equal(booked, (await Bank.ListAsync("bank-lines")).Select(line => (long)line!["transactionIds"]![0]!));
    }
}
