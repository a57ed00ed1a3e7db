using SagaLedger.Core.Schemas;

namespace SagaLedger.Core.Ledgers;

/// <summary>What one log entry does to accounts. An entry that changes no field appends no version.</summary>
internal readonly struct AccountProjection(LedgerDraft ledger, LogEntry log)
{
    /// <summary>The chart that gives new accounts their default metadata.</summary>
    public Chart? Chart => log.SchemaVersion is { } version && log.Id > ledger.Head.LastFormat1LogId
        ? ledger.Facts.Schemas[version]?.Chart
        : null;

    /// <summary>The first version of an account that appears because a write names it.</summary>
    public static Account Create(long id, Address address, Chart? chart, Metadata? metadata) =>
        Account.Implicit(id, address)
            .WithMetadata(chart?.Find(address)?.Defaults ?? Metadata.Empty)
            .WithMetadata(metadata ?? Metadata.Empty);

    /// <summary>Notes a use of an account, creating it if need be, and merges metadata into it.</summary>
    public void Touch(Address address, DateTime usedAt, Metadata? metadata)
    {
        if (ledger.Facts.Accounts[address] is not { } state)
        {
            AppendVersion(Create(ledger.Head.LastAccountId + 1, address, Chart, metadata), usedAt);
            return;
        }

        if (usedAt < state.FirstUsage)
            Replace(state with { FirstUsage = usedAt, UpdatedAt = log.Date });

        if (metadata is not null)
            AppendIfChanged(state.Account, state.Account.WithMetadata(metadata));
    }

    public void RemoveMetadata(Address address, string key)
    {
        if (ledger.FindAccount(address) is { } account)
            AppendIfChanged(account, account.WithoutMetadata([key]));
    }

    public void AppendVersion(Account account, DateTime usedAt)
    {
        ledger.Changes.AccountVersions.Add(new(log.Id, log.Date, account));
        if (ledger.Facts.Accounts[account.Address] is { } state)
        {
            Replace(state with { Account = account, UpdatedAt = log.Date });
            return;
        }

        ledger.Head = ledger.Head with { LastAccountId = account.Id };
        Replace(new AccountState(account, usedAt, log.Date, log.Date));
    }

    private void AppendIfChanged(Account current, Account changed)
    {
        if (changed != current)
            AppendVersion(changed with { Version = current.Version + 1 }, log.Date);
    }

    private void Replace(AccountState state) =>
        ledger.Facts.Accounts[state.Account.Address] = ledger.Changes.Accounts[state.Account.Address] = state;
}
