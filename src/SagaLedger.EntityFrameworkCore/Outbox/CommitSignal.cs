using System.Data.Common;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace SagaLedger.EntityFrameworkCore.Outbox;

/// <summary>
/// Wakes this process's outboxes when a context that has enqueued something commits. PostgreSQL's NOTIFY would reach
/// other processes too, but it makes the application's commits wait for each other.
/// </summary>
internal sealed class CommitSignal : DbTransactionInterceptor
{
    private static readonly ConditionalWeakTable<DbContext, object> Enqueuers = [];
    private static TaskCompletionSource next = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public static CommitSignal Interceptor { get; } = new();

    /// <summary>Completes at the next such commit. Take it before looking at the outbox, to miss none.</summary>
    public static Task Next => Volatile.Read(ref next).Task;

    public static void Watch(DbContext db)
    {
        db.SavedChanges -= OnSaved;
        db.SavedChanges += OnSaved;
    }

    public override void TransactionCommitted(DbTransaction transaction, TransactionEndEventData eventData)
    {
        if (eventData.Context is { } db && Enqueuers.Remove(db))
            Raise();
    }

    public override Task TransactionCommittedAsync(
        DbTransaction transaction, TransactionEndEventData eventData, CancellationToken cancellationToken = default)
    {
        TransactionCommitted(transaction, eventData);
        return Task.CompletedTask;
    }

    private static void OnSaved(object? sender, SavedChangesEventArgs saved)
    {
        if (sender is DbContext { Database.CurrentTransaction: not null } db)
            Enqueuers.TryAdd(db, Interceptor);
        else if (System.Transactions.Transaction.Current is { } ambient)
            ambient.TransactionCompleted += (_, _) => Raise();
        else
            Raise();
    }

    private static void Raise() =>
        Interlocked.Exchange(ref next, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
}
