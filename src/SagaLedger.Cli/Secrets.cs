using System.Text.RegularExpressions;

namespace SagaLedger.Cli;

internal static partial class Secrets
{
    private const string UriCredentials = "(?<=://).*(?=@)";
    private const string Password = @"(?<=password=)[^&\s']+";

    // A key may hold any character, so all goes from the parser's opening quote, or a flag's "=", to the last scope.
    private const string ApiKeys = @"(?<='--[\w-]+=|'(?!--[\w-]+=))(?s:.+)(?=:(read|write)\b)";

    /// <summary>The parser repeats what it does not understand, which after a mistyped flag may be a secret.</summary>
    public static string Hide(string message) => Secret().Replace(message, "***");

    [GeneratedRegex($"{ApiKeys}|{UriCredentials}|{Password}")]
    private static partial Regex Secret();
}
