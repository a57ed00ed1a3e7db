using System.Text.Json;
using System.Text.RegularExpressions;

namespace SagaLedger.Core.Schemas;

/// <summary>A node of a chart of accounts. An address is matched segment by segment, and never backtracks.</summary>
public sealed class Chart
{
    private readonly Dictionary<string, Chart> named = [];
    private readonly Chart? variable;
    private readonly Lazy<Regex?>? pattern;
    private readonly bool isAccount;

    private Chart(JsonElement node, Dictionary<string, Lazy<Regex?>> patterns)
    {
        foreach (var child in node.Members().Where(member => !member.Name.StartsWith('.')))
        {
            if (child.Name.StartsWith('$'))
                variable = new(child.Value, patterns);
            else
                named[child.Name] = new(child.Value, patterns);
        }

        isAccount = (named.Count == 0 && variable is null) || node.Member(".self").IsGiven();
        if (node.Member(".pattern").Text() is { } text && !patterns.TryGetValue(text, out pattern))
            patterns[text] = pattern = new(() => SegmentPattern.TryCompile(text, out _));

        Defaults = Metadata.From(
            from entry in node.Member(".metadata").Members()
            let value = entry.Value.Member("default").Text()
            where value is not null && !$"{entry.Name}{value}".Contains('\0')
            select KeyValuePair.Create(entry.Name, value));
    }

    /// <summary>The metadata that an account gets here, when it is created.</summary>
    public Metadata Defaults { get; }

    public static Chart Read(JsonElement root) => new(root, []);

    /// <returns>The account's node; null if the chart has no such account.</returns>
    public Chart? Find(Address address)
    {
        var node = this;
        foreach (var segment in address.Text.Split(':'))
            node = node?.ChildFor(segment);

        return node is { isAccount: true } ? node : null;
    }

    private Chart? ChildFor(string segment) =>
        named.GetValueOrDefault(segment) ?? (variable?.Admits(segment) is true ? variable : null);

    private bool Admits(string segment) => pattern is null || pattern.Value?.IsMatch(segment) is true;
}
