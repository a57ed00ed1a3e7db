using System.Data;
using Npgsql;
using SagaLedger.Engine.Store;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Reconciliation.Store;

/// <summary>Runs a read or a change of one account's reconciliation. Neither takes the ledger's lock.</summary>
internal sealed class BankSessions(LedgerScope scope)
{
    private const int LockPatienceSeconds = 120;

    public Task<BankAnswer<T>> ReadAsync<T>(PositionKey account, Func<BankSession, Task<BankAnswer<T>>> read)
        where T : class => scope.InSnapshotAsync(snapshot => RunAsync(snapshot.Snapshot!, account, read));

    /// <summary>A change that is refused, or is a dry run, is rolled back.</summary>
    public async Task<BankAnswer<T>> ChangeAsync<T>(
        PositionKey account, bool isDryRun, Func<BankSession, Task<BankAnswer<T>>> change)
        where T : class
    {
        var (taken, isCommitting) = (0, false);
        try
        {
            for (; taken < scope.Shares.Length; taken++)
                await scope.Shares[taken].TakeAsync();

            await using var connection = await scope.Server.OpenLiveAsync();
            return await WithLockAsync(connection, account, async () =>
            {
                await using var transaction = await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead);
                var answer = await RunAsync(connection, account, change);
                isCommitting = answer.Rejection is null && !isDryRun;
                if (isCommitting)
                    await transaction.CommitDurablyAsync();
                return answer;
            });
        }
        catch (Exception fault) when (PostgresServer.IsOutage(fault))
        {
            var outage = scope.Server.Unavailable(fault);
            throw new StoreUnavailableException(outage.Message, fault) { MayHaveTakenEffect = isCommitting };
        }
        catch (PostgresException fault) when (scope.Server.Untranslatable(fault) is { } refused)
        {
            throw refused;
        }
        finally
        {
            while (taken > 0)
                scope.Shares[--taken].GiveBack();
        }
    }

    private async Task<BankAnswer<T>> RunAsync<T>(
        NpgsqlConnection connection, PositionKey account, Func<BankSession, Task<BankAnswer<T>>> work)
        where T : class => await BankSession.OpenAsync(scope, connection, account) is { } session
        ? await work(session)
        : new Rejection(ErrorCodes.NotFound, $"Account {account.Address} does not exist.");

    // The lock is the session's, because a transaction's snapshot would be taken before its wait for the lock.
    private async Task<T> WithLockAsync<T>(NpgsqlConnection connection, PositionKey account, Func<Task<T>> work)
    {
        var name = $"{scope.Ledger.Bucket} {scope.Id} {account.Address} {account.Asset}";
        var key = Sql.Of($"{AdvisoryLocks.BankAccount}, hashtext({name})");
        try
        {
            await connection.ExecuteAsync($"select pg_advisory_lock({key})", LockPatienceSeconds);
            return await work();
        }
        finally
        {
            if (connection.State == ConnectionState.Open)
                await connection.ExecuteAsync($"select pg_advisory_unlock({key})");
        }
    }
}
