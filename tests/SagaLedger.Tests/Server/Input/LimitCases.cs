namespace SagaLedger.Tests.Server.Input;

/// <summary>
/// For each limit, a transfer that is exactly at it or one past it, and the words that name the limit.
/// </summary>
public static class LimitCases
{
    private static readonly Dictionary<string, (int Limit, string Named)> All = new()
    {
        ["request bytes"] = (4 << 20, "4 MiB"),
        ["movements"] = (10_000, "10,000"),
        ["digits"] = (256, "256"),
        ["address bytes"] = (1_024, "1,024"),
        ["id characters"] = (255, "255"),
        ["metadata keys"] = (1_000, "1,000"),
        ["key bytes"] = (255, "255"),
        ["value bytes"] = (64 << 10, "65,536"),
        ["script bytes"] = (256 << 10, "262,144"),
        ["script nesting"] = (64, "64"),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    public static string LongestAddress { get; } = new('a', 1_024);

    public static string Named(string name) => All[name].Named;

    /// <param name="ledger">Given for a command.</param>
    public static string Transfer(string name, int past, string? ledger = null)
    {
        const string send = "send [USD/2 1] (source = @world destination = @shop)";
        var size = All[name].Limit + past;
        var (id, one) = ($"t{past}", new[] { Leg("world", "shop", 1) });
        var text = Api.Serialize(name switch
        {
            "movements" => new { ledger, id, movements = Enumerable.Repeat(one[0], size) },
            "digits" => new { ledger, id, movements = new[] { Leg("world", "shop", new string('9', size)) } },
            "address bytes" => new { ledger, id, movements = new[] { Leg("world", new('a', size), 1) } },
            "id characters" => new { ledger, id = new string('é', size), movements = one },
            "metadata keys" => With(Enumerable.Range(0, size).ToDictionary(key => $"{key}", _ => "")),
            "key bytes" => With(new() { [new('k', size)] = "" }),
            "value bytes" => With(new() { ["k"] = new string('é', size / 2) + new string('v', size % 2) }),
            "script bytes" => new { ledger, id, script = new { plain = send.PadRight(size) } },
            "script nesting" => new { ledger, id, script = new { plain = send.Replace("@world", Nested(size)) } },
            _ => new { ledger, id, movements = one },
        });

        return name == "request bytes" ? text[..^1].PadRight(size - 1) + "}" : text;

        object With(Dictionary<string, string> metadata) => new { ledger, id, movements = one, metadata };

        static string Nested(int depth) => $"{new('{', depth)}@world{new('}', depth)}";
    }
}
