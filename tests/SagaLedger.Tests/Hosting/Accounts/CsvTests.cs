using System.Text;
using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Tests.Hosting.Accounts;

public class CsvTests
{
    [Theory]
    [InlineData(null, "")]
    [InlineData("", "")]
    [InlineData("rent", "\"rent\"")]
    [InlineData(" é, \"b\"\r\nc ", "\" é, \"\"b\"\"\r\nc \"")]
    [InlineData("=1+1", "\"'=1+1\"")]
    [InlineData("  @a", "\"'  @a\"")]
    [InlineData("\ta", "\"'\ta\"")]
    [InlineData("＝1", "\"'＝1\"")]
    public async Task Text_is_quoted_and_never_a_formula_and_a_number_stays_bare(string? text, string written)
    {
        using var output = new MemoryStream();
        CsvCell[][] rows = [[Csv.Text(text), "-12.50"]];

        await Csv.WriteAsync(output, "the text,amount", rows.ToAsyncEnumerable());

        Assert.Equal($"\uFEFFthe text,amount\r\n{written},-12.50\r\n", Encoding.UTF8.GetString(output.ToArray()));
    }

    // Kestrel refuses a synchronous write, so even a row that is larger than every buffer must not cause one.
    [Fact]
    public async Task A_very_long_row_is_written_asynchronously()
    {
        using var output = new AsynchronousStream();
        var text = new string('é', 1 << 20);
        CsvCell[][] rows = [[Csv.Text(text), Csv.Text(text)]];

        await Csv.WriteAsync(output, "a,b", rows.ToAsyncEnumerable());

        Assert.Equal($"\uFEFFa,b\r\n\"{text}\",\"{text}\"\r\n", Encoding.UTF8.GetString(output.ToArray()));
    }

    private sealed class AsynchronousStream : MemoryStream
    {
        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            base.Write(buffer.ToArray(), 0, buffer.Length);
            return default;
        }
    }
}
