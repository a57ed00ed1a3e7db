using System.Buffers;
using System.Text;

namespace SagaLedger.Core;

/// <summary>Names the character that spoils a name. Its code point tells look-alikes and blanks apart.</summary>
internal static class StrayCharacter
{
    /// <returns>A clause to append to a message, or nothing if every character is allowed.</returns>
    public static string Clause(string text, SearchValues<char> allowed)
    {
        var index = text.AsSpan().IndexOfAnyExcept(allowed);
        if (index < 0)
            return "";

        Rune.DecodeFromUtf16(text.AsSpan(index), out var stray, out _);
        return $", as it contains {UserText.Quote(stray.ToString())} (U+{stray.Value:X4})";
    }
}
