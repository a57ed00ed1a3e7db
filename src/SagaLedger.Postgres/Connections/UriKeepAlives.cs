using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>
/// What a PostgreSQL URI says about noticing a silent server. Npgsql can set when probes begin and how far apart they
/// are, but neither their number nor <c>TCP_USER_TIMEOUT</c>. So the probes are spaced to give up at the same time.
/// </summary>
internal static class UriKeepAlives
{
    private const int IdleSeconds = 5;
    private const int IntervalSeconds = 1;

    // Linux's default, and the most seconds that it takes for either setting.
    private const int Probes = 9;
    private const int MostSeconds = short.MaxValue;

    /// <param name="isTcp">Whether no host is a Unix socket, which would refuse these options.</param>
    public static void Apply(NpgsqlConnectionStringBuilder settings, UriParameters query, bool isTcp)
    {
        var isOn = query.TakeNumber("keepalives") != 0;
        var (idle, interval) = (Positive("keepalives_idle"), Positive("keepalives_interval"));
        var (count, milliseconds) = (Positive("keepalives_count"), Positive("tcp_user_timeout"));
        if (!isTcp)
            return;

        if (milliseconds is not null)
        {
            // As in the kernel, this overrules the count.
            var deadline = milliseconds.Value / 1_000.0;
            var start = Seconds(Math.Min(idle ?? IdleSeconds, deadline - Probes));
            Set(start, (deadline - start) / Probes);
        }
        else if (isOn && (idle ?? interval ?? count) is not null)
        {
            Set(idle ?? IdleSeconds, (double)(interval ?? IntervalSeconds) * (count ?? Probes) / Probes);
        }

        int? Positive(string name) => query.TakeNumber(name) is > 0 and var number ? number : null;

        void Set(double start, double spacing)
        {
            settings.TcpKeepAlive = true;
            settings.TcpKeepAliveTime = Seconds(start);
            settings.TcpKeepAliveInterval = Seconds(spacing);
        }
    }

    private static int Seconds(double exact) => (int)Math.Clamp(Math.Round(exact), 1, MostSeconds);
}
