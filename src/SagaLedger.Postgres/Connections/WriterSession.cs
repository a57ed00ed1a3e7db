using System.Data;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Npgsql;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres;

/// <summary>
/// A session that holds writers' locks. It keeps them while its process is alive, however long a turn computes. Its
/// statements have no timeout, since a commit may wait for a standby: they are given up only once the server is known
/// not to be working on them.
/// </summary>
[
    SuppressMessage(
        "Usage", "CA2213", Justification = "Neither has a handle or a timer, and the watch may still use them."),
]
internal sealed class WriterSession : IAsyncDisposable
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestThought = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Suspicious = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(10);

    private readonly PostgresServer server;
    private readonly SessionLock session;
    private readonly CommitWatch commits;
    private readonly int backend;
    private readonly SemaphoreSlim speaking = new(1);
    private readonly CancellationTokenSource lost = new();
    private Task statement = Task.CompletedTask;
    private long lastCall = Stopwatch.GetTimestamp();
    private long lastSign = Stopwatch.GetTimestamp();
    private bool isTended;

    /// <param name="backend">The id of the server's process for it.</param>
    public WriterSession(PostgresServer server, SessionLock session, int backend)
    {
        (this.server, this.session, this.backend, commits) = (server, session, backend, new(session.Connection));
        server.Watch.Add(this);
    }

    public async Task RunAsync(StatementBatch batch)
    {
        await SendAsync(batch);
        lastCall = Stopwatch.GetTimestamp();
    }

    /// <summary>Notes that it holds no lock any more.</summary>
    public void MarkReleased() => session.MarkReleased();

    /// <summary>Shows the server that we are alive, or asks whether the server is.</summary>
    public async Task TendAsync()
    {
        if (Stopwatch.GetElapsedTime(lastSign) < Quiet || Interlocked.Exchange(ref isTended, true))
            return;

        if (statement.IsCompleted && Stopwatch.GetElapsedTime(lastCall) < LongestThought)
        {
            var ping = new StatementBatch();
            ping.Add($"select");
            _ = SendAsync(ping).ContinueWith(sent => sent.Exception, TaskScheduler.Default);
        }
        else if (!statement.IsCompleted && Stopwatch.GetElapsedTime(lastSign) > Suspicious)
        {
            await AskAfterStatementAsync();
        }

        Volatile.Write(ref isTended, false);
    }

    public async ValueTask DisposeAsync()
    {
        await speaking.WaitAsync();
        server.Watch.Remove(this);
        commits.Dispose();
        if (lost.IsCancellationRequested)
            _ = DisposeLaterAsync();
        else
            await session.DisposeAsync();
    }

    private async Task SendAsync(StatementBatch batch)
    {
        await speaking.WaitAsync();
        try
        {
            lost.Token.ThrowIfCancellationRequested();
            if (session.Connection.State != ConnectionState.Open)
                throw new StoreUnavailableException($"{server.Title} has ended the writer's session.");

            lastSign = Stopwatch.GetTimestamp();
            statement = batch.RunAsync(session.Connection, Sql.NoTimeout, lost.Token);
            await statement.WaitAsync(lost.Token);
            commits.RequireReplicated();
        }
        catch (Exception) when (lost.IsCancellationRequested)
        {
            throw new StoreUnavailableException($"{server.Title} has gone silent.");
        }
        finally
        {
            lastSign = Stopwatch.GetTimestamp();
            speaking.Release();
        }
    }

    // With data unacknowledged, TCP itself would wait a quarter of an hour for a host that has vanished.
    private async Task AskAfterStatementAsync()
    {
        var asked = statement;
        if (await IsBackendWorkingAsync())
            lastSign = Stopwatch.GetTimestamp();

        if (asked.IsCompleted || Stopwatch.GetElapsedTime(lastSign) < LongestSilence)
            return;

        server.ClearPools();
        await lost.CancelAsync();
    }

    private async Task<bool> IsBackendWorkingAsync()
    {
        try
        {
            // A session that waits for its client has nothing of ours to work on.
            var (batch, isWorking) = (new StatementBatch(), false);
            batch.Add(SessionSettings.AsLoginRole, StatementBatch.Ignore);
            batch.Add(
                $"""
                select true from pg_stat_activity
                where pid = {backend} and usename = session_user and wait_event_type is distinct from 'Client'
                """,
                row => isWorking = row.Boolean());
            return await server.ReadAsync(AskAsync, server.Control).WaitAsync(Suspicious);

            async Task<bool> AskAsync(NpgsqlConnection connection)
            {
                await batch.RunAsync(connection, timeoutSeconds: 2);
                return isWorking;
            }
        }
        catch (Exception fault)
        {
            // A server that refuses us a connection is there, and its sessions end as they should.
            return fault.InnerException is PostgresException { SqlState: PostgresErrorCodes.TooManyConnections };
        }
    }

    private async Task DisposeLaterAsync()
    {
        await statement.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        session.MarkReleased();
        await session.DisposeAsync();
    }
}
