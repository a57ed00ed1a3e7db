using System.Globalization;

namespace SagaLedger.Postgres;

/// <summary>One of the servers that a PostgreSQL URI names: a host name, an address, or a socket's folder.</summary>
internal sealed record UriHost(string Name, int? Port)
{
    private static readonly string[] SocketFolders = ["/var/run/postgresql", "/run/postgresql", "/tmp"];

    public bool IsSocket => Name is ['/' or '@', ..];

    /// <summary>As in libpq, the hosts and the ports of the query each replace those before the path.</summary>
    public static UriHost[] ReadAll(string authority, UriParameters query)
    {
        var (names, addresses) = (query.Take("host"), query.Take("hostaddr"));
        if (addresses is not null && (names is not null || authority is not ("" or [':', ..])))
            throw UriParameters.Refusal("hostaddr is supported only in place of a host, not beside one");

        var hosts = ReadAll(authority, names ?? addresses, query);
        var isUnnamed = (names ?? addresses) is null && authority is "" or [':', ..] && hosts is [_];
        return isUnnamed && LocalSocket(hosts[0].Port) is { } folder ? [hosts[0] with { Name = folder }] : hosts;
    }

    public override string ToString() => Port is null ? Name : $"{Name}:{Port}";

    // With no host, libpq uses the socket in the folder that it was built with. These are the usual ones.
    private static string? LocalSocket(int? port) =>
        Array.Find(SocketFolders, folder => File.Exists($"{folder}/.s.PGSQL.{port ?? 5432}"));

    private static UriHost[] ReadAll(string authority, string? listed, UriParameters query)
    {
        var written = Array.ConvertAll(authority.Split(','), Parse);
        var hosts = listed is not null ? Array.ConvertAll(listed.Split(','), Parse) : written;
        if (query.Take("port") is { } given)
            return WithPorts(hosts, Array.ConvertAll(given.Split(','), ParsePort));

        var hasOwnPorts = hosts.Any(host => host.Port is not null);
        var ports = Array.ConvertAll(written, host => host.Port);
        return hasOwnPorts || ports.All(port => port is null) ? hosts : WithPorts(hosts, ports);
    }

    private static UriHost[] WithPorts(UriHost[] hosts, int?[] ports) =>
        ports.Length == 1 || ports.Length == hosts.Length
            ? [.. hosts.Select((host, index) => host with { Port = ports[index % ports.Length] })]
            : throw UriParameters.Refusal($"port must have one value, or one for each of the {hosts.Length} hosts");

    private static UriHost Parse(string text)
    {
        text = text.Trim();
        if (text is not ['[' or '/' or '@', ..] && text.Count(c => c == ':') > 1)
            return new($"[{text}]", Port: null);

        var colon = text.LastIndexOf(':');
        var hasPort = colon > text.LastIndexOf(']');

        // A socket's folder may have colons of its own, as Cloud SQL's does.
        if (text is ['/' or '@', ..] && !text[(colon + 1)..].All(char.IsAsciiDigit))
            hasPort = false;

        var name = hasPort ? text[..colon] : text;
        return new(name == "" ? "localhost" : name, hasPort ? ParsePort(text[(colon + 1)..]) : null);
    }

    private static int? ParsePort(string text) => text switch
    {
        "" => null,
        _ when ushort.TryParse(text, CultureInfo.InvariantCulture, out var port) && port > 0 => port,
        _ => throw UriParameters.Refusal("the value of port must be from 1 to 65535"),
    };
}
