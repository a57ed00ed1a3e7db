using System.Text.RegularExpressions;
using Npgsql;

namespace SagaLedger.Tests.Docs;

/// <summary>
/// Runs a page's examples from top to bottom. A block marked with a file name is saved, a <c>curl</c>, <c>script</c>,
/// <c>tables</c> or SQL block is run, and a block marked <c>output</c> is what the one before it must print.
/// </summary>
public sealed partial class ManualTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/accounting.md")]
    [InlineData("docs/events.md")]
    [InlineData("docs/formance.md")]
    [InlineData("docs/numscript.md")]
    [InlineData("docs/payments.md")]
    [InlineData("docs/reading.md")]
    [InlineData("docs/schemas.md")]
    [InlineData("docs/sql.md")]
    public async Task Examples_print_what_the_page_says(string page)
    {
        await using var node = await Node.StartAsync();
        var (printed, compared) = ("", 0);
        foreach (Match block in Block().Matches(Repository.Read(page)))
        {
            var (language, mark, text) = (block.Groups[1].Value, block.Groups[2].Value, block.Groups[3].Value);
            if (mark != "output")
            {
                Assert.DoesNotMatch("ERROR:|errorCode", printed);
                printed = mark != "" ? Save(mark, text) : await RunAsync(node, language, text);
                continue;
            }

            if (language == "json")
                AssertHas(JsonNode.Parse(text), JsonNode.Parse(printed.Trim().Split('\n')[^1]));
            else
                Assert.Equal(text.Trim(), printed.Trim());

            (printed, compared) = ("", compared + 1);
        }

        Assert.NotEqual(0, compared);
    }

    [Fact]
    public void Every_link_leads_to_a_file()
    {
        string[] folders = ["docs", "adr", "examples"];
        var pages = folders.SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.md"));

        Assert.All(pages.Append(Repository.PathOf("README.md")), page => Assert.All(
            Link().Matches(File.ReadAllText(page)),
            link => Assert.True(
                Path.Exists(Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)), link.Value)));
    }

    // A page shows the members that matter.
    private static void AssertHas(JsonNode? expected, JsonNode? actual)
    {
        if (expected is JsonObject members && actual is JsonObject)
            Assert.All(members, member => AssertHas(member.Value, actual[member.Key]));
        else
            AssertJson(expected!.ToJsonString(), actual);
    }

    private static async Task<string> QueryAsync(Node node, string sql)
    {
        try
        {
            return string.Join('\n', await Database.QueryAsync(node.PostgresUri, sql)).Replace("|", " | ");
        }
        catch (PostgresException refused)
        {
            return $"ERROR: {refused.MessageText}";
        }
    }

    private string Save(string name, string text)
    {
        scratch.Write(name, text);
        return "";
    }

    private async Task<string> RunAsync(Node node, string language, string text)
    {
        if (language == "sql")
            return await QueryAsync(node, text.Replace("analyst", $"r{Path.GetFileName(scratch.Folder)[^6..]}"));

        if (language != "sh" || !Runnable().IsMatch(text))
            return "";

        var script = $$"""
            curl() { command curl --silent --write-out '\n' "$@"; }
            sagaledger() { dotnet '{{Repository.Built("SagaLedger.Cli", "sagaledger")}}' "$@" 2>&1; }
            {{text.Replace("localhost:3068", node.Api.Address.Authority)}}
            """;
        Dictionary<string, string> variables = new() { ["POSTGRES_URI"] = node.PostgresUri };
        var finished = await Child.RunAsync("bash", ["-c", script], variables, scratch.Folder);
        return finished.Output + finished.Errors;
    }

    [GeneratedRegex(@"^```(\w+) ?(\S*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex("^(curl|sagaledger (script|tables))")]
    private static partial Regex Runnable();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();
}
