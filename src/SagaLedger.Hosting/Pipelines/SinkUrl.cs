using System.Net;
using System.Net.Http.Headers;
using System.Text;

namespace SagaLedger.Hosting.Pipelines;

/// <summary>A URL that someone asked us to post to. It may hold secrets, so it never prints them.</summary>
internal sealed class SinkUrl
{
    public const string Mask = "***";

    private const int LongestUrl = 2_048;

    private static readonly IPNetwork[] LinkLocal = [IPNetwork.Parse("169.254.0.0/16"), IPNetwork.Parse("fe80::/10")];

    // These end in an IPv4 address, and may lead to it.
    private static readonly IPNetwork[] Translated = [IPNetwork.Parse("64:ff9b::/96"), IPNetwork.Parse("::/96")];

    private readonly Uri given;

    private SinkUrl(Uri given) => this.given = given;

    /// <summary>Without the user and the password.</summary>
    public Uri Target => new(given.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped));

    public AuthenticationHeaderValue? Credentials
    {
        get
        {
            var pair = Uri.UnescapeDataString(given.UserInfo.Contains(':') ? given.UserInfo : $"{given.UserInfo}:");
            return pair == ":" ? null : new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(pair)));
        }
    }

    public static SinkUrl Parse(string? text, string field)
    {
        if (text is not { Length: <= LongestUrl }
            || !Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw new InvalidInputException(
                field, $"must be an http or https URL of at most {LongestUrl.Grouped()} characters");

        if (text.Contains(Mask, StringComparison.Ordinal))
            throw new InvalidInputException(field, $"has {Mask} where a secret was hidden; send the secret again");

        return IPAddress.TryParse(url.Host, out var address) && IsLinkLocal(address)
            ? throw new InvalidInputException(field, "must not be a link-local address")
            : new(url);
    }

    /// <summary>Clouds serve their machines' credentials on such addresses.</summary>
    public static bool IsLinkLocal(IPAddress address)
    {
        var hasIPv4 = address.IsIPv4MappedToIPv6 || Array.Exists(Translated, range => range.Contains(address));
        var plain = hasIPv4 ? new IPAddress(address.GetAddressBytes().AsSpan(^4)) : address;
        return Array.Exists(LinkLocal, range => range.Contains(plain));
    }

    /// <summary>With the password and the query hidden. A user without a password is likely a token.</summary>
    public override string ToString()
    {
        var user = given.UserInfo.Split(':') switch
        {
            [""] => "",
            [var name, not "", ..] => $"{name}:{Mask}@",
            _ => $"{Mask}@",
        };

        var query = given.Query == "" ? "" : $"?{Mask}";
        return user == "" && query == ""
            ? given.OriginalString
            : $"{given.Scheme}://{user}{given.Authority}{given.AbsolutePath}{query}";
    }
}
