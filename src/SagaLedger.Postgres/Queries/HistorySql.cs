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
        if (period.From is not { Ticks: > 0 } from)
            return VolumesUpTo(to, period.ByInsertion);

        var (atStart, atEnd) = (UpTo(from.AddMicroseconds(-1), period.ByInsertion), UpTo(to, period.ByInsertion));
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

    // Most positions need no lookup, since they have no later entry; or one, since none of their entries is dated.
    private Sql VolumesUpTo(DateTime time, bool byInsertion)
    {
        var hasNoLaterEntry = Sql.Of($"(p.last_timestamp <= {time} and (p.dated is null or not {byInsertion}))");
        return $"""
            (select p.input, p.output where {hasNoLaterEntry}
             union all
             (select total_input, total_output from {scope.Schema}.plain_entries
              where p.dated is null and not {hasNoLaterEntry} and ledger_id = {scope.Id} and position_id = p.id
                and transaction_id <= {new RunningVolumes(scope).LastPlainTransaction($"{time}")}
              order by transaction_id desc limit 1)
             union all
             (select input, output from (select * from {UpTo(time, byInsertion)} at_end where mark > 0 offset 0) dated
              where p.dated is not null and not {hasNoLaterEntry} offset 0))
            """;
    }

    private Sql UpTo(DateTime time, bool byInsertion) =>
        new RunningVolumes(scope).UpTo($"p.id", $"{time}", byInsertion: byInsertion, dated: $"p.dated");
}
