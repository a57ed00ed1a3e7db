using System.IO.Compression;
using System.Text;
using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Hosting.Input;

/// <summary>Text as editors, shells and proxies really leave it.</summary>
public class TextInputTests : LedgerTest
{
    private const string Note = "Zoë ½";

    public static TheoryData<string> Forms => ["bom", "utf-16", "utf-16be", "crlf", "blank lines", "gzip"];

    [Theory]
    [MemberData(nameof(Forms))]
    public async Task A_body_and_an_import_read_the_same_however_they_were_saved(string form)
    {
        var body =
            $"{{\"postings\": [{Api.Serialize(Leg("world", "a", 5))}],\n\"metadata\": {{\"note\": \"{Note}\"}}}}\n";
        var created = await Ledger.PostAsync("transactions", Save(body, form));
        (await Ledger.CreateAsync("a", "b", 2)).Expect();
        var (log, copy) = ((await Ledger.PostAsync("logs/export")).Text, await Api.NewLedgerAsync());

        (await copy.PostAsync("logs/import", Save(log, form))).Expect(204);

        Assert.Equal(Note, created.Data["metadata"]!["note"]!.ToString());
        Assert.Equal(log, (await copy.PostAsync("logs/export")).Text);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public async Task A_script_and_a_table_file_read_the_same_however_they_were_saved(string form)
    {
        using var scratch = new Scratch();
        var script = $"// pay\nsend [COIN 3] (source = @world destination = @a)\nset_tx_meta(\"note\", \"{Note}\")";
        var tables = """{"tables": [{"schema": "s",""" + "\n" + """ "name": "zoë", "columns": []}]}""";

        var run = await Child.CliAsync("script", "run", scratch.Write("pay.num", Save(script, form)));
        var sql = await Child.CliAsync("tables", "sql", scratch.Write("tables.json", Save(tables, form)));

        Assert.Equal($"world -> a: COIN 3\nmetadata note = {Note}\n", run.Succeeded().Output);
        Assert.Contains(SagaLedger.Tables.LedgerTables.Parse(tables).ToSql().Trim(), sql.Succeeded().Output);
    }

    [Fact]
    public async Task A_legacy_encoding_is_read_when_it_is_declared_and_named_when_it_is_not()
    {
        var body = Encoding.Latin1.GetBytes($$$"""{"address": "a", "metadata": {"note": "{{{Note}}}"}}""");

        (await Ledger.PostAsync("accounts", body)).Invalid("UTF-8");
        var declared = await Ledger.PostAsync(
            "accounts", body, ("Content-Type", "application/json; charset=iso-8859-1"));

        Assert.Equal(Note, declared.Data["metadata"]!["note"]!.ToString());
    }

    [Fact]
    public async Task A_small_gzip_body_cannot_unpack_past_the_limit() =>
        (await Ledger.PostAsync("accounts", Save(new string(' ', 64 << 20), "gzip"))).Expect(413);

    [Fact]
    public async Task Another_locale_and_time_zone_change_nothing()
    {
        await EveryFeature.WriteAsync(Ledger);
        Dictionary<string, string> abroad = new() { ["TZ"] = "Asia/Kathmandu", ["LC_ALL"] = "tr_TR.UTF-8" };

        await using var other = await NodeProcess.StartAsync(bind =>
            Child.SagaLedger(["serve", "--worker=false", "--bind", bind, "--postgres-uri", Node.PostgresUri], abroad));

        Assert.Equal(
            await EveryFeature.ReadAsync(Ledger), await EveryFeature.ReadAsync(Ledger with { Api = other.Api }));
    }

    private static byte[] Save(string text, string form)
    {
        if (form != "gzip")
        {
            return form switch
            {
                "bom" => [0xEF, 0xBB, 0xBF, .. Encoding.UTF8.GetBytes(text)],
                "utf-16" => [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text)],
                "utf-16be" => [0xFE, 0xFF, .. Encoding.BigEndianUnicode.GetBytes(text)],
                "crlf" => Encoding.UTF8.GetBytes(text.Replace("\n", "\r\n")),
                _ => Encoding.UTF8.GetBytes($"\n{text.Replace("\n", "\n \n")}\n\n"),
            };
        }

        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(text));

        return packed.ToArray();
    }
}
