using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SagaLedger.Bench;

/// <summary>Starts the other processes of a benchmark.</summary>
internal static class Programs
{
    public static Process Start(string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;

    /// <returns>What it printed, and the most memory that it had at once, in megabytes.</returns>
    public static (string Output, double PeakMegabytes) Run(string program, params string[] arguments)
    {
        using var process = Start(program, arguments);
        var output = process.StandardOutput.ReadToEndAsync();
        var peak = 0.0;
        while (!process.WaitForExit(200))
            peak = Math.Max(peak, Megabytes(process));

        return process.ExitCode == 0
            ? (output.Result, peak)
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed:\n{output.Result}");
    }

    public static double Megabytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.WorkingSet64 / 1e6;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }

    /// <summary>The processor time that the whole machine has used. It is known on Linux only.</summary>
    public static TimeSpan MachineTime()
    {
        var ticks = File.Exists("/proc/stat")
            ? File.ReadLines("/proc/stat").First().Split(' ', StringSplitOptions.RemoveEmptyEntries)
            : [];
        return TimeSpan.FromMilliseconds(10 * ticks.Index().Where(field => field.Index is 1 or 2 or 3 or 6 or 7)
            .Sum(field => long.Parse(field.Item, provider: null)));
    }

    public static void Stop(Process process)
    {
        Run("sh", "-c", $"kill {process.Id}");
        process.WaitForExit();
        process.Dispose();
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static void WaitForPort(int port, Process owner)
    {
        while (true)
        {
            try
            {
                using var client = new TcpClient("127.0.0.1", port);
                return;
            }
            catch (SocketException) when (!owner.HasExited)
            {
                Thread.Sleep(100);
            }
        }
    }
}
