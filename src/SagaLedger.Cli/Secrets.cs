using System.Text.RegularExpressions;

namespace SagaLedger.Cli;

internal static partial class Secrets
{
    /// <summary>The parser repeats what it does not understand, which after a mistyped flag may be a secret.</summary>
    public static string Hide(string message) => Secret().Replace(message, "***");

    [GeneratedRegex(@"(?<=://).*(?=@)|(?<=password=)[^&\s']+|[^\s',=]+(?=:(read|write)\b)")]
    private static partial Regex Secret();
}
