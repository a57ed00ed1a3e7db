namespace SagaLedger.Hosting.Workers;

/// <summary>Logs that something fails, once, and that it works again; not each try in between.</summary>
internal sealed partial class OutageLog(ILogger logger, string subject)
{
    private int isFailing;

    public void Failed(Exception fault) =>
        Failed(fault is StoreUnavailableException ? fault.Message : fault.GetBaseException().Message);

    public void Failed(string reason)
    {
        if (Interlocked.Exchange(ref isFailing, 1) == 0)
            LogFailing(subject, reason);
    }

    public void Succeeded()
    {
        if (Interlocked.Exchange(ref isFailing, 0) == 1)
            LogWorking(subject);
    }

    [LoggerMessage(LogLevel.Warning, "{Subject} is failing, and will be retried: {Reason}")]
    private partial void LogFailing(string subject, string reason);

    [LoggerMessage(LogLevel.Information, "{Subject} works again")]
    private partial void LogWorking(string subject);
}
