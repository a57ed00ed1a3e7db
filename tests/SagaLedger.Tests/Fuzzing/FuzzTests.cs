using System.Text;
using SagaLedger.Hosting;

namespace SagaLedger.Tests.Fuzzing;

/// <summary>Any input gives a result or a clear refusal. <c>scripts/fuzz</c> is the long form.</summary>
public class FuzzTests
{
    // Less than a server's threads have, so that recursion without a bound shows here first.
    private const int StackBytes = 512 << 10;

    // All that a parser allocates, garbage included. Work that grows faster than the input passes it.
    private const long BaseAllocation = 48 << 20;
    private const int LongestRefusal = 8_000;

    private static readonly Dictionary<string, Func<FuzzTarget>> Targets = new()
    {
        ["camt"] = () => new CamtTarget(),
        ["mt940"] = () => new Mt940Target(),
        ["bai2"] = () => new Bai2Target(),
        ["csv"] = () => new CsvTarget(),
        ["numscript"] = () => new NumscriptTarget(),
        ["filters"] = () => new FilterTarget(),
        ["charts"] = () => new SchemaTarget(),
        ["commands"] = () => new CommandTarget(),
        ["imports"] = () => new ImportTarget(),
    };

    public static TheoryData<string> Parsers =>
        Environment.GetEnvironmentVariable("SAGALEDGER_FUZZ_PARSER") is { Length: > 0 } only ? [only] : [.. Targets.Keys];

    [Theory]
    [MemberData(nameof(Parsers))]
    public async Task A_mutated_input_gives_a_result_or_a_refusal(string parser)
    {
        var (target, seeds) = (TargetOf(parser), Setting("SAGALEDGER_FUZZ_SEEDS", 600));
        var mutator = new Mutator(target);
        var mutated = Enumerable.Range(1, seeds).Select(seed => ($"seed {seed}", mutator.InputOf(seed)));

        var samples = await TryAsync(target, Numbered("sample", target.Samples));
        var refusals = await TryAsync(target, mutated);

        // Inputs that are nearly all refused would try little but the parser's first check.
        Assert.Equal(default, samples);
        Assert.True(seeds < 100 || (refusals.Count > seeds / 20 && refusals.Count < seeds - (seeds / 20)), $"{refusals}");
        TestContext.Current.TestOutputHelper?.WriteLine($"{parser}: {seeds} inputs, {refusals.Count} refused, no fault");
    }

    [Theory]
    [MemberData(nameof(Parsers))]
    public async Task A_costly_input_takes_bounded_stack_and_memory(string parser)
    {
        var target = TargetOf(parser);
        var inputs = Numbered("costly input", target.Costly(Setting("SAGALEDGER_FUZZ_BYTES", 50_000)));

        Assert.NotEqual(0, (await TryAsync(target, inputs)).Count);
    }

    [Theory]
    [MemberData(nameof(Parsers))]
    public async Task An_input_with_no_text_gives_a_result_or_a_refusal(string parser)
    {
        // Nothing, byte order marks alone, half a character, and gzip that is empty or cut short.
        string[] inputs =
        [
            "", "00", "0A", "EFBBBF", "FFFE", "FEFF", "FFFE0000", "0000FEFF", "FFFE7B", "FFFE7B007D", "1F8B",
            "1F8B0800000000000003", "1F8B080000000000000303000000000000000000",
        ];

        var refusals = await TryAsync(TargetOf(parser), inputs.Select(hex => (hex, Convert.FromHexString(hex))));

        Assert.NotEqual(0, refusals.Count);
    }

    [Theory]
    [InlineData("HOLD_PLACED", "{}")]
    [InlineData("HOLD_PLACED", """{"options":{}}""")]
    [InlineData("TRANSFER_REJECTED", "{}")]
    [InlineData("ACCOUNT_CHANGED", "{}")]
    [InlineData("BOOK_DEFINED", "{}")]
    public void An_imported_entry_that_lacks_a_member_is_refused(string type, string data) => Assert.Contains(
        "its data lacks a member", new ImportTarget().Parse(Encoding.UTF8.GetBytes(ImportTarget.Entry(type, data))));

    private static FuzzTarget TargetOf(string parser) => Targets.TryGetValue(parser, out var create)
        ? create()
        : throw new ArgumentException($"{parser} is not one of {string.Join(", ", Targets.Keys)}");

    private static IEnumerable<(string, byte[])> Numbered(string kind, IEnumerable<string> texts) =>
        texts.Select((text, index) => ($"{kind} {index}", Encoding.UTF8.GetBytes(text)));

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text, provider: null) : usual;

    /// <summary>Fails with the first input of each kind of fault.</summary>
    /// <returns>How many inputs were refused, and the last refusal.</returns>
    private static async Task<(int Count, string? Last)> TryAsync(FuzzTarget target, IEnumerable<(string, byte[])> inputs)
    {
        var (faults, refused) = (new Dictionary<string, string>(), (Count: 0, Last: (string?)null));
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        new Thread(Run, StackBytes) { IsBackground = true }.Start();
        await done.Task;

        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values.Take(10)));
        return refused;

        void Run()
        {
            try
            {
                foreach (var (name, input) in inputs)
                    TryOne(name, input);

                done.SetResult();
            }
            catch (Exception broken)
            {
                done.SetException(broken);
            }
        }

        void TryOne(string name, byte[] input)
        {
            try
            {
                refused = RefusalOf(target, input) is { } refusal ? (refused.Count + 1, refusal) : refused;
            }
            catch (Exception fault)
            {
                var start = Encoding.UTF8.GetString(input.AsSpan(0, Math.Min(input.Length, 1_500)));
                faults.TryAdd($"{fault.StackTrace}", $"{name}: {fault}\nThe input starts: {start}");
            }
        }
    }

    private static string? RefusalOf(FuzzTarget target, byte[] input)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        string? refusal;
        try
        {
            refusal = target.Parse(input);
        }
        catch (Exception bad) when (Fault.Of(bad).Kind == FaultKind.BadInput)
        {
            refusal = bad.Message;
        }

        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.InRange(allocated, 0, BaseAllocation + (target.AllocationPerByte * input.Length));

        // A refusal may be stored, and is shown to a person.
        if (refusal is not null)
            Assert.NotEmpty(UserText.Check(refusal, "the refusal", LongestRefusal));

        return refusal;
    }
}
