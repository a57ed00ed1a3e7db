namespace SagaLedger.Core.Accounts;

/// <summary>Decides requests that append an account version or define a book.</summary>
public static class AccountRules
{
    /// <param name="defaults">The metadata that a chart of accounts gives it.</param>
    public static Decision Open(OpenAccount request, LedgerDraft ledger, Metadata? defaults = null)
    {
        if (ledger.Facts.Accounts[request.Address] is not null)
            return new Rejection(ErrorCodes.AccountExists, $"Account {request.Address} exists already.");

        if (ledger.FindBook(request.Book) is not { } book)
            return Book.Unknown(request.Book!);

        var blank = Account.Implicit(ledger.Head.LastAccountId + 1, request.Address) with
        {
            Book = book.Name,
            Metadata = defaults ?? Metadata.Empty,
        };
        var start = request.Address == Address.World ? blank : blank with { Policy = Policy.NoOverdraft };
        return Apply(request.Settings, start, positions: [], ledger.NextDate);
    }

    public static Decision Change(ChangeAccount request, LedgerDraft ledger)
    {
        if (ledger.Facts.Accounts[request.Address] is not { Account: var account })
            return new Rejection(ErrorCodes.NotFound, $"Account {request.Address} does not exist.");

        if (request.IfVersion is { } expected && expected != account.Version)
        {
            return new Rejection(
                ErrorCodes.PreconditionFailed,
                $"Account {account.Address} is at version {account.Version}, not {expected}.");
        }

        if (account.IsClosed)
            return Closed(account.Address);

        var next = account with { Version = account.Version + 1 };
        var positions = request.ReadsPositions ? ledger.Facts.PositionsOf(account.Address) : [];
        return request.Action switch
        {
            AccountAction.Update => Apply(request.Settings!, next, positions, ledger.NextDate),
            AccountAction.Freeze => new AccountChanged(next with { Flags = next.Flags | AccountFlags.Frozen }),
            AccountAction.Unfreeze when !account.IsFrozen =>
                new Rejection(ErrorCodes.AccountNotFrozen, $"Account {account.Address} is not frozen."),
            AccountAction.Unfreeze => new AccountChanged(next with { Flags = next.Flags & ~AccountFlags.Frozen }),
            _ => Close(next, positions),
        };
    }

    public static Rejection Closed(Address address) => new(ErrorCodes.AccountClosed, $"Account {address} is closed.");

    /// <summary>Whether Formance's calls may merge this metadata into an account, which may not exist yet.</summary>
    public static Rejection? FindMetadataRejection(Account? account, Metadata added) => account switch
    {
        null => null,
        { IsClosed: true } => Closed(account.Address),
        _ => MetadataRules.FindTooManyKeys(account.WithMetadata(added).MetadataKeyCount),
    };

    private static Decision Close(Account next, IEnumerable<Position> positions)
    {
        var live = positions.Where(position => position.HasLivePostings);
        if (live.MinBy(position => position.Id) is { } position)
        {
            return new Rejection(
                ErrorCodes.AccountNotEmpty,
                $"Account {next.Address} has {position.Available} {position.Asset} available and "
                + $"{position.Held} held.");
        }

        return new AccountChanged(next with { Flags = next.Flags | AccountFlags.Closed });
    }

    private static Decision Apply(
        AccountSettings settings, Account start, IEnumerable<Position> positions, DateTime now)
    {
        var next = settings.ApplyTo(start, now);
        if (next.Address == Address.World && next.Policy != Policy.External)
            return new Rejection(ErrorCodes.PolicyConflict, "The account world is always an ExternalAccount.");

        var debt = positions.Where(position => position.Available.IsNegative).MinBy(p => p.Id);
        if (next.Policy.Type == PolicyType.NoOverdraft && debt is not null)
        {
            return new Rejection(
                ErrorCodes.PolicyConflict,
                $"Account {next.Address} owes {-debt.Available} {debt.Asset}, so it cannot be NoOverdraft.");
        }

        return MetadataRules.FindTooManyKeys(next.MetadataKeyCount) ?? FindBadLimit(settings, next)
            ?? (Decision)new AccountChanged(next);
    }

    private static Rejection? FindBadLimit(AccountSettings settings, Account next)
    {
        if (next.Limits?.All.Length > Limits.AccountLimits)
            return new(ErrorCodes.Validation, $"limits: an account may have at most {Limits.AccountLimits} of its own");

        return settings.Limits?.FirstOrDefault(limit => next.Assets?.Only.Contains(limit.Asset) is false) is { } idle
            ? new(
                ErrorCodes.Validation,
                $"limits.{idle.Name}.asset: could never apply, since the account does not move {idle.Asset}")
            : null;
    }
}
