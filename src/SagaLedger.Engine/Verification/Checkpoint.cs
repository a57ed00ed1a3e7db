using System.Globalization;
using System.Security.Cryptography;

namespace SagaLedger.Engine.Verification;

/// <summary>
/// A log entry's id and hash. Each hash covers the one before, so a checkpoint that is kept outside the database
/// vouches for all history up to its entry.
/// </summary>
/// <param name="Hash">In base64.</param>
public sealed record Checkpoint(long LogId, string Hash)
{
    /// <summary>Reads <c>LOG_ID:HASH</c>.</summary>
    public static Checkpoint? TryParse(string text)
    {
        if (text.Split(':') is not [var id, var base64]
            || !long.TryParse(id, NumberStyles.None, CultureInfo.InvariantCulture, out var logId))
            return null;

        var hash = new byte[SHA256.HashSizeInBytes];
        return Convert.TryFromBase64String(base64, hash, out var length) && length == hash.Length
            ? Of(logId, hash)
            : null;
    }

    public static Checkpoint Of(long logId, byte[] hash) => new(logId, Convert.ToBase64String(hash));

    public override string ToString() => $"{LogId}:{Hash}";
}
