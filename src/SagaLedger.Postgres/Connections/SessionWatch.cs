namespace SagaLedger.Postgres;

/// <summary>Looks once a second at every writer's session on one server.</summary>
internal sealed class SessionWatch : IDisposable
{
    private readonly HashSet<WriterSession> sessions = [];
    private readonly Timer timer;

    public SessionWatch()
    {
        using (ExecutionContext.SuppressFlow())
            timer = new(_ => Look(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
    }

    public void Add(WriterSession session)
    {
        lock (sessions)
            sessions.Add(session);
    }

    public void Remove(WriterSession session)
    {
        lock (sessions)
            sessions.Remove(session);
    }

    public void Dispose() => timer.Dispose();

    private void Look()
    {
        WriterSession[] open;
        lock (sessions)
            open = [.. sessions];

        foreach (var session in open)
            _ = session.TendAsync();
    }
}
