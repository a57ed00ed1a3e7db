using System.Buffers;
using System.Text;

namespace SagaLedger.Core;

/// <summary>Rules for free text that callers supply.</summary>
public static class UserText
{
    /// <summary>Orders as UTF-8 bytes do. UTF-16 order differs, since it puts surrogates below U+E000.</summary>
    public static Comparer<string> Utf8Order { get; } = Comparer<string>.Create(CompareAsUtf8);

    /// <summary>Returns text that PostgreSQL can store, within a size.</summary>
    public static string Check(string? text, string field, int maxBytes)
    {
        if (text is null)
            throw new InvalidInputException(field, "is required");
        if (text.Contains('\0'))
            throw new InvalidInputException(field, "must not contain the NUL character (\\u0000)");

        if (!IsWellFormed(text))
            throw new InvalidInputException(field, "must not contain half of a surrogate pair");

        if (Encoding.UTF8.GetByteCount(text) > maxBytes)
            throw new InvalidInputException(field, $"is longer than the limit of {maxBytes.Grouped()} bytes");

        return text;
    }

    /// <summary>Returns a transfer id or idempotency key.</summary>
    public static string CheckId(string id, string field)
    {
        if (id.Length == 0)
            throw new InvalidInputException(field, "must not be empty");

        if (id.Length > Limits.IdCharacters && id.EnumerateRunes().Count() > Limits.IdCharacters)
            throw new InvalidInputException(field, $"is longer than the limit of {Limits.IdCharacters} characters");

        return Check(id, field, int.MaxValue);
    }

    /// <summary>Refuses the two names that clients and servers take for steps in a path, even when escaped.</summary>
    public static Rejection? FindUnreachable(string? name, string field) => name is "." or ".."
        ? new(ErrorCodes.Validation, $"{field}: must not be {Quote(name)}, since no URL could name it")
        : null;

    /// <summary>A blank reason is no reason.</summary>
    public static string? CheckReason(string? reason) =>
        string.IsNullOrWhiteSpace(reason) ? null : Check(reason, "reason", Limits.ReasonBytes);

    /// <summary>An empty reference is no reference.</summary>
    public static string? CheckReference(string? reference) =>
        string.IsNullOrEmpty(reference) ? null : Check(reference, "reference", Limits.ReferenceBytes);

    /// <summary>Quotes the start of a bad value, fit to appear in a message that may itself be stored.</summary>
    public static string Quote(string text)
    {
        const int shown = 64;
        var quoted = new StringBuilder("\"");
        foreach (var rune in text.EnumerateRunes().Take(shown))
            quoted.Append(Rune.IsControl(rune) ? $"\\u{rune.Value:x4}" : rune.ToString());

        return quoted.Append(text.EnumerateRunes().Skip(shown).Any() ? "…\"" : "\"").ToString();
    }

    private static bool IsWellFormed(ReadOnlySpan<char> text)
    {
        while (text.IndexOfAnyInRange('\uD800', '\uDFFF') is >= 0 and var surrogate)
        {
            if (Rune.DecodeFromUtf16(text[surrogate..], out _, out var length) != OperationStatus.Done)
                return false;

            text = text[(surrogate + length)..];
        }

        return true;
    }

    private static int CompareAsUtf8(string left, string right)
    {
        var common = left.AsSpan().CommonPrefixLength(right);
        if (common == left.Length || common == right.Length)
            return left.Length - right.Length;

        return Rank(left[common]) - Rank(right[common]);

        static int Rank(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
    }
}
