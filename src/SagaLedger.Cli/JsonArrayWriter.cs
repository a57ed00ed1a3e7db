namespace SagaLedger.Cli;

/// <summary>Prints a JSON array one item at a time, each on a line of its own.</summary>
internal sealed class JsonArrayWriter : IDisposable
{
    private bool hasItems;

    public void Write<T>(T item)
    {
        Console.Write($"{(hasItems ? "," : "[")}\n{Terminal.ToJson(item).ToJsonString()}");
        hasItems = true;
    }

    public void Dispose() => Console.WriteLine(hasItems ? "\n]" : "[]");
}
