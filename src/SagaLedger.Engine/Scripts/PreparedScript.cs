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
        var (accounts, positions) = fixedFootprint ?? Rehearse(facts);
        facts.Accounts.Want(accounts);
        facts.Positions.Want(positions);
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

    private Footprint Rehearse(Facts? facts)
    {
        var stage = new RichLedger(facts);
        var accounts = script?.FindAccounts(call.Variables, stage, call.Runtime) ?? [];
        foreach (var movement in script?.Run(call.Variables, stage, call.Runtime).Result?.Movements ?? [])
            stage.Positions.UnionWith(
                [new(movement.Source, movement.Asset), new(movement.Destination, movement.Asset)]);

        return new(accounts, stage.Positions);
    }

    private sealed record Footprint(IReadOnlyCollection<Address> Accounts, HashSet<PositionKey> Positions);

    /// <summary>What is not loaded reads as empty, and is wanted for the next load.</summary>
    private sealed class FactsLedger(Facts facts) : IScriptLedger
    {
        public Amount BalanceOf(Address account, Asset asset) =>
            facts.Positions.Want(new PositionKey(account, asset))?.Available ?? 0;

        public IEnumerable<Asset> AssetsOf(Address account) => facts.WantAssetsOf(account);

        public Metadata? MetadataOf(Address account) => facts.Accounts.Want(account)?.Account.Metadata;
    }

    /// <summary>Everyone can pay, so a script runs to its end and shows which positions it uses.</summary>
    private sealed class RichLedger(Facts? facts) : IScriptLedger
    {
        public HashSet<PositionKey> Positions { get; } = [];

        public Amount BalanceOf(Address account, Asset asset)
        {
            Positions.Add(new(account, asset));
            return long.MaxValue;
        }

        public IEnumerable<Asset> AssetsOf(Address account) => [];

        public Metadata? MetadataOf(Address account) => facts?.Accounts.Want(account)?.Account.Metadata;
    }
}
