namespace SagaLedger.Engine.Store;

/// <summary>One ledger's place in a convoy.</summary>
internal sealed class ConvoyMember(Convoy convoy, Ledger ledger, ITurnReader reader) : ILockedLedger
{
    private bool hasLeft;

    public required StoredHead Stored { get; init; }

    public required IReadOnlyList<Account>? Proposed { get; init; }

    public Task LoadAsync(Facts facts) => convoy.CallAsync(new ReadCall(ledger, () => reader.LoadAsync(facts)));

    public async Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
        IReadOnlyList<(int PositionId, DateTime At)> moments)
    {
        IReadOnlyList<Volumes> volumes = [];
        await convoy.CallAsync(
            new ReadCall(ledger, async () => volumes = await reader.ReadEffectiveVolumesAsync(moments)));
        return volumes;
    }

    public async Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation)
    {
        var call = new ReserveCall(ledger, reservation);
        await convoy.CallAsync(call);
        return call.NewerVersions;
    }

    public async Task<bool> FinalizeAsync(Finalization finalization)
    {
        hasLeft = true;
        var call = new FinalizeCall(ledger, finalization);
        await convoy.CallAsync(call);
        return call.IsWritten;
    }

    public async ValueTask DisposeAsync()
    {
        if (!Interlocked.Exchange(ref hasLeft, true))
            await convoy.CallAsync(new LeaveCall(ledger));
    }
}
