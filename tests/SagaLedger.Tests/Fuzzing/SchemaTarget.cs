using SagaLedger.Core.Filters;
using SagaLedger.Core.Schemas;
using SagaLedger.Hosting.Commands;
using SagaLedger.Hosting.Input;

namespace SagaLedger.Tests.Fuzzing;

/// <summary>Checks a schema as its route does. One that passes must be readable as it is stored, and usable.</summary>
internal sealed class SchemaTarget : FuzzTarget
{
    public override bool IsJson => true;

    public override string[] Samples { get; } = OneLineEach(
        """
        {"chart": {"world": {}, "users": {".self": {}, "$id": {".pattern": "^[[:digit:]]{1,8}$", "wallet": {
        ".metadata": {"tier": {"default": "basic"}}}}}}}
        """,
        """
        {"chart": {"world": {}}, "transactions": {"GIFT": {"description": "A gift", "runtime": "machine",
        "script": "vars { account $to } send [USD/2 500] (source = @world destination = $to)"}}}
        """,
        """
        {"chart": {"world": {}}, "queries": {"TOTAL": {"resource": "volumes",
        "vars": {"root": "string", "least": {"type": "int", "default": 5}, "day": {"type": "date"}},
        "params": {"groupBy": 1, "pageSize": 10, "sort": "account:desc", "endTime": "2026-03-02T00:00:00Z"},
        "body": {"$and": [{"$match": {"address": "${root}:"}}, {"$gt": {"balance[USD/2]": "$least"}}]}}}}
        """);

    public override string Words => @"boolean accounts logs expand .rules (?P<a> (?U) \\Q \\pL \\x{41} [:^alpha:] | ?";

    public override IEnumerable<string> Costly(int size)
    {
        size = Math.Min(size, SchemaJson.MostBytes - 500);
        return
        [
            $$"""{"chart":{{Nest("""{"a":""", "{}", "}", size / 6)}}}""",
            $$"""{"chart":{{Nest("""{"a":""", "{}", "}", 32)}}}""",
            """{"chart":{""" + Fill(n => $"\"a{n}\":{{}},", size) + "\"b\":{}}}",
            Pattern(Nest("(", "a", ")*", 170)),
            Pattern("((a{100}){100}){100}"),
            Pattern("(a|aa)+(.*a){30}b"),
            Pattern("a{2147483647}"),
            Query($$$"""{"$gt":{"id":1e{{{Fill("9", size)}}}}}""", "1"),
            Query($$$"""{"$match":{"reference":"{{{Fill("$v ", size / 2)}}}"}}""", $"\"{Fill("x", size / 2)}\""),
            Query($$$"""{"$in":{"reference":[{{{Fill("\"$v\",", size / 2)}}}""]}}""", $"\"{Fill("x", 40_000)}\""),
        ];
    }

    public override string? Parse(byte[] input)
    {
        using var body = JsonInput.ParseDocument(TextInput.RequireUtf8(input, "the schema"));
        var insert = (InsertSchema)LedgerCommand.InsertSchema("v1", body.RootElement).Request;
        var schema = Schema.Read(SchemaJson.Stamp(insert.Body, "v1", DateTime.UnixEpoch));
        Assert.Equal("v1", schema.Version);
        schema.Chart.Find(new("users:7:wallet"));
        schema.Chart.Find(new("users:" + new string('a', 1_000)));
        foreach (var query in schema.Json.Member("queries").Members())
        {
            var values = System.Text.Json.JsonElement.Parse("""{"root": "users"}""");
            FilterParser.Parse(new QueryTemplate(query.Value, "query").FilterWith(values), FilterFields.Volumes);
        }

        return null;
    }

    private static string Pattern(string pattern) =>
        """{"chart":{"users":{"$id":{".pattern":""" + $"\"{pattern}\"}}}}}}}}";

    private static string Query(string filter, string value) =>
        """{"chart":{},"queries":{"Q":{"resource":"transactions","vars":{"v":{"type":"string","default":"""
        + value + """}},"body":""" + filter + "}}}";
}
