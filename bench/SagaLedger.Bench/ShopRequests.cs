namespace SagaLedger.Bench;

/// <summary>What a payments team sends to one node. The wallet <c>w:1</c> takes fees and card payments.</summary>
internal sealed class ShopRequests
{
    // A hold is captured this many holds later, so that it has surely been answered.
    private const int CaptureLag = 400;

    private readonly Queue<string> holds = [];
    private long sent;
    private int lastWallet;

    public Request Plain() => Transfer(Requests.Movement(Wallet(), Wallet()));

    public Request Balance() => new($"/v2/main/accounts/{Wallet()}/balances");

    public Request Account() => new($"/v2/main/accounts/{Wallet()}?expand=volumes");

    public Request Statement() => new($"/v2/main/accounts/{Wallet()}/statement?asset=USD/2");

    public Request Mixed() => Random.Shared.Next(5) == 0 ? Plain() : Balance();

    public Request Order()
    {
        var payer = Wallet();
        return Transfer(
            $"{Requests.Movement(payer, Wallet(), 97)},{Requests.Movement(payer, "w:1", 3)}",
            $$""","reference":"r-{{sent}}","metadata":{"order":"{{Random.Shared.Next()}}","channel":"web"}""");
    }

    public Request Dated()
    {
        var when = DateTime.UtcNow.AddSeconds(-Random.Shared.Next(1, 3_600));
        return Transfer(Requests.Movement(Wallet(), "w:1"), $",\"timestamp\":\"{when:s}Z\"");
    }

    /// <summary>Holds and their captures, in turn.</summary>
    public Request Card()
    {
        if (holds.Count > CaptureLag)
            return new($"/v2/main/transfers/{holds.Dequeue()}/capture", "{}");

        var hold = Transfer(Requests.Movement(Wallet(), "w:1", 5), ""","hold":{"expiresInSeconds":3600}""");
        holds.Enqueue($"run1-{sent}");
        return hold;
    }

    private Request Transfer(string movements, string more = "") =>
        new("/v2/main/transfers", $$"""{"id":"run1-{{++sent}}","movements":[{{movements}}]{{more}}}""");

    // Never the same wallet twice running.
    private string Wallet()
    {
        lastWallet = (lastWallet + Random.Shared.Next(1, Requests.Wallets - 2)) % (Requests.Wallets - 2);
        return $"w:{2 + lastWallet}";
    }
}
