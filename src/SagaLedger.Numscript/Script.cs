using System.Text;
using SagaLedger.Numscript.Evaluation;
using SagaLedger.Numscript.Syntax;

namespace SagaLedger.Numscript;

/// <summary>What a script may read. An account that does not exist has no balances and no metadata.</summary>
public interface IScriptLedger
{
    Amount BalanceOf(Address account, Asset asset);

    IEnumerable<Asset> AssetsOf(Address account);

    /// <returns>Null if there is no such account.</returns>
    Metadata? MetadataOf(Address account);
}

/// <summary>
/// What a script asks for. A coloured movement has its colour in the asset's name, as in <c>CHF_GOLD/2</c>.
/// </summary>
/// <param name="Grants">The overdrafts that it relies on.</param>
public sealed record ScriptResult(
    ImmutableArray<Movement> Movements,
    ImmutableArray<OverdraftGrant> Grants,
    Metadata Metadata,
    ImmutableSortedDictionary<Address, Metadata> AccountMetadata);

/// <summary>A parsed script. It is immutable, and may be run any number of times, from any thread.</summary>
public sealed class Script
{
    private readonly string source;
    private readonly Program program;

    private Script(string source, Program program) => (this.source, this.program) = (source, program);

    /// <summary>Names that will fail if they are reached: unknown variables, functions, types and features.</summary>
    public IEnumerable<ScriptError> Doubts => program.Doubts.Select(doubt => doubt.Locate(source));

    /// <summary>Whether the ledger's contents can change which accounts it names.</summary>
    public bool ReadsLedgerForVariables => program.ReadsLedgerForVariables;

    /// <returns>Exactly one of the two.</returns>
    public static (Script? Script, ScriptError? Error) Parse(string source)
    {
        try
        {
            if (Encoding.UTF8.GetByteCount(source) > Limits.ScriptBytes)
                throw ScriptFault.Syntax(0, $"the script is larger than the limit of {Limits.ScriptBytes >> 10} KiB");

            return (new(source, new Parser(source).ParseProgram()), null);
        }
        catch (ScriptFault fault)
        {
            return (null, fault.Locate(source));
        }
    }

    /// <summary>
    /// Every account that running it could read or name. If <see cref="ReadsLedgerForVariables"/>, ask again once
    /// those that it read from the ledger are known.
    /// </summary>
    public IReadOnlyCollection<Address> FindAccounts(Metadata variables, IScriptLedger ledger, ScriptRuntime runtime) =>
        new Expressions(new Workspace(ledger), runtime).FindAccounts(program, variables);

    /// <returns>Exactly one of the two.</returns>
    public (ScriptResult? Result, ScriptError? Error) Run(
        Metadata variables, IScriptLedger ledger, ScriptRuntime runtime)
    {
        try
        {
            return (new Evaluator(ledger, runtime).Run(program, variables), null);
        }
        catch (ScriptFault fault)
        {
            return (null, fault.Locate(source));
        }
    }
}
