using System.Text;
using SagaLedger.Core.Filters;

namespace SagaLedger.Tests.Fuzzing;

internal sealed class FilterTarget : FuzzTarget
{
    private static readonly Dictionary<string, FieldKind> Fields =
        FilterFields.Transactions.UnionBy(FilterFields.Accounts, field => field.Key).ToDictionary();

    public override bool IsJson => true;

    public override string[] Samples { get; } = OneLineEach(
        """{"$and": [{"$gte": {"id": 7}}, {"$not": {"$match": {"reverted": true}}}, {"$like": {"reference": "a%"}}]}""",
        """
        {"$or": [{"$lt": {"timestamp": "2026-03-02T10:00:00.5+01:00"}},
        {"$in": {"source": ["users::a", "b:..."]}}]}
        """,
        """{"$and": [{"$match": {"metadata[tier]": "gold"}}, {"$exists": {"metadata": "k"}}]}""",
        """{"$gt": {"balance[USD/2]": -1e3}}""");

    public override string Words => "lte address account first_usage";

    public override IEnumerable<string> Costly(int size) =>
    [
        Nest("""{"$not":""", "{}", "}", size / 9),
        Nest("""{"$not":""", """{"$gt":{"id":1}}""", "}", Limits.Nesting - 2),
        $$"""{"$or":[{{Fill("""{"$gt":{"id":1}},""", size)}}{}]}""",
        $$$"""{"$in":{"source":[{{{Fill("\"a\",", size)}}}"a:"]}}""",
        $$$"""{"$gt":{"balance":{{{Fill("9", size)}}}}}""",
        $$$"""{"$gt":{"balance":1e{{{Fill("9", size)}}}}}""",
        $$$"""{"$gt":{"balance":0.{{{Fill("0", size)}}}1e{{{size + 1}}}}}""",
        $$$"""{"$gt":{"timestamp":"2026-03-02T10:00:00.{{{Fill("9", 60_000)}}}Z"}}""",
        $$$"""{"$match":{"{{{Fill("[", size)}}}":1}}""",
    ];

    public override string? Parse(byte[] input)
    {
        Assert.NotNull(FilterParser.Parse(Encoding.UTF8.GetString(input), Fields));
        return null;
    }
}
