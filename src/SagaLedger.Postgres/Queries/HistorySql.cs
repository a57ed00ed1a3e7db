using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Which entries count. Both bounds are inclusive, and null means none.</summary>
/// <param name="ByInsertion">Whether they go by when a transaction was written, not by its timestamp.</param>
public readonly record struct Period(DateTime? From = null, DateTime? To = null, bool ByInsertion = false);

/// <summary>The past of <c>accounts a</c> and <c>positions p</c>, as fragments that several queries share.</summary>
internal sealed class HistorySql(LedgerScope scope)
{
    /// <summary>
    /// A relation with the position's <c>input</c> and <c>output</c>: one row, or none if no entry counts.
    /// </summary>
    public Sql VolumesIn(Period period)
    {
        if (period is { From: null, To: null })
            return $"(select p.input, p.output where p.last_transaction_id is not null)";

        Require(scope.Features.MovesHistory, "MOVES_HISTORY");
        var upToEnd = UpTo(period.To ?? Timestamps.Round(DateTimeOffset.MaxValue), Sql.Raw("<="), period.ByInsertion);
        return period.From is not { } from ? upToEnd : $"""
            (select at_end.input - coalesce(at_start.input,
                0) as input, at_end.output - coalesce(at_start.output, 0) as output
             from {upToEnd} at_end left join {UpTo(from, Sql.Raw("<"), period.ByInsertion)} at_start on true
             where at_end.mark is distinct from at_start.mark and {from <= (period.To ?? from)})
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

    // Running volumes make this one index lookup. The mark differs between two times if an entry lies between them.
    private Sql UpTo(DateTime time, Sql before, bool byInsertion)
    {
        var entries = Sql.Of($"{scope.Schema}.entries where ledger_id = p.ledger_id and position_id = p.id");
        if (byInsertion)
        {
            return $"""
                (select total_input as input, total_output as output, transaction_id as mark from {entries}
                 and transaction_id <= (select id from {scope.Schema}.transactions
                                        where ledger_id = {scope.Id} and inserted_at {before} {time}
                                        order by inserted_at desc, id desc limit 1)
                 order by transaction_id desc limit 1)
                """;
        }

        var dated = Sql.Of($"{entries} and total_input is not null and timestamp {before} {time}");
        return scope.Features.EffectiveVolumes
            ? Sql.Of($"""
                (select effective_input as input, effective_output as output, transaction_id as mark from {dated}
                 order by timestamp desc, transaction_id desc limit 1)
                """)
            : $"(select sum(input) as input, sum(output) as output, count(*) as mark from {dated} having count(*) > 0)";
    }
}
