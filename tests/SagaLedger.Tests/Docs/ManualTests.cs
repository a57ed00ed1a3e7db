using System.Text.RegularExpressions;
using Npgsql;

namespace SagaLedger.Tests.Docs;

/// <summary>
/// Runs the examples of every page that has a block marked <c>output</c>, from top to bottom. A block marked with a
/// file name is saved. A SQL block is run, and so is a shell block that starts with <c>curl</c> or with a
/// <c>sagaledger</c> command that ends by itself. An <c>output</c> block is what the block before it must print.
/// </summary>
public sealed partial class ManualTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    public static TheoryData<string> PagesWithExamples =>
    [
        .. Pages.Where(page => Block().Matches(Repository.Read(page)).Any(block => block.Groups[2].Value == "output")),
    ];

    private static IEnumerable<string> Pages =>
        from folder in (string[])[".", "docs", "adr", "examples", "bench/baseline"]
        from file in Directory.GetFiles(Repository.PathOf(folder), "*.md").Order(StringComparer.Ordinal)
        select Path.GetRelativePath(Repository.Root, file);

    [Theory]
    [MemberData(nameof(PagesWithExamples))]
    public async Task Examples_print_what_the_page_says(string page)
    {
        await using var node = await Node.StartAsync();
        var printed = "";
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

            printed = "";
        }

        Assert.DoesNotMatch("ERROR:|errorCode", printed);
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_to_a_heading_in_it()
    {
        var broken =
            from page in Pages
            from link in Link().Matches(Prose(page))
            let file = link.Groups[1].Value is { Length: > 0 } path
                ? Path.Combine(Path.GetDirectoryName(page)!, path)
                : page
            let anchor = link.Groups[2].Value
            where !Path.Exists(Repository.PathOf(file)) || (anchor != "" && !Anchors(file).Contains(anchor))
            select $"{page}: {link.Value}";

        Assert.True(!broken.Any(), string.Join('\n', broken));
    }

    private static string Prose(string page) => Block().Replace(Repository.Read(page), "");

    // GitHub names a heading by its words in lower case, joined by hyphens.
    private static IEnumerable<string> Anchors(string page) => Heading().Matches(Prose(page))
        .Select(heading => Punctuation().Replace(heading.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant());

    // A page shows the members that matter.
    private static void AssertHas(JsonNode? expected, JsonNode? actual)
    {
        if (expected is JsonObject members && actual is JsonObject)
            Assert.All(members, member => AssertHas(member.Value, actual[member.Key]));
        else if (expected is JsonArray items && actual is JsonArray given && items.Count == given.Count)
            Assert.All(items.Zip(given), pair => AssertHas(pair.First, pair.Second));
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

    [GeneratedRegex("^(curl|sagaledger (?!serve|worker))")]
    private static partial Regex Runnable();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
