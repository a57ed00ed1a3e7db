using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Input;

/// <summary>Our own periods, whose start is inclusive and whose end is not, so that months tile.</summary>
internal static class Periods
{
    public static Period Between(DateTimeOffset? from, DateTimeOffset? to)
    {
        var (start, end) = (TransferMapping.ParseTimestamp(from), TransferMapping.ParseTimestamp(to));
        return start > end
            ? throw new InvalidInputException("from", "must not be after to")
            : new(start, end?.AddMicroseconds(-1));
    }

    /// <summary>A bare date is its midnight in UTC.</summary>
    public static DateTimeOffset? ParseBound(string? text, string field) => string.IsNullOrEmpty(text)
        ? null
        : Timestamps.TryParse($"{text}T00:00:00Z") ?? Timestamps.ParseFromQuery(text, field);
}
