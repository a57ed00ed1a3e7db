namespace SagaLedger.Engine.Store;

/// <summary>For a plan that is never stored, where effective volumes are either zero or never shown.</summary>
internal sealed class WithoutVolumes(IFactSource source) : ITurnReader
{
    public Task LoadAsync(Facts facts) => source.LoadAsync(facts);

    public Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
        IReadOnlyList<(int PositionId, DateTime At)> moments) =>
        Task.FromResult<IReadOnlyList<Volumes>>(new Volumes[moments.Count]);
}
