namespace SagaLedger.Core.Ledgers;

/// <summary>What one log entry does to accounts. An entry that changes no field appends no version.</summary>
internal readonly struct AccountProjection(LedgerDraft ledger, LogEntry log)
{
    /// <summary>Notes a use of an account, creating it if need be, and merges metadata into it.</summary>
    public void Touch(Address address, DateTime usedAt, Metadata? metadata)
    {
        if (ledger.Facts.Accounts[address] is not { } state)
        {
            var created = Account.Implicit(ledger.Head.LastAccountId + 1, address).WithMetadata(DefaultsOf(address));
            AppendVersion(created.WithMetadata(metadata ?? Metadata.Empty), usedAt);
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

    private Metadata DefaultsOf(Address address) =>
        log.SchemaVersion is { } version && log.Id > ledger.Head.LastFormat1LogId
        ? ledger.Facts.Schemas[version]?.Chart.Find(address)?.Defaults ?? Metadata.Empty
        : Metadata.Empty;

    private void AppendIfChanged(Account current, Account changed)
    {
        if (changed != current)
            AppendVersion(changed with { Version = current.Version + 1 }, log.Date);
    }

    private void Replace(AccountState state) =>
        ledger.Facts.Accounts[state.Account.Address] = ledger.Changes.Accounts[state.Account.Address] = state;
}
