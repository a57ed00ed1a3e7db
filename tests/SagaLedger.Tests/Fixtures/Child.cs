using System.Diagnostics;
using System.Text;

namespace SagaLedger.Tests.Fixtures;

public sealed record Finished(int ExitCode, string Output, string Errors)
{
    public JsonNode Json => JsonNode.Parse(Succeeded().Output)!;

    public Finished Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}:\n{Output}\n{Errors}");
        return this;
    }
}

/// <summary>A process that a test started, and ends.</summary>
public sealed class Child : IAsyncDisposable
{
    private static readonly string[] OurVariables = ["POSTGRES_URI", "RABBITMQ_URI", "DATA_DIR", "BIND", "API_KEYS"];

    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();

    public Child(
        string program,
        IEnumerable<string> arguments,
        Dictionary<string, string>? variables = null,
        string? folder = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Repository.Root,
        };

        Array.ForEach(OurVariables, name => start.Environment.Remove(name));
        foreach (var (name, value) in variables ?? [])
            start.Environment[name] = value;

        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        process.StandardInput.Close();
    }

    public bool HasExited => process.HasExited;

    public string Printed => Read(output) + Read(errors);

    public static Child SagaLedger(string[] arguments, Dictionary<string, string>? variables = null) =>
        new("dotnet", [Repository.Built("SagaLedger.Cli", "sagaledger"), .. arguments], variables);

    /// <summary>Runs the <c>sagaledger</c> command to its end.</summary>
    public static async Task<Finished> CliAsync(params string[] arguments)
    {
        await using var child = SagaLedger(arguments);
        return await child.WaitAsync();
    }

    public static async Task<Finished> RunAsync(
        string program, string[] arguments, Dictionary<string, string>? variables = null, string? folder = null)
    {
        await using var child = new Child(program, arguments, variables, folder);
        return await child.WaitAsync();
    }

    public static async Task SignalAsync(int processId, string signal) =>
        await RunAsync("sh", ["-c", $"kill -{signal} {processId}"]);

    public Task SignalAsync(string signal) => SignalAsync(process.Id, signal);

    public async Task<Finished> WaitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(6));
        return new(process.ExitCode, Read(output), Read(errors));
    }

    public async Task<Finished> StopAsync()
    {
        await SignalAsync("TERM");
        return await WaitAsync();
    }

    public async Task KillAsync()
    {
        process.Kill();
        await WaitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (!process.HasExited)
        {
            await SignalAsync("CONT");
            await StopAsync();
        }

        process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
            text.Append(line is null ? "" : line + "\n");
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}
