using System.Globalization;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Hosting.Accounts;

/// <summary>What a trial balance's cursor carries: a row, the first page's moment, and that page's totals.</summary>
/// <param name="Totals">Null if they were too long for a URL, and must be summed again.</param>
internal sealed record TrialBalancePlace(PageEdge Edge, LedgerMoment Moment, IReadOnlyList<PeriodFigures>? Totals)
{
    private const int LongestTotals = 1_500;

    public static TrialBalancePlace Read(PageEdge carried) =>
        carried.Key is [{ } account, { } asset, var log, var transaction, { Length: <= LongestTotals } totals]
            ? new(
                carried with { Key = [account, asset] },
                new(ReadId(log), ReadId(transaction)),
                totals == "" ? null : [.. totals.Split(';').Select(ReadTotal)])
            : throw Foreign();

    public PageEdge Write()
    {
        var totals = string.Join(
            ';', Totals?.Select(total => $"{total.Asset},{total.Opening},{total.Debits},{total.Credits}") ?? []);
        return Edge with
        {
            Key =
            [
                .. Edge.Key,
                Moment.LastLog.ToString(CultureInfo.InvariantCulture),
                Moment.LastTransaction.ToString(CultureInfo.InvariantCulture),
                totals.Length <= LongestTotals ? totals : "",
            ],
        };
    }

    private static PeriodFigures ReadTotal(string text) =>
        text.Split(',') is [var asset, var opening, var debits, var credits]
            ? new(Asset.Parse(asset, "cursor"), ReadAmount(opening), ReadAmount(debits), ReadAmount(credits))
            : throw Foreign();

    private static Amount ReadAmount(string? text) => Amount.TryParse(text) ?? throw Foreign();

    private static long ReadId(string? text) => ReadAmount(text).AsInt64() ?? throw Foreign();

    private static InvalidInputException Foreign() => new("cursor", "is not one that this list gave");
}
