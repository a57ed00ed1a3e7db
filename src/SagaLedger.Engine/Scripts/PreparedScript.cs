using SagaLedger.Numscript;

namespace SagaLedger.Engine.Scripts;

/// <summary>
/// A request's script, parsed before its turn and run within it, on available balances. So nothing can move between
/// reading a balance and spending it.
/// </summary>
public sealed class PreparedScript
{
    private readonly ScriptCall call;
    private readonly Script? script;
    private readonly ScriptError? syntaxError;
    private readonly Footprint? fixedFootprint;
    private (ScriptResult? Result, ScriptError? Error) lastRun;

    internal PreparedScript(ScriptCall call)
    {
        this.call = call;
        (script, syntaxError) = ScriptCache.Parse(call.Text);
        if (script is not { ReadsLedgerForVariables: true })
            fixedFootprint = Rehearse(facts: null);
    }

    public static string CodeOf(ScriptError error, ScriptRuntime runtime) => (error.Kind, runtime) switch
    {
        (ScriptErrorKind.MissingFunds, _) or (ScriptErrorKind.NegativeAmount, ScriptRuntime.Machine) =>
            ErrorCodes.InsufficientFund,
        (ScriptErrorKind.UnknownAccount, ScriptRuntime.Machine) => ErrorCodes.NotFound,
        (_, ScriptRuntime.Machine) => ErrorCodes.CompilationFailed,
        (ScriptErrorKind.Syntax, _) => ErrorCodes.InterpreterParse,
        _ => ErrorCodes.InterpreterRuntime,
    };

    /// <summary>Asks for what it will most likely read, so that a whole turn's scripts are loaded at once.</summary>
    internal void Want(Facts facts)
    {
        var (accounts, positions, movements) = fixedFootprint ?? Rehearse(facts);
        facts.Accounts.Want(accounts);
        facts.Positions.Want(positions);
        facts.WantAccountsOf(movements);
    }

    /// <summary>Runs it. The result counts only if this leaves nothing wanted.</summary>
    internal void Run(Facts facts)
    {
        lastRun = script?.Run(call.Variables, new FactsLedger(facts), call.Runtime) ?? (null, syntaxError);
        facts.WantAccountsOf(lastRun.Result?.Movements ?? []);
        facts.Accounts.Want(lastRun.Result?.AccountMetadata.Keys ?? []);
    }

    /// <summary>Hands the request's terms, with the last run's results filled in, to the rules.</summary>
    internal Decision Decide(TransferTerms terms, Func<TransferTerms, Decision> decide)
    {
        var (result, error) = lastRun;
        if (result is null)
            return new Rejection(CodeOf(error!, call.Runtime), error!.ToString());

        if (result.Movements.IsEmpty)
            return new Rejection(ErrorCodes.NoPostings, "The script moves nothing.");

        if (terms.Metadata.Keys.FirstOrDefault(key => result.Metadata.GetValueOrDefault(key, "") != "") is { } both)
            return new Rejection(
                ErrorCodes.MetadataOverride,
                $"The request and the script both set the metadata {UserText.Quote(both)}.");

        var accountMetadata = result.AccountMetadata;
        foreach (var (address, given) in terms.AccountMetadata ?? accountMetadata.Clear())
            accountMetadata = accountMetadata.SetItem(
                address, accountMetadata.GetValueOrDefault(address, Metadata.Empty).With(given));

        var metadata = result.Metadata.With(terms.Metadata);
        return MetadataRules.FindTooManyKeys(metadata.Count) ?? decide(terms with
        {
            Movements = result.Movements,
            Metadata = metadata,
            AccountMetadata = accountMetadata.IsEmpty ? null : accountMetadata,
            Grants = result.Grants.IsEmpty ? null : result.Grants,
            Template = call.Template,
        });
    }

    /// <summary>
    /// What its last run moved or, if that lacked funds, what it would have moved with them. A refusal keeps these, so
    /// that a search by account finds it. An amount that depends on a balance is given as zero.
    /// </summary>
    internal ImmutableArray<Movement> AskedMovements(Facts facts)
    {
        if (lastRun.Error is not { Kind: ScriptErrorKind.MissingFunds })
            return lastRun.Result?.Movements ?? [];

        var known = fixedFootprint is null ? facts : null;
        var (rich, poor) = (MovementsOn(new(known, long.MaxValue)), new StageLedger(known, balance: 0));
        if (rich is not [var first, ..])
            return [];
        if (!rich.SequenceEqual(MovementsOn(new(known, long.MaxValue / 2))))
            rich = [.. rich.Select(leg => leg with { Amount = 0 })];

        // A rich first source pays it all. Only a run without money shows the sources behind it.
        MovementsOn(poor);
        var others = poor.Positions.Except(PositionKey.Of(rich)).OrderBy(key => $"{key}", StringComparer.Ordinal);
        return [.. rich, .. others.Select(source => new Movement(source.Address, first.Destination, source.Asset, 0))];
    }

    private ImmutableArray<Movement> MovementsOn(StageLedger stage) =>
        script?.Run(call.Variables, stage, call.Runtime).Result?.Movements ?? [];

    private Footprint Rehearse(Facts? facts)
    {
        var stage = new StageLedger(facts, long.MaxValue);
        var accounts = script?.FindAccounts(call.Variables, stage, call.Runtime) ?? [];
        var movements = MovementsOn(stage);

        return new(accounts, stage.Positions, movements);
    }

    private sealed record Footprint(
        IReadOnlyCollection<Address> Accounts, HashSet<PositionKey> Positions, ImmutableArray<Movement> Movements);

    /// <summary>What is not loaded reads as empty, and is wanted for the next load.</summary>
    private sealed class FactsLedger(Facts facts) : IScriptLedger
    {
        public Amount BalanceOf(Address account, Asset asset) =>
            facts.Positions.Want(new PositionKey(account, asset))?.Available ?? 0;

        public IEnumerable<Asset> AssetsOf(Address account) => facts.WantAssetsOf(account);

        public Metadata? MetadataOf(Address account) => facts.Accounts.Want(account)?.Account.Metadata;
    }

    /// <summary>Everyone has one balance. With a high one, a script runs to its end and shows what it uses.</summary>
    private sealed class StageLedger(Facts? facts, Amount balance) : IScriptLedger
    {
        public HashSet<PositionKey> Positions { get; } = [];

        public Amount BalanceOf(Address account, Asset asset)
        {
            Positions.Add(new(account, asset));
            return balance;
        }

        public IEnumerable<Asset> AssetsOf(Address account) => [];

        public Metadata? MetadataOf(Address account) => facts?.Accounts.Want(account)?.Account.Metadata;
    }
}
