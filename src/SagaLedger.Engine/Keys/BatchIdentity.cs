using System.Security.Cryptography;
using System.Text;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Keys;

/// <summary>What tells a batch that comes again from another batch. It goes with every part of the batch.</summary>
/// <param name="Key">Null for a message that has neither an id nor a message id.</param>
/// <param name="Fingerprint">Of the whole list: each write's place, id and content.</param>
/// <param name="HasUnnamed">Whether some write has no id of its own, and so relies on the key.</param>
/// <param name="SharesKey">
/// Whether the same text may also be a transfer's id: it is a message id, or the batch itself names such a transfer.
/// </param>
public sealed record BatchIdentity(string? Key, Guid Fingerprint, bool HasUnnamed, bool SharesKey)
{
    public bool IsMessageId { get; init; }

    /// <summary>
    /// Set for an atomic batch that came as a message. Its refusal leaves its ids free, so the message keeps that
    /// refusal, or a redelivery could commit what was announced as refused.
    /// </summary>
    public CommandId? Message { get; init; }

    public bool IsRedelivered { get; init; }

    /// <summary>The log key that stands for the batch's key where that is shared.</summary>
    internal string Alias =>
        field ??= $"batch/{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{Key}")), 0, 20)}";

    public static BatchIdentity Of(string? key, bool isMessageId, IEnumerable<Write> writes)
    {
        using var list = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (hasUnnamed, sharesKey) = (false, isMessageId);
        foreach (var write in writes)
        {
            list.AppendData(Encoding.UTF8.GetBytes($"{write.Place}\0{write.Key}\0{write.Fingerprint:N}\0"));
            hasUnnamed |= write.IsUnnamed;
            sharesKey |= key == write.Key || key == (write.Request as SettleHold)?.TransferId
                || key == (write.Request as NewTransfer)?.Terms.RefundOf;
        }

        var fingerprint = new Guid(list.GetHashAndReset().AsSpan(0, 16), bigEndian: true);
        return new(key, fingerprint, hasUnnamed, sharesKey) { IsMessageId = isMessageId };
    }
}
