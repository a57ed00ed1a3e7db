namespace SagaLedger.Tests.Simulation;

/// <summary>The model: plain balances, one request at a time, and none of the product's rules or postings.</summary>
internal sealed class NaiveLedger
{
    private readonly Dictionary<Address, Owner> owners = [];
    private readonly Dictionary<string, NaiveTransfer> transfers = [];
    private readonly Dictionary<string, WriteRequest> claims = [];
    private readonly Dictionary<string, ImmutableArray<Asset>> books = [];
    private readonly HashSet<string> references = [];
    private readonly HashSet<long> reverted = [];
    private readonly Dictionary<(string, string, bool), string> refusedCommands = [];

    private DateTime? closedBefore;

    public Dictionary<PositionKey, Amount> Incoming { get; } = [];

    public Dictionary<PositionKey, Amount> Available { get; } = [];

    public Dictionary<PositionKey, Amount> Held { get; } = [];

    public List<ImmutableArray<Movement>> Transactions { get; } = [];

    /// <summary>The version behind each snapshot hash that a client has been given.</summary>
    public Dictionary<string, int> SnapshotVersions { get; } = [];

    public NaiveLimits Limits { get; } = new();

    public bool IsClaimed(string key) => claims.ContainsKey(key);

    public void Claim(string key, WriteRequest request) => claims.Add(key, request);

    public void RefuseCommand(CommandId command, string code) =>
        refusedCommands.Add((command.TransferId, command.MessageId, command.IsCapture), code);

    /// <returns>
    /// The code that the request is refused with; <c>REPLAY</c> for a repeat; or null if it is accepted.
    /// </returns>
    public string? Judge(WriteRequest request, string? key, DateTime now) => request switch
    {
        _ when key is not null && claims.TryGetValue(key, out var first) =>
            ReferenceEquals(first, request) ? "REPLAY" : "ID_REUSED",
        SubmitTransfer { Script: not null } script =>
            JudgeReference(script.Terms) ?? (Run(script) is { } ran ? Judge(ran, key, now) : "NO_POSTINGS"),
        SubmitTransfer { Terms.RefundOf: not null } refund => JudgeRefund(refund),
        SubmitTransfer { Terms: var terms, Hold: var hold } =>
            JudgeReference(terms) ?? JudgeMove(
                terms,
                hold is null ? terms.Movements : [],
                [],
                hold is null ? [] : terms.Movements,
                JudgeLimits(terms.Movements, isHold: hold is not null, now)),
        CreateTransaction { Terms: var terms } transaction =>
            JudgeReference(terms)
            ?? JudgeAccounts(terms)
            ?? JudgeAssetsAndPeriod(terms)
            ?? JudgeLimits(terms.Movements, isHold: false, now)
            ?? (transaction.Force ? null : JudgeInOrder(terms.Movements))
            ?? JudgeFloors(Net(terms.Movements), waived: true),
        RevertTransaction revert => JudgeRevert(revert),
        SettleHold settle => JudgeSettlement(settle, now),
        ChangeAccount change => JudgeChange(change),
        DeleteLimit delete => Limits.Has(delete.Name) ? null : "NOT_FOUND",
        _ => null,
    };

    /// <returns>The movements of the transaction that it makes, if it makes one.</returns>
    public ImmutableArray<Movement>? Apply(WriteRequest request, string? key, DateTime now)
    {
        if (request is NewTransfer { Terms.Reference: { } reference })
            references.Add(reference);

        switch (request)
        {
            case SubmitTransfer { Script: not null } script:
                return Apply(Run(script)!, key, now);
            case DefineBook define:
                books[define.Book.Name] = define.Book.Assets;
                return null;
            case SetLimit set:
                Limits.Set(owner: null, set.Limit);
                return null;
            case DeleteLimit delete:
                Limits.Delete(owner: null, delete.Name);
                return null;
            case ClosePeriod period:
                closedBefore = period.ClosedBefore;
                return null;
            case SubmitTransfer { Terms.RefundOf: { } id } refund:
                var (original, amounts) = (transfers[id], refund.RefundAmounts ?? transfers[id].Refundable);
                original.Return(amounts);
                return Pay(key, refund.Terms with { Movements = original.Backwards(amounts) });
            case SubmitTransfer { Hold: { } options, Terms: var terms }:
                transfers[key!] = new(terms)
                {
                    IsHold = true,
                    Deadline = now + options.ExpiresInSeconds * TimeSpan.FromSeconds(1),
                };
                Hold(terms.Movements, sign: 1);
                Limits.Count(terms.Movements, key, isRise: false, now);
                return null;
            case NewTransfer transfer:
                Limits.Count(transfer.Terms.Movements, hold: null, isRise: false, now);
                return Pay(key, transfer.Terms);
            case RevertTransaction revert:
                reverted.Add(revert.TransactionId);
                OwnerOf(revert)?.Return(OwnerOf(revert)!.Payments[revert.TransactionId]);
                return Pay(key, new(Reversal(revert), Metadata.Empty));
            case SettleHold settle:
                return Step(transfers[settle.TransferId], settle, now);
            case OpenAccount open:
                owners[open.Address] = new(open.Settings.Policy!);
                return null;
            default:
                var change = (ChangeAccount)request;
                var owner = owners[change.Address];
                foreach (var name in change.Settings?.RemovedLimits ?? [])
                    Limits.Delete(change.Address, name);
                foreach (var limit in change.Settings?.Limits ?? [])
                    Limits.Set(change.Address, limit);
                owners[change.Address] = new(
                    change.Settings?.Policy ?? owner.Policy,
                    owner.Version + 1,
                    change.Action == AccountAction.Freeze
                        || (owner.IsFrozen && change.Action != AccountAction.Unfreeze),
                    change.Action == AccountAction.Close,
                    change.Settings?.Assets?.Only ?? owner.Assets);
                return null;
        }
    }

    private ImmutableArray<Movement> Pay(string? key, TransferTerms terms)
    {
        if (key is not null)
            (transfers[key] = new(terms)).Pay(Transactions.Count + 1, transfers[key].Totals);

        return Commit(terms.Movements);
    }

    private ImmutableArray<Movement>? Step(NaiveTransfer hold, SettleHold step, DateTime now)
    {
        Hold(hold.At(hold.Remaining), sign: -1);
        var taken = step is CaptureHold capture ? capture.Amounts ?? hold.Remaining : (ImmutableArray<Amount>?)null;
        if (taken is { } amounts)
            hold.Pay(Transactions.Count + 1, amounts);
        if (step is AdjustHold { Amounts: { } totals })
        {
            Limits.Release(step.TransferId, hold.At([.. totals.Zip(hold.Totals, Amount.Min)]), withCount: false);
            Limits.Count(hold.At(NaiveTransfer.Less(totals, hold.Totals)), step.TransferId, isRise: true, now);
        }

        if (step is AdjustHold adjust)
            (hold.Totals, hold.Deadline) = (
                adjust.Amounts ?? hold.Totals,
                now + adjust.ExpiresInSeconds * TimeSpan.FromSeconds(1) ?? hold.Deadline);

        if (step is AdjustHold or CaptureHold { KeepsRest: true } && hold.At(hold.Remaining) is [_, ..] kept)
            Hold(kept, sign: 1);
        else
            hold.EndedBy = step;
        if (hold.EndedBy is not null)
            Limits.Release(step.TransferId, hold.At(hold.Paid), withCount: hold.Payments.Count == 0);

        return taken is null ? null : Commit(hold.At(taken.Value));
    }

    private NaiveTransfer? OwnerOf(RevertTransaction revert) =>
        transfers.Values.FirstOrDefault(transfer => transfer.Payments.ContainsKey(revert.TransactionId));

    private string? JudgeRefund(SubmitTransfer refund)
    {
        if (!transfers.TryGetValue(refund.Terms.RefundOf!, out var original))
        {
            if (claims.GetValueOrDefault(refund.Terms.RefundOf!) is not SubmitTransfer refused)
                return "NOT_FOUND";

            original = new(refused.Terms);
        }

        var amounts = refund.RefundAmounts ?? original.Refundable;
        if (amounts.Length != original.Totals.Length)
            return "VALIDATION";

        var back = original.Backwards(amounts);
        return back.IsEmpty || NaiveTransfer.Passes(amounts, original.Refundable)
            ? "REFUND_EXCEEDS_TRANSFER"
            : JudgeMove(refund.Terms with { Movements = back }, back, [], []);
    }

    /// <param name="terms">With the movements whose accounts must be fit for them.</param>
    private string? JudgeMove(
        TransferTerms terms, ImmutableArray<Movement> moved, ImmutableArray<Movement> released,
        ImmutableArray<Movement> kept, string? overLimit = null)
    {
        var available = Net(moved);
        foreach (var (key, amount) in Net(kept, withCredits: false))
            Add(available, key, amount);
        foreach (var (key, amount) in Net(released, withCredits: false))
            Add(available, key, -amount);

        return JudgeAccounts(terms) ?? JudgeBook(terms) ?? JudgeAssetsAndPeriod(terms) ?? overLimit
            ?? JudgeFloors(available, waived: false, everySourceOf: released.IsEmpty ? null : moved)
            ?? ((terms.Conditions ?? []).All(Holds) ? null : "CONDITION_FAILED");

        bool Holds(BalanceCondition condition)
        {
            var key = new PositionKey(condition.Account, condition.Asset);
            var afterFullCapture = Net([.. moved, .. kept]).GetValueOrDefault(key);
            var balance = Available.GetValueOrDefault(key) + afterFullCapture + (condition.Balance == BalanceKind.Ledger
                ? Held.GetValueOrDefault(key)
                : -Net(released, withCredits: false).GetValueOrDefault(key));

            return !(balance < condition.Min) && !(balance > condition.Max);
        }
    }

    private string? JudgeLimits(ImmutableArray<Movement> movements, bool isHold, DateTime now) => Limits.Refuses(
        movements, hold: null, Holdings(isHold ? Arrivals(movements) : Net(movements)), now) ? "LIMIT_EXCEEDED" : null;

    private Func<PositionKey, (Amount, Amount)> Holdings(Dictionary<PositionKey, Amount> change) => key =>
    {
        var before = Available.GetValueOrDefault(key) + Held.GetValueOrDefault(key) + Incoming.GetValueOrDefault(key);
        return (before, before + change.GetValueOrDefault(key));
    };

    private static Dictionary<PositionKey, Amount> Arrivals(IEnumerable<Movement> movements) => movements
        .AggregateBy(leg => new PositionKey(leg.Destination, leg.Asset), Amount.Zero, (sum, leg) => sum + leg.Amount)
        .ToDictionary();

    private string? JudgeAssetsAndPeriod(TransferTerms terms) =>
        terms.Movements.Any(
            m =>
                new[] { m.Source, m.Destination }.Any(
                    end => owners[end].Assets is [_, ..] only && !only.Contains(m.Asset)))
            ? "ASSET_NOT_ALLOWED"
            : terms.Timestamp < closedBefore ? "PERIOD_CLOSED" : null;

    private static Dictionary<PositionKey, Amount> Net(IEnumerable<Movement> movements, bool withCredits = true)
    {
        Dictionary<PositionKey, Amount> net = [];
        foreach (var (source, destination, asset, amount) in movements)
        {
            Add(net, new(source, asset), -amount);
            Add(net, new(destination, asset), withCredits ? amount : 0);
        }

        return net;
    }

    private static void Add(Dictionary<PositionKey, Amount> balances, PositionKey key, Amount amount) =>
        balances[key] = balances.GetValueOrDefault(key) + amount;

    private ImmutableArray<Movement> Reversal(RevertTransaction revert) =>
        [.. Transactions[(int)revert.TransactionId - 1].Reverse()
            .Select(m => new Movement(m.Destination, m.Source, m.Asset, m.Amount))];

    private ImmutableArray<Movement> Commit(ImmutableArray<Movement> movements)
    {
        foreach (var (key, amount) in Net(movements))
            Add(Available, key, amount);

        Transactions.Add(movements);
        return movements;
    }

    private void Hold(ImmutableArray<Movement> movements, int sign)
    {
        foreach (var (source, destination, asset, amount) in movements)
        {
            Add(Incoming, new(destination, asset), sign > 0 ? amount : -amount);
            Add(Held, new(source, asset), sign > 0 ? amount : -amount);
            Add(Available, new(source, asset), sign > 0 ? -amount : amount);
        }
    }

    private string? JudgeAccounts(TransferTerms terms)
    {
        var parties = terms.Movements.SelectMany(m => new[] { m.Source, m.Destination })
            .Select(owners.GetValueOrDefault).ToList();
        return parties.Contains(null) ? "ACCOUNT_NOT_FOUND"
            : parties.Exists(owner => owner!.IsClosed) ? "ACCOUNT_CLOSED"
            : parties.Exists(owner => owner!.IsFrozen) ? "ACCOUNT_FROZEN"
            : terms.Snapshots?.Any(s => SnapshotVersions[s.Value] != owners[s.Key].Version) is true
                ? "ACCOUNT_VERSION_MISMATCH"
            : null;
    }

    // The workload's one script sends what the payer has, up to a cap.
    private SubmitTransfer? Run(SubmitTransfer request)
    {
        var variables = request.Script!.Variables;
        var cap = Amount.TryParse(variables["cap"].Split(' ')[1])!.Value;
        var amount = Amount.Min(cap, Available.GetValueOrDefault(new(new(variables["from"]), new(Usd))));
        var terms = request.Terms with { Movements = [Move(variables["from"], variables["to"], amount)] };
        return amount > 0 ? request with { Script = null, Terms = terms } : null;
    }

    private string? JudgeBook(TransferTerms terms) =>
        terms.Book is null
        || (books.TryGetValue(terms.Book, out var assets) && terms.Movements.All(m => assets.Contains(m.Asset)))
            ? null
            : "BOOK_VIOLATION";

    private string? JudgeReference(TransferTerms terms) =>
        terms.Reference is { } name && references.Contains(name) ? "CONFLICT" : null;

    private string? JudgeFloors(
        Dictionary<PositionKey, Amount> net, bool waived, IEnumerable<Movement>? everySourceOf = null) => net
        .Where(change => change.Value < 0
            || everySourceOf?.Any(m => new PositionKey(m.Source, m.Asset) == change.Key) is true)
        .Where(change => !(waived && owners[change.Key.Address].Policy.Type == PolicyType.OverdraftOnRequest))
        .Any(change => IsBelowFloor(change.Key, change.Value)) ? "FLOOR" : null;

    private string? JudgeInOrder(ImmutableArray<Movement> movements) => movements.Index().Any(step =>
    {
        var key = new PositionKey(step.Item.Source, step.Item.Asset);
        return IsBelowFloor(key, Net(movements[..step.Index]).GetValueOrDefault(key) - step.Item.Amount);
    }) ? "FLOOR" : null;

    private bool IsBelowFloor(PositionKey key, Amount change) =>
        owners[key.Address].Policy
            is { Type: PolicyType.NoOverdraft or PolicyType.CappedOverdraft or PolicyType.OverdraftOnRequest } policy
        && Available.GetValueOrDefault(key)
        + change < (policy.Floors?.SingleOrDefault(own => own.Asset == key.Asset)?.Floor ?? policy.Floor);

    private string? JudgeRevert(RevertTransaction revert)
    {
        if (revert.TransactionId > Transactions.Count)
            return "NOT_FOUND";

        var movements = Reversal(revert);
        var isRefunded = OwnerOf(revert) is { } owner
            && NaiveTransfer.Passes(owner.Payments[revert.TransactionId], owner.Refundable);
        return reverted.Contains(revert.TransactionId) || isRefunded
            ? "ALREADY_REVERT"
            : JudgeAccounts(new(movements, Metadata.Empty))
                ?? JudgeAssetsAndPeriod(new(movements, Metadata.Empty))
                ?? JudgeFloors(Net(movements), revert.Force, revert.Force ? null : movements);
    }

    private string? JudgeSettlement(SettleHold settle, DateTime now)
    {
        if (settle.MessageId is { } message
            && refusedCommands.TryGetValue((settle.TransferId, message, settle is CaptureHold), out var code))
            return code;

        if (transfers.GetValueOrDefault(settle.TransferId) is not { IsHold: true } hold)
            return claims.GetValueOrDefault(settle.TransferId) is NewTransfer ? "HOLD_SETTLED" : "NOT_FOUND";

        var given = (settle as CaptureHold)?.Amounts ?? (settle as AdjustHold)?.Amounts;
        if (hold.EndedBy is { } end)
        {
            var isSame = end.GetType() == settle.GetType() && settle switch
            {
                CaptureHold capture => capture.CaptureId is null && end is CaptureHold { CaptureId: null }
                    && hold.Paid.SequenceEqual(given ?? hold.Totals),
                _ => settle is not AdjustHold,
            };

            return isSame ? "REPLAY" : "HOLD_SETTLED";
        }

        return settle switch
        {
            ExpireHold => hold.Deadline <= now ? null : "VALIDATION",
            _ when hold.Deadline <= now => "HOLD_SETTLED",
            _ when given is { } amounts && amounts.Length != hold.Totals.Length => "VALIDATION",
            CaptureHold capture => JudgeCapture(hold, capture, given ?? hold.Remaining),
            AdjustHold => JudgeAdjustment(settle.TransferId, hold, given ?? hold.Totals, now),
            _ => null,
        };
    }

    private string? JudgeCapture(NaiveTransfer hold, CaptureHold capture, ImmutableArray<Amount> amounts)
    {
        if (capture.CaptureId is null && hold.Payments.Count > 0)
            return "VALIDATION";
        if (NaiveTransfer.Passes(amounts, hold.Remaining))
            return "CAPTURE_EXCEEDS_HOLD";

        var kept = capture.KeepsRest ? hold.At(NaiveTransfer.Less(hold.Remaining, amounts)) : [];
        var terms = hold.Terms with { Movements = hold.At(amounts), Timestamp = null };
        return JudgeMove(terms, terms.Movements, hold.At(hold.Remaining), kept);
    }

    private string? JudgeAdjustment(string id, NaiveTransfer hold, ImmutableArray<Amount> totals, DateTime now)
    {
        if (NaiveTransfer.Passes(hold.Paid, totals))
            return "VALIDATION";

        var rises = hold.At(NaiveTransfer.Less(totals, hold.Totals));
        var change = Arrivals(hold.Terms.Movements.With(NaiveTransfer.Less(totals, hold.Totals)));
        var isOver =
            Limits.Refuses(rises, (id, hold.At([.. totals.Zip(hold.Totals, Amount.Min)])), Holdings(change), now);
        return rises.IsEmpty ? null : JudgeMove(
            hold.Terms with { Movements = rises, Timestamp = null },
            moved: [],
            hold.At(hold.Remaining),
            hold.At(NaiveTransfer.Less(totals, hold.Paid)),
            isOver ? "LIMIT_EXCEEDED" : null);
    }

    private string? JudgeChange(ChangeAccount change)
    {
        var owner = owners[change.Address];
        var balances = Available.Concat(Held).Where(balance => balance.Key.Address == change.Address)
            .Select(b => b.Value).ToList();
        return owner.IsClosed ? "ACCOUNT_CLOSED"
            : change.Action == AccountAction.Unfreeze && !owner.IsFrozen ? "ACCOUNT_NOT_FROZEN"
            : change.Action == AccountAction.Close && balances.Exists(balance => !balance.IsZero) ? "ACCOUNT_NOT_EMPTY"
            : change.Settings?.Policy == Policy.NoOverdraft
                && balances.Exists(balance => balance < 0) ? "POLICY_CONFLICT"
            : null;
    }

    private sealed record Owner(
        Policy Policy, int Version =
            1, bool IsFrozen = false, bool IsClosed = false, ImmutableArray<Asset>? Assets = null);
}
