using System.Text.Json;

namespace SagaLedger.Core;

/// <summary>Says why a text is not JSON, to someone who wrote the text and has never heard of our parser.</summary>
public static class JsonSyntax
{
    private const string EndsEarly = "it ends too early; a closing quote, bracket or brace is missing";
    private const string BadEscape = @"a backslash in a string must begin an escape; write \\ for a backslash itself";
    private const string BadNumber = "a number is written as 1250 or 12.5, with no leading zero, grouping or unit";

    // The parser tells its faults apart only by their wording. The first match wins.
    private static readonly (string Sign, string Advice)[] Mistakes =
    [
        ("invalid JSON literal", "text needs double quotes; only true, false and null go without"),
        ("trailing comma", "remove the trailing comma before the closing bracket or brace"),
        ("does not contain any JSON", "it is empty"),
        ("reached end of data", EndsEarly),
        ("Expected depth to be zero", EndsEarly),
        ("escapable character", BadEscape),
        ("hex digit", BadEscape),
        ("within a JSON string", @"a string cannot hold a line break or a tab; write \n or \t, or close the quote"),
        ("'/' is", "JSON has no comments"),
        ("'#' is", "JSON has no comments"),
        ("''' is", "names and strings take double quotes, not single ones"),
        ("'0x", "this character belongs only in a string; look for a curly quote or an unusual space"),
        ("leading zero", BadNumber),
        ("a number", BadNumber),
        ("start of a property name", "expected a member's name in double quotes"),
        ("after a property name", "expected a colon after the member's name"),
        ("after a single JSON value", "there is more text after the end of the JSON"),
        ("after a value", "expected a comma, or a closing bracket or brace"),
        ("matching open", "this bracket or brace does not match the one that is open"),
    ];

    public static string Explain(JsonException fault)
    {
        // A serializer appends the path, which is the caller's text and could resemble a sign.
        var said = fault.Message.Split(" Path: ", 2)[0];
        if (said.StartsWith("The maximum configured depth", StringComparison.Ordinal))
            return $"the JSON is nested deeper than the limit of {Limits.Nesting}";

        var advice = Array.Find(Mistakes, mistake => said.Contains(mistake.Sign, StringComparison.Ordinal)).Advice
            ?? "expected a value: a string in double quotes, a number, true, false, null, an object or an array";
        return $"not valid JSON at line {fault.LineNumber + 1}, column {fault.BytePositionInLine + 1}: {advice}";
    }
}
