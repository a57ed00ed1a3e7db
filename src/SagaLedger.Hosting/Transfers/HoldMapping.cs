using System.Numerics;

namespace SagaLedger.Hosting.Transfers;

/// <summary>Reads the requests to an open hold.</summary>
internal static class HoldMapping
{
    private const long LongestHoldSeconds = 100L * 365 * 24 * 60 * 60;

    public static CaptureHold ToCapture(string? id, Client.CaptureRequest body) =>
        body is { Final: false, CaptureId: null }
        ? throw new InvalidInputException("captureId", "is required when final is false, so that a retry captures once")
        : new(
            CheckId(id),
            TransferMapping.ParseAmounts(body.Amounts, "void a hold to capture nothing"),
            CaptureId: body.CaptureId is null ? null : CheckId(body.CaptureId, "captureId"),
            KeepsRest: body.Final is false,
            Metadata: body.Metadata is { Count: > 0 } ? Metadata.Parse(body.Metadata, "metadata") : null)
        { IfUnchanged = ToFigures(body.IfUnchanged) };

    /// <returns>With an empty id if it has none of its own. The dispatcher then gives it one.</returns>
    public static AdjustHold ToAdjustment(string? id, Client.AdjustRequest body) =>
        body is { Amounts: null, ExpiresInSeconds: null }
            ? throw new InvalidInputException("give amounts, expiresInSeconds, or both")
            : new(
                CheckId(id),
                body.AdjustmentId is null ? "" : CheckId(body.AdjustmentId, "adjustmentId"),
                TransferMapping.ParseAmounts(body.Amounts, "void a hold to release it"),
                CheckSeconds(body.ExpiresInSeconds))
            { IfUnchanged = ToFigures(body.IfUnchanged) };

    public static TransferFigures? ToFigures(Client.TransferFigures? seen)
    {
        return seen switch
        {
            null => null,
            { RemainingAmounts: null, CapturedAmounts: null, RefundedAmounts: null } =>
                throw new InvalidInputException(
                    "ifUnchanged", "give remainingAmounts, capturedAmounts or refundedAmounts"),
            _ => new(
                Parse(seen.RemainingAmounts, "ifUnchanged.remainingAmounts"),
                Parse(seen.CapturedAmounts, "ifUnchanged.capturedAmounts"),
                Parse(seen.RefundedAmounts, "ifUnchanged.refundedAmounts")),
        };

        static ImmutableArray<Amount>? Parse(IReadOnlyList<BigInteger>? amounts, string field) =>
            amounts is null ? null
            : amounts.Count > Limits.Movements ? throw new InvalidInputException(field, "needs one per movement")
            : [.. amounts.Select((amount, index) => Amount.Parse(amount, $"{field}[{index}]"))];
    }

    public static string CheckId(string? id, string field = "id") =>
        UserText.CheckId(id ?? throw new InvalidInputException(field, "is required"), field);

    public static long? CheckSeconds(long? seconds, string owner = "") =>
        seconds is null or (> 0 and <= LongestHoldSeconds)
        ? seconds
        : throw new InvalidInputException(
            $"{owner}expiresInSeconds", $"must be from 1 to {LongestHoldSeconds.Grouped()} (100 years)");
}
