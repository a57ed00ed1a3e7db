using System.Text.Json;
using SagaLedger.Engine.Scripts;

namespace SagaLedger.Hosting.Transfers;

/// <summary>
/// Reads a script and its variables from any kind of request. Bad syntax is refused here, before the writer.
/// </summary>
internal static class ScriptMapping
{
    /// <param name="syntaxCode">The error code for bad syntax; by default, the runtime's own.</param>
    public static ScriptCall Parse(
        string? text,
        IReadOnlyDictionary<string, JsonElement>? variables,
        ScriptRuntime runtime,
        string? syntaxCode = null)
    {
        UserText.Check(
            text ?? throw new InvalidInputException("script.plain", "is required"), "script.plain", Limits.ScriptBytes);
        if (ScriptCache.Parse(text).Error is { } error)
            throw new InvalidInputException("script", error.ToString())
            {
                Code = syntaxCode ?? PreparedScript.CodeOf(error, runtime),
            };

        return new(text, ParseVariables(variables), runtime);
    }

    public static ScriptCall ParseTemplate(
        string name, string? text, IReadOnlyDictionary<string, JsonElement>? variables) =>
        string.IsNullOrEmpty(text)
            ? new("", ParseVariables(variables), Template: UserText.CheckId(name, "script.template"))
            : throw new InvalidInputException("script.template", "takes the place of script.plain; give one of them");

    public static void CheckSyntax(string text, string field)
    {
        if (ScriptCache.Parse(UserText.Check(text, field, Limits.ScriptBytes)).Error is { } error)
            throw new InvalidInputException(field, error.ToString());
    }

    private static Metadata ParseVariables(IReadOnlyDictionary<string, JsonElement>? variables) =>
        variables is null ? Metadata.Empty : Metadata.From(variables.Select(ParseVariable));

    // Variables are stored in the form of metadata, but only the size of the request bounds them.
    private static KeyValuePair<string, string> ParseVariable(KeyValuePair<string, JsonElement> variable)
    {
        var field = $"script.vars[{UserText.Quote(variable.Key)}]";
        return new(
            UserText.Check(variable.Key, field, int.MaxValue),
            UserText.Check(TextOf(variable.Value), field, int.MaxValue));
    }

    // A number is taken as it is written, never through a double.
    private static string TextOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => JsonInput.Parse(value, ApiJson.Default.String)!,
        JsonValueKind.Object when JsonInput.FindMember(value, "asset") is { } asset
            && JsonInput.FindMember(value, "amount") is { } amount =>
            $"{TextOf(asset)} {TextOf(amount)}",
        _ => value.GetRawText(),
    };
}
