namespace SagaLedger.Bench;

/// <summary>A node of this build and one of the released build, each with the ledger <c>main</c> funded.</summary>
internal sealed class Rivals : IDisposable
{
    /// <param name="flags">Gives a node's flags, from the name of its build.</param>
    public Rivals(Rig rig, Func<string, string[]>? flags = null)
    {
        Ours = new(rig.Ours, flags?.Invoke("ours") ?? []);
        Released = new(rig.Released, flags?.Invoke("released") ?? []);
        Each(node => node.CreateLedger("main", Requests.Wallets));
    }

    public Node Ours { get; }

    public Node Released { get; }

    public void Each(Action<Node> action)
    {
        action(Ours);
        action(Released);
    }

    /// <returns>Ours, then the released build's, then those of the others.</returns>
    public Sample[] Medians(Func<Node, Sample> run, params Func<Sample>[] others) =>
        Sample.Medians([() => run(Ours), () => run(Released), .. others]);

    public void Dispose() => Each(node => node.Dispose());
}
