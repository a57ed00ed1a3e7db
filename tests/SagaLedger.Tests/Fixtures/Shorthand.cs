namespace SagaLedger.Tests.Fixtures;

/// <summary>The words that tests are written in.</summary>
public static class Shorthand
{
    public const string Usd = "USD/2";

    public static Movement Move(string from, string to, Amount amount, string asset = Usd) =>
        new(new(from), new(to), new(asset), amount);

    public static SubmitTransfer Payment(params Movement[] movements) => new(new([.. movements], Metadata.Empty));

    public static SubmitTransfer Payment(string from, string to, Amount amount) => Payment(Move(from, to, amount));

    public static OpenAccount Opening(string address, Policy? policy = null) => new(new(address), new(policy));

    /// <summary>A movement as a request body has it.</summary>
    public static object Leg(string source, string destination, object amount, string asset = Usd) =>
        new { source, destination, asset, amount };

    public static Task<T[]> AtOnce<T>(int count, Func<int, Task<T>> action) =>
        Task.WhenAll(Enumerable.Range(0, count).Select(action));

    /// <summary>Waits for something that happens in the background.</summary>
    public static async Task Eventually(
        Func<Task<bool>> condition,
        int seconds = 60,
        [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(condition))] string what = "")
    {
        for (var deadline = DateTime.UtcNow.AddSeconds(seconds); !await condition(); await Task.Delay(50))
            Assert.True(DateTime.UtcNow < deadline, $"Not true within {seconds} seconds: {what}");
    }

    /// <summary>Compares as JSON does: the order of members does not matter.</summary>
    public static void AssertJson(string expected, JsonNode? actual) =>
        Assert.True(JsonNode.DeepEquals(
            JsonNode.Parse(expected), actual), $"Expected {expected}\nbut got {actual?.ToJsonString()}");

    public static IEnumerable<string?> Column(this JsonNode? rows, string member) =>
        rows!.AsArray().Select(row => row![member]?.ToString());
}
