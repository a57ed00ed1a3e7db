using System.Net;
using System.Net.Sockets;

namespace SagaLedger.Tests.Fixtures;

/// <summary>A real nginx in front of a server, with its defaults and one <c>location</c> block.</summary>
public sealed class Nginx : IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private readonly int port = Ports.Next();
    private readonly Child process;

    private Nginx(string location)
    {
        string[] kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        var configuration = scratch.Write("nginx.conf", $$"""
            daemon off;
            master_process off;
            pid nginx.pid;
            error_log stderr;
            events {}
            http {
                access_log off;
                {{string.Concat(kinds.Select(kind => $"{kind}_temp_path {kind}; "))}}
                server { listen 127.0.0.1:{{port}}; {{location}} }
            }
            """);

        var program = File.Exists("/usr/sbin/nginx") ? "/usr/sbin/nginx" : "nginx";
        process = new(program, ["-p", scratch.Folder, "-c", configuration]);
    }

    public Uri Address => new($"http://127.0.0.1:{port}");

    public static async Task<Nginx> StartAsync(string location)
    {
        var nginx = new Nginx(location);
        await Eventually(nginx.ListensAsync);
        return nginx;
    }

    public async ValueTask DisposeAsync()
    {
        await process.DisposeAsync();
        scratch.Dispose();
    }

    private async Task<bool> ListensAsync()
    {
        Assert.False(process.HasExited, process.Printed);
        try
        {
            using var probe = new TcpClient();
            await probe.ConnectAsync(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
