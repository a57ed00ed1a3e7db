namespace SagaLedger.Hosting.Accounts;

/// <summary>Reads the ledger's limits, and what an account has used of those that apply to it.</summary>
internal sealed class LimitReads(StoredLedger stored, TimeProvider clock)
{
    public async Task<Page<Client.Limit>> ListAsync(PageRequest request) =>
        (await stored.Accounts.ListLimitsAsync(request)).Select(LimitMapping.ToContract);

    public async Task<Answer<Client.Limit>> GetAsync(string name)
    {
        LimitMapping.ParseName(name);
        var facts = new Facts();
        facts.WantLimitsOfLedger();
        await stored.Facts.LoadAsync(facts);
        return facts.LimitsOfLedger.Find(name) is { } limit ? limit.ToContract() : DeleteLimit.NotFound(name);
    }

    public async Task<Answer<IReadOnlyList<Client.LimitStatus>>> GetOfAccountAsync(string address)
    {
        var owner = Address.Parse(address, "address");
        return await stored.InSnapshotAsync(state => ReadAsync(state, owner, clock)) is { } statuses
            ? new Answer<IReadOnlyList<Client.LimitStatus>>(statuses)
            : AccountReads.NotFound(address);
    }

    /// <param name="state">A snapshot.</param>
    /// <returns>Null if there is no such account.</returns>
    public static async Task<List<Client.LimitStatus>?> ReadAsync(
        StoredLedger state, Address address, TimeProvider clock)
    {
        var facts = new Facts();
        facts.Accounts.Want(address);
        facts.WantLimitsOfLedger();
        await state.Facts.LoadAsync(facts);
        if (facts.Accounts[address] is not { } owner)
            return null;

        List<Limit> limits = [.. facts.LimitsOfLedger.ApplyingTo(owner.Account)];
        if (limits is [])
            return [];

        var positions = limits.ConvertAll(limit => new PositionKey(address, limit.Asset));
        facts.Usage.Want(positions);
        facts.Positions.Want(positions);
        facts.StoredIncoming.Want(positions);
        await state.Facts.LoadAsync(facts);

        // The moment at which the next write would be judged.
        var head = (await state.Transfers.ReadHeadAsync()).Head;
        var ledger = new LedgerDraft(state.Ledger.Features, head, facts, Timestamps.Truncate(clock.GetUtcNow()));
        List<Client.LimitStatus> statuses = [];
        foreach (var (limit, position) in limits.Zip(positions))
        {
            var status = new Client.LimitStatus(limit.ToContract()) { Scope = limit.IsOwn ? "account" : "ledger" };
            statuses.Add(limit.MaxBalance is { } most
                ? WithHolding(status, most, ledger.BalanceOf(position))
                : WithCount(
                    status,
                    new(limit, facts.Usage[position] ?? Usage.Empty, ledger.NextDate),
                    await FindStartAsync(state, owner, limit)));
        }

        return statuses;
    }

    private static Client.LimitStatus WithHolding(Client.LimitStatus status, Amount most, PositionBalance balance) =>
        status with
        {
            UsedAmount = (balance.Ledger + balance.Incoming).Units,
            RemainingAmount = Amount.Max(most - balance.Ledger - balance.Incoming, 0).Units,
        };

    private static Client.LimitStatus WithCount(
        Client.LimitStatus status, Allowance allowance, DateTime appliesSince) =>
        status with
        {
            UsedAmount = allowance.UsedAmount.Units,
            UsedCount = allowance.UsedCount,
            RemainingAmount = allowance.RemainingAmount?.Units,
            RemainingCount = allowance.RemainingCount,
            Since = allowance.Since(appliesSince),
            ResetsAt = allowance.ResetsAt,
        };

    private static async Task<DateTime> FindStartAsync(StoredLedger state, AccountState owner, Limit limit)
    {
        var joined = limit.Covers is { Metadata: { Count: > 0 } required }
            ? await state.Accounts.FindFirstWithAsync(owner.Account.Id, required, limit.Since)
            : owner.InsertedAt;
        return joined > limit.Since ? joined.Value : limit.Since;
    }
}
