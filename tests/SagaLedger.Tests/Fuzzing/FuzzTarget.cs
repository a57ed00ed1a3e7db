using System.Text;

namespace SagaLedger.Tests.Fuzzing;

/// <summary>One parser, with valid inputs to mutate and inputs that were made to cost it dearly.</summary>
internal abstract class FuzzTarget
{
    /// <summary>Inputs that it accepts.</summary>
    public abstract string[] Samples { get; }

    /// <summary>Words of its language that the samples lack, with a space between them.</summary>
    public abstract string Words { get; }

    /// <summary>Whether each line of a sample is JSON, so that a mutation can keep it well-formed.</summary>
    public virtual bool IsJson => false;

    public virtual long AllocationPerByte => 600;

    /// <param name="size">About how many bytes each should have, if the parser admits as many.</param>
    public abstract IEnumerable<string> Costly(int size);

    /// <summary>Parses the input, and checks what must hold of any result.</summary>
    /// <returns>The refusal, unless that is thrown as bad input. Null if the input is accepted.</returns>
    public abstract string? Parse(byte[] input);

    protected static string Fill(string part, int size) =>
        new StringBuilder().Insert(0, part, size / part.Length).ToString();

    protected static string Fill(Func<int, string> part, int size)
    {
        var text = new StringBuilder();
        for (var number = 1; text.Length < size; number++)
            text.Append(part(number));

        return text.ToString();
    }

    protected static string Nest(string open, string inner, string close, int depth) =>
        Fill(open, depth * open.Length) + inner + Fill(close, depth * close.Length);

    protected static string[] OneLineEach(params string[] samples) =>
        Array.ConvertAll(samples, sample => sample.Replace('\n', ' '));
}
