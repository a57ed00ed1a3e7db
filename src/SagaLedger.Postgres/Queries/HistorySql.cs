using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>The past of <c>accounts a</c> and <c>positions p</c>, as fragments that several queries share.</summary>
internal sealed class HistorySql(LedgerScope scope)
{
    /// <summary>
    /// A relation with the position's <c>input</c> and <c>output</c>: one row, or none if no entry counts.
    /// </summary>
    public Sql VolumesIn(Period period)
    {
        if (period is { From: null, To: null })
            return $"(select p.input, p.output where p.last_timestamp is not null)";

        Require(scope.Features.MovesHistory, "MOVES_HISTORY");
        var to = period.To ?? Timestamps.Latest;
        var atEnd = UpTo(to, period.ByInsertion);
        if (period.From is not { Ticks: > 0 } from)
            return $"(select input, output from {atEnd} at_end where mark > 0)";

        var atStart = UpTo(from.AddMicroseconds(-1), period.ByInsertion);
        return $"""
            (select at_end.input - at_start.input as input, at_end.output - at_start.output as output
             from {atEnd} at_end, {atStart} at_start
             where at_end.mark > at_start.mark)
            """;
    }

    public void RequireEffectiveVolumes()
    {
        Require(scope.Features.MovesHistory, "MOVES_HISTORY");
        Require(scope.Features.EffectiveVolumes, "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES");
    }

    public Sql AccountMetadata(DateTime? pit) => pit is null || !scope.Features.AccountMetadataHistory
        ? Sql.Of($"a.metadata")
        : $"""
        coalesce((select metadata from {scope.Schema}.account_versions
                  where ledger_id = a.ledger_id and account_id = a.id and date <= {pit}
                  order by version desc limit 1), jsonb_build_object())
        """;

    /// <summary>Compares any of an account's fields but its balance.</summary>
    public Sql CompareAccount(Comparison comparison, Sql address, DateTime? pit) => comparison.Field switch
    {
        "address" or "account" => FilterSql.Address(
            address, comparison.Patterns(), scope.Features.IndexAddressSegments ? Sql.Of($"a.segments") : null),
        "metadata" => FilterSql.Map(AccountMetadata(pit), comparison),
        "first_usage" => FilterSql.Scalar($"a.first_usage", comparison),
        "insertion_date" => FilterSql.Scalar($"a.inserted_at", comparison),
        _ => FilterSql.Scalar($"a.updated_at", comparison),
    };

    /// <summary>Compares the balance of <c>volumes</c>, which are those of <c>p</c>.</summary>
    public static Sql CompareBalance(Comparison comparison) => $"""
        {(comparison.Key is { } asset ? Sql.Of($"p.asset = {asset}") : Sql.True)}
        and {FilterSql.Scalar($"volumes.input - volumes.output", comparison)}
        """;

    private static void Require(bool isOn, string feature)
    {
        if (!isOn)
            throw new InvalidInputException($"This needs the feature {feature}, which the ledger was created without.");
    }

    private Sql UpTo(DateTime time, bool byInsertion) =>
        new RunningVolumes(scope).UpTo($"p.id", $"{time}", byInsertion: byInsertion, dated: $"p.dated");
}
