namespace SagaLedger.Tests.Simulation;

/// <summary>The model: plain balances, one request at a time, and none of the product's rules or postings.</summary>
internal sealed class NaiveLedger
{
    private readonly Dictionary<Address, Owner> owners = [];
    private readonly Dictionary<string, OpenHold> holds = [];
    private readonly Dictionary<string, WriteRequest> claims = [];
    private readonly Dictionary<string, ImmutableArray<Asset>> books = [];
    private readonly HashSet<string> references = [];
    private readonly HashSet<long> reverted = [];
    private readonly Dictionary<(string, string, bool), string> refusedCommands = [];

    public Dictionary<PositionKey, Amount> Available { get; } = [];

    public Dictionary<PositionKey, Amount> Held { get; } = [];

    public List<ImmutableArray<Movement>> Transactions { get; } = [];

    /// <summary>The version behind each snapshot hash that a client has been given.</summary>
    public Dictionary<string, int> SnapshotVersions { get; } = [];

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
        SubmitTransfer { Terms: var terms } transfer =>
            JudgeReference(terms)
            ?? JudgeAccounts(terms)
            ?? JudgeBook(terms)
            ?? JudgeFloors(Net(terms.Movements, withCredits: transfer.Hold is null), waived: false),
        CreateTransaction { Terms: var terms } transaction =>
            JudgeReference(terms)
            ?? JudgeAccounts(terms)
            ?? (transaction.Force ? null : JudgeInOrder(terms.Movements))
            ?? JudgeFloors(Net(terms.Movements), waived: true),
        RevertTransaction revert => JudgeRevert(revert),
        SettleHold settle => JudgeSettlement(settle, now),
        ChangeAccount change => JudgeChange(change),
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
            case SubmitTransfer { Hold: { } options, Terms: var terms }:
                holds[key!] = new(terms, now + options.ExpiresInSeconds * TimeSpan.FromSeconds(1));
                Hold(terms.Movements, sign: 1);
                return null;
            case NewTransfer transfer:
                return Commit(transfer.Terms.Movements);
            case RevertTransaction revert:
                reverted.Add(revert.TransactionId);
                return Commit(Reversal(revert));
            case SettleHold settle:
                var hold = holds[settle.TransferId];
                holds[settle.TransferId] = hold with { EndedBy = settle };
                Hold(hold.Terms.Movements, sign: -1);
                return settle is CaptureHold capture ? Commit(Captured(hold, capture)) : null;
            case OpenAccount open:
                owners[open.Address] = new(open.Settings.Policy!);
                return null;
            default:
                var change = (ChangeAccount)request;
                var owner = owners[change.Address];
                owners[change.Address] = new(
                    change.Settings?.Policy ?? owner.Policy,
                    owner.Version + 1,
                    change.Action == AccountAction.Freeze
                        || (owner.IsFrozen && change.Action != AccountAction.Unfreeze),
                    change.Action == AccountAction.Close);
                return null;
        }
    }

    private static ImmutableArray<Movement> Captured(OpenHold hold, CaptureHold capture) =>
        [.. hold.Terms.Movements.Select((m, i) => m with { Amount = capture.Amounts?[i] ?? m.Amount })
            .Where(m => m.Amount > 0)];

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
        foreach (var (source, _, asset, amount) in movements)
        {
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
        && Available.GetValueOrDefault(key) + change < policy.Floor;

    private string? JudgeRevert(RevertTransaction revert)
    {
        if (revert.TransactionId > Transactions.Count)
            return "NOT_FOUND";

        var movements = Reversal(revert);
        return reverted.Contains(revert.TransactionId)
            ? "ALREADY_REVERT"
            : JudgeAccounts(new(movements, Metadata.Empty))
                ?? JudgeFloors(Net(movements), revert.Force, revert.Force ? null : movements);
    }

    private string? JudgeSettlement(SettleHold settle, DateTime now)
    {
        if (settle.MessageId is { } message
            && refusedCommands.TryGetValue((settle.TransferId, message, settle is CaptureHold), out var code))
            return code;

        if (!holds.TryGetValue(settle.TransferId, out var hold))
            return claims.GetValueOrDefault(settle.TransferId) is NewTransfer ? "HOLD_SETTLED" : "NOT_FOUND";

        var capture = settle as CaptureHold;
        var fits = capture?.Amounts is not { } given || given.Length == hold.Terms.Movements.Length;
        if (hold.EndedBy is { } end)
        {
            var isSame = end.GetType() == settle.GetType()
                && (capture is null
                    || (fits && Captured(hold, capture).SequenceEqual(Captured(hold, (CaptureHold)end))));
            return isSame ? "REPLAY" : "HOLD_SETTLED";
        }

        return settle is ExpireHold ? (hold.Deadline <= now ? null : "VALIDATION")
            : hold.Deadline <= now ? "HOLD_SETTLED"
            : capture is null ? null
            : !fits ? "VALIDATION"
            : JudgeCapture(hold, capture);
    }

    private string? JudgeCapture(OpenHold hold, CaptureHold capture)
    {
        if (capture.Amounts?.Zip(hold.Terms.Movements).Any(pair => pair.First > pair.Second.Amount) is true)
            return "CAPTURE_EXCEEDS_HOLD";

        var net = Net(Captured(hold, capture));
        foreach (var (source, _, asset, amount) in hold.Terms.Movements)
            Add(net, new(source, asset), amount);

        var captured = hold.Terms with { Movements = Captured(hold, capture) };
        return JudgeAccounts(captured)
            ?? JudgeBook(captured)
            ?? JudgeFloors(net, waived: false, everySourceOf: captured.Movements);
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

    private sealed record Owner(Policy Policy, int Version = 1, bool IsFrozen = false, bool IsClosed = false);

    private sealed record OpenHold(TransferTerms Terms, DateTime? Deadline, SettleHold? EndedBy = null);
}
