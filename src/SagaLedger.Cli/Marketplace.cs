namespace SagaLedger.Cli;

/// <summary>
/// A made-up marketplace. Buyers top up wallets and pay sellers, less a commission; some orders wait as holds, and
/// sellers are paid out each week. Nothing here decides an outcome: whoever lacks the money is refused by the ledger.
/// </summary>
internal sealed class Marketplace(DateTimeOffset now)
{
    private const int Days = 30;

    private const string Sale = """
        vars { account $buyer account $seller monetary $price }
        send $price (
          source = $buyer allowing unbounded overdraft
          destination = { 8% to @platform:commission 2% to @platform:tax remaining to $seller }
        )
        """;

    private const string Payout = """
        vars { account $seller }
        save [USD/2 5000] from $seller
        send [USD/2 *] (source = $seller destination = @bank:payouts)
        """;

    private static readonly Asset Usd = new("USD/2");
    private static readonly string[] Buyers = [.. Enumerable.Range(1001, 24).Select(number => $"buyers:{number}")];

    private static readonly (string Shop, string[] Goods, int Price)[] Sellers =
    [
        ("ceramics", ["Stoneware mug", "Serving bowl", "Vase"], 3_400),
        ("books", ["Atlas", "Cookbook", "Field guide"], 2_200),
        ("coffee", ["Espresso beans", "Hand grinder"], 1_900),
        ("bicycles", ["Saddle", "Lamp set", "Pannier"], 6_500),
        ("plants", ["Fig tree", "Herb box"], 2_800),
    ];

    private readonly Random random = new(7);
    private int orders = 5_000;

    public IEnumerable<LedgerCommand> Commands() =>
        Openings().Concat(Enumerable.Range(0, Days).SelectMany(Day)).Concat(Today());

    private static LedgerCommand Open(string address, Policy policy, string key, string value) =>
        new(new OpenAccount(new(address), new(policy, Metadata: Metadata.Of(key, value))));

    private static IEnumerable<LedgerCommand> Openings() =>
    [
        Open("bank:cards", Policy.External, "purpose", "Card top-ups"),
        Open("bank:payouts", Policy.External, "purpose", "Transfers to sellers' banks"),
        Open("platform:commission", new(PolicyType.SystemAccount), "purpose", "Revenue"),
        Open("platform:tax", Policy.NoOverdraft, "purpose", "Sales tax owed"),
        .. Sellers.Select(seller => Open($"sellers:{seller.Shop}", Policy.NoOverdraft, "payout", "weekly")),
        .. Buyers.Select((buyer, i) => i % 6 == 0
            ? Open(buyer, Policy.Capped(-15_000), "plan", "pay later")
            : Open(buyer, Policy.NoOverdraft, "plan", "prepaid")),
    ];

    private static Metadata Variables(params (string Name, string Value)[] values) =>
        Metadata.From(values.ToDictionary());

    private T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];

    private IEnumerable<LedgerCommand> Day(int day)
    {
        var time = Timestamps.Truncate(now).AddDays(day - Days);
        DateTime Later() => time = time.AddSeconds(random.Next(300, 1_900));

        foreach (var buyer in day == 0 ? Buyers : [.. Enumerable.Range(0, 7).Select(_ => Pick(Buyers))])
        {
            var topUp = new Movement(new("bank:cards"), new(buyer), Usd, Pick([5_000, 10_000, 10_000, 20_000]));
            yield return new(
                new SubmitTransfer(new([topUp], Metadata.Empty, Timestamp: Later())), $"top-up-{++orders}");
        }

        for (var sales = random.Next(12, 28); sales > 0; sales--)
            yield return Order(Pick(Buyers), Later(), hold: null);

        foreach (var (shop, _, _) in day % 7 == 6 ? Sellers : [])
        {
            var script = new ScriptCall(Payout, Variables(("seller", $"sellers:{shop}")));
            yield return new(new SubmitTransfer(
                new([], Metadata.Empty, Timestamp: Later()), Script: script), $"payout-{shop}-{day / 7}");
        }
    }

    private IEnumerable<LedgerCommand> Today()
    {
        // It is set only now, since limits go by the ledger's clock and would count the whole month as today.
        yield return LedgerCommand.SetLimit("daily-spending", new()
        {
            Accounts = ["buyers:"],
            Asset = Usd.Text,
            Window = "day",
            TimeZone = "America/New_York",
            MaxAmount = 25_000,
            MaxCount = 20,
        });

        var broken = Metadata.Of("reason", "Arrived broken");
        yield return LedgerCommand.Revert(Buyers.Length + 1, broken) with { Id = "refund-1" };
        yield return new(new ChangeAccount(
            new(Buyers[^1]), AccountAction.Update, new(Metadata: Metadata.Of("review", "Chargeback reported"))));
        yield return new(new ChangeAccount(new(Buyers[^1]), AccountAction.Freeze));
        yield return Order(Buyers[^1], timestamp: null, hold: null);

        foreach (var (index, buyer) in Buyers.Take(10).Index())
        {
            var topUp = new Movement(new("bank:cards"), new(buyer), Usd, 10_000);
            yield return new(new SubmitTransfer(new([topUp], Metadata.Empty)), $"top-up-{++orders}");

            var awaitingShipment = Order(buyer, timestamp: null, new HoldOptions(7 * 24 * 60 * 60));
            yield return awaitingShipment;
            if (index % 3 == 1)
                yield return index == 4
                    ? LedgerCommand.Void(awaitingShipment.Id)
                    : LedgerCommand.Capture(awaitingShipment.Id, new());
        }

        foreach (var command in OrderInParcels())
            yield return command;
    }

    // Three parcels, of which two are sent and one of those is refunded in part.
    private static IEnumerable<LedgerCommand> OrderInParcels()
    {
        const string id = "order-in-parcels";
        var buyer = new Address(Buyers[11]);
        yield return new(
            new SubmitTransfer(new([new(new("bank:cards"), buyer, Usd, 10_000)], Metadata.Empty)), "top-up-parcels");

        var terms = new TransferTerms([new(buyer, new("sellers:books"), Usd, 6_600)], Metadata.Of("item", "Atlas"));
        yield return new(new SubmitTransfer(terms, new HoldOptions(7 * 24 * 60 * 60)), id);
        foreach (var parcel in new[] { "parcel-1", "parcel-2" })
            yield return LedgerCommand.Capture(id, new([2_200]) { CaptureId = parcel, Final = false, Reason = "Sent" });

        var damaged = new Dictionary<string, string> { ["reason"] = "Torn cover" };
        yield return LedgerCommand.Refund(id, new() { Id = "refund-2", Amounts = [800], Metadata = damaged });
    }

    private LedgerCommand Order(string buyer, DateTime? timestamp, HoldOptions? hold)
    {
        var (shop, goods, typical) = Pick(Sellers);
        var price = (typical * random.Next(60, 150) / 10_000 * 100) + 99;
        var script = new ScriptCall(
            Sale, Variables(("buyer", buyer), ("seller", $"sellers:{shop}"), ("price", $"{Usd} {price}")));
        var terms = new TransferTerms([], Metadata.Of("item", Pick(goods)), $"INV-{++orders}", timestamp);
        return new(new SubmitTransfer(terms, hold, script), $"order-{orders}");
    }
}
