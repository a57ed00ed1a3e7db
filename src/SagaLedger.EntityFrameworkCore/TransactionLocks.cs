namespace SagaLedger.EntityFrameworkCore;

/// <summary>Locks by name, which instances of the application share, and which end with the transaction.</summary>
internal static class TransactionLocks
{
    /// <summary>An instance that hangs with the lock loses its session, and with it the lock.</summary>
    /// <returns>False if another instance has it.</returns>
    public static Task<bool> TryLockAsync(this DbContext db, string name, CancellationToken cancellation) => db.Database
        .SqlQuery<bool>($"""
            select set_config('idle_in_transaction_session_timeout', '2min', true) is not null
                   and pg_try_advisory_xact_lock(hashtextextended({name}, 0)) as "Value"
            """)
        .SingleAsync(cancellation);

    public static Task LockAsync(this DbContext db, string name, CancellationToken cancellation) =>
        db.Database.ExecuteSqlAsync($"select pg_advisory_xact_lock(hashtextextended({name}, 0))", cancellation);
}
