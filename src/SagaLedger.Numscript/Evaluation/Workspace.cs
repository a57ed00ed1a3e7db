namespace SagaLedger.Numscript.Evaluation;

/// <summary>The balances as the script has left them so far, and its movements. Recent changes can be undone.</summary>
internal sealed class Workspace(IScriptLedger ledger)
{
    // Only scaling can do more than a fixed amount of work for each character of a script.
    private const int MostSteps = 200_000;

    private readonly Dictionary<PositionKey, Amount> balances = [];
    private readonly List<(PositionKey Position, Amount Change)> journal = [];
    private int steps;

    public IScriptLedger Ledger => ledger;

    public List<Movement> Movements { get; } = [];

    /// <summary>Where to undo to.</summary>
    public (int Changes, int Movements) Mark => (journal.Count, Movements.Count);

    /// <summary>The stored balance of <c>world</c> is never read: it starts at zero.</summary>
    public Amount BalanceOf(PositionKey position) => balances.TryGetValue(position, out var balance) ? balance
        : position.Address == Address.World ? Amount.Zero
        : ledger.BalanceOf(position.Address, position.Asset);

    public void Add(PositionKey position, Amount change)
    {
        balances[position] = BalanceOf(position) + change;
        journal.Add((position, change));
    }

    /// <summary>Records a movement whose source is debited already, and credits its destination.</summary>
    public void Deliver(Movement movement, int at)
    {
        if (!Asset.IsValid(movement.Asset.Text))
            throw new ScriptFault(at, $"{UserText.Quote(movement.Asset.Text)} is not an asset that can be moved");

        if (Movements.Count == Limits.Movements || !movement.Amount.IsWithinLimit)
            throw new ScriptFault(
                at,
                $"this passes the limit of {Limits.Movements.Grouped()} movements, "
                + $"or of {Limits.AmountDigits} digits in one");

        Movements.Add(movement);
        Add(new(movement.Destination, movement.Asset), movement.Amount);
    }

    public void UndoTo((int Changes, int Movements) mark)
    {
        for (var i = journal.Count - 1; i >= mark.Changes; i--)
            balances[journal[i].Position] -= journal[i].Change;

        journal.RemoveRange(mark.Changes, journal.Count - mark.Changes);
        Movements.RemoveRange(mark.Movements, Movements.Count - mark.Movements);
    }

    public HashSet<Asset> AssetsOf(Address account, int at)
    {
        HashSet<Asset> assets =
            [.. ledger.AssetsOf(account), .. balances.Keys.Where(p => p.Address == account).Select(p => p.Asset)];
        steps += assets.Count + (balances.Count / 8);
        return steps <= MostSteps
            ? assets
            : throw new ScriptFault(at, $"scaling looks at more than the limit of {MostSteps.Grouped()} balances");
    }
}
