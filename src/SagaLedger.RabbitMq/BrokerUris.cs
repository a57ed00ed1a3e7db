using System.Text.RegularExpressions;

namespace SagaLedger.RabbitMq;

/// <summary>Reads the hosts of one cluster: a URI with a list of hosts, a list of URIs, or both.</summary>
internal static partial class BrokerUris
{
    private const string Field = "RabbitMQ URI";
    private const string Form = "write amqp://user:password@host:5672/vhost, or amqps://…, with commas between hosts";

    /// <returns>A URI for each host. No error repeats the text, since it holds a password.</returns>
    public static List<Uri> Parse(string text)
    {
        List<Uri> uris = [.. BetweenUris().Split(text.Trim()).SelectMany(OneForEachHost)];
        if (uris.DistinctBy(uri => uri.Scheme).Count() > 1)
            throw new InvalidInputException(Field, "mixes amqp:// and amqps://, so a failover could turn TLS off");

        if (uris.DistinctBy(VirtualHostOf).Count() > 1)
            throw new InvalidInputException(Field, "names several virtual hosts. End each URI with the same one");

        return uris;
    }

    // "amqp://host/" names the empty virtual host, which nobody means.
    public static string VirtualHostOf(Uri uri) => uri.Segments is [_, var name] ? Uri.UnescapeDataString(name) : "/";

    private static IEnumerable<Uri> OneForEachHost(string text)
    {
        if (Parts().Match(text) is not { Success: true, Groups: var parts })
            throw new InvalidInputException(Field, Form);

        return parts["hosts"].Value.Split(',', StringSplitOptions.TrimEntries)
            .Select(host => host == "" ? null : ToUri($"{parts["start"]}{host}{parts["end"]}"))
            .Select(uri => uri ?? throw new InvalidInputException(Field, Form));
    }

    private static Uri? ToUri(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var uri) && uri.Segments.Length <= 2 && uri.UserInfo.Count(':') <= 1
            ? uri
            : null;

    [GeneratedRegex(@"\s*,\s*(?=amqps?://)", RegexOptions.IgnoreCase)]
    private static partial Regex BetweenUris();

    // A password may hold a comma, so the hosts begin after the "@".
    [GeneratedRegex(@"^(?<start>amqps?://([^/?#]*@)?)(?<hosts>[^/?#]*)(?<end>.*)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Parts();
}
