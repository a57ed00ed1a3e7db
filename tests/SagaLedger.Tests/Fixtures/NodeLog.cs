using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace SagaLedger.Tests.Fixtures;

/// <summary>
/// What a node in the test process logs. Many tests cause faults on purpose, so it goes to a file and not to the
/// terminal, where a stack trace should mean a failure.
/// </summary>
public sealed class NodeLog : ILoggerProvider
{
    private static readonly string FilePath = Repository.PathOf("artifacts/test-nodes.log");
    private static readonly Lock Writing = new();

    private readonly ConcurrentQueue<string> lines = [];

    public IReadOnlyCollection<string> Lines => lines;

    public ILogger CreateLogger(string categoryName) => new Logger(this, categoryName);

    public void Dispose()
    {
    }

    private void Add(string line)
    {
        lines.Enqueue(line);
        lock (Writing)
            File.AppendAllText(FilePath, $"{DateTime.UtcNow:O} {line}\n");
    }

    private sealed class Logger(NodeLog log, string category) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter) =>
            log.Add($"{logLevel} {category}: {formatter(state, exception)} {exception}".TrimEnd());
    }
}
