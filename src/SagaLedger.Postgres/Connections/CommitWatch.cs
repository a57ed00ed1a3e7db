using Npgsql;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres;

/// <summary>
/// Notices a commit that stopped waiting for its synchronous standby. PostgreSQL reports such a commit as a success,
/// with a warning.
/// </summary>
internal sealed class CommitWatch : IDisposable
{
    private readonly NpgsqlConnection connection;
    private bool wasCutShort;

    public CommitWatch(NpgsqlConnection connection) => (this.connection = connection).Notice += Hear;

    public void RequireReplicated()
    {
        if (Interlocked.Exchange(ref wasCutShort, false))
        {
            throw new StoreUnavailableException("A commit has not reached the synchronous standby.")
            {
                IsTimeout = true,
                MayHaveTakenEffect = true,
            };
        }
    }

    public void Dispose() => connection.Notice -= Hear;

    private void Hear(object sender, NpgsqlNoticeEventArgs heard) =>
        wasCutShort |= heard.Notice.Routine == "SyncRepWaitForLSN";
}
