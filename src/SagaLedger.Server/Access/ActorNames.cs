using System.Security.Cryptography;
using System.Text;

namespace SagaLedger.Server.Access;

/// <summary>An actor's name stays in the log for good, so it is short and printable.</summary>
internal static class ActorNames
{
    public const int MostCharacters = 255;

    private const int DigestBytes = 8;

    public static bool IsFit(string name)
    {
        foreach (var rune in name.EnumerateRunes())
        {
            if (!IsPrintable(rune))
                return false;
        }

        return name.Length is > 0 and <= MostCharacters;
    }

    /// <summary>
    /// The issuer chooses the subject, so one that is unfit is not refused. It is cut, and a digest of the whole keeps
    /// it apart from others that begin alike.
    /// </summary>
    public static string? OfSubject(string? subject)
    {
        if (string.IsNullOrEmpty(subject))
            return null;

        if (IsFit(subject))
            return subject;

        var digest = "~" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(subject)), 0, DigestBytes);
        var start = new StringBuilder();
        foreach (var rune in subject.EnumerateRunes().Where(IsPrintable))
        {
            if (start.Length + rune.Utf16SequenceLength + digest.Length > MostCharacters)
                break;

            start.Append(rune.ToString());
        }

        return start.Append(digest).ToString();
    }

    // Half of a surrogate pair is enumerated as the replacement character.
    private static bool IsPrintable(Rune rune) => !Rune.IsControl(rune) && rune != Rune.ReplacementChar;
}
