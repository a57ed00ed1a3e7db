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
    private readonly IReadOnlyCollection<Address>? fixedAccounts;

    internal PreparedScript(ScriptCall call)
    {
        this.call = call;
        (script, syntaxError) = ScriptCache.Parse(call.Text);
        if (script is not { ReadsLedgerForVariables: true })
            fixedAccounts = script?.FindAccounts(call.Variables, new TableLedger(), call.Runtime) ?? [];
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

    internal void Want(Facts facts) =>
        facts.Accounts.Want(
            fixedAccounts ?? script!.FindAccounts(call.Variables, new FactsLedger(facts), call.Runtime));

    /// <summary>Runs the script, and hands the request's terms, with its results filled in, to the rules.</summary>
    internal Decision Decide(TransferTerms terms, LedgerDraft ledger, Func<TransferTerms, Decision> decide)
    {
        var (result, error) = script?.Run(call.Variables, new FactsLedger(ledger.Facts), call.Runtime)
            ?? (null, syntaxError);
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
        });
    }

    /// <summary>An account that is not loaded reads as empty, and is wanted for the next load.</summary>
    private sealed class FactsLedger(Facts facts) : IScriptLedger
    {
        public Amount BalanceOf(Address account, Asset asset) => facts.Accounts.Want(account)?.Available(asset) ?? 0;

        public IEnumerable<Asset> AssetsOf(Address account) => facts.Accounts.Want(account)?.Positions.Keys ?? [];

        public Metadata? MetadataOf(Address account) => facts.Accounts.Want(account)?.Account.Metadata;
    }
}
