using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Spectre.Console;

namespace SagaLedger.Cli;

/// <summary>Tables for people, JSON for scripts, and progress on standard error, where it disturbs neither.</summary>
internal static class Terminal
{
    private static readonly JsonSerializerOptions JsonOptions = new(ApiJson.Default.Options)
    {
        WriteIndented = true,
        TypeInfoResolver = new System.Text.Json.Serialization.Metadata.DefaultJsonTypeInfoResolver(),
    };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print JSON" };

    public static Option<bool> DryRun { get; } = new("--dry-run")
    {
        Description = "Say what would happen, and change nothing",
    };

    public static void WriteJson<T>(T value) => Console.WriteLine(JsonSerializer.Serialize(value, JsonOptions));

    public static void WriteJsonArray<T>(IEnumerable<T> items)
    {
        using var json = new JsonArrayWriter();
        foreach (var item in items)
            json.Write(item);
    }

    public static JsonObject ToJson<T>(T value) => JsonSerializer.SerializeToNode(value, JsonOptions)!.AsObject();

    public static void WriteTable(string[] headings, IEnumerable<string?[]> rows)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumns(headings);
        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(Printable(cell ?? ""))));

        // A pipe has no width, and a wrapped id cannot be searched for.
        if (Console.IsOutputRedirected)
            AnsiConsole.Profile.Width = 2_000;

        AnsiConsole.Write(table);
    }

    /// <summary>Users' text must not reach the terminal as escape sequences.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.EnumerateRunes().Select(rune => Rune.IsControl(rune) ? $"\\u{rune.Value:x4}" : rune.ToString()));

    /// <summary>Shows a bar on a terminal, and elsewhere a line every few seconds.</summary>
    public static async Task<T> WithProgressAsync<T>(string title, Func<IProgress<double>, Task<T>> work)
    {
        if (Console.IsErrorRedirected)
            return await work(Lines(title));

        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
        return await console.Progress().AutoClear(true).StartAsync(context =>
        {
            var bar = context.AddTask(Markup.Escape(title), maxValue: 1);
            return work(new Reporter(done => bar.Value = done));
        });
    }

    /// <summary>Reports progress in a line every few seconds, which other output may come between.</summary>
    public static IProgress<double> Lines(string title)
    {
        var next = Environment.TickCount64 + 3_000;
        return new Reporter(done =>
        {
            if (Environment.TickCount64 < next)
                return;

            next = Environment.TickCount64 + 3_000;
            Console.Error.WriteLine($"{title}: {(int)(100 * done)}%");
        });
    }

    private sealed class Reporter(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
