using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SagaLedger.Hosting.Events;

/// <summary>A reader's place in the feed: after one event, after all the events of an entry, or at the start.</summary>
/// <param name="Text">The event's id, or a name for the entry. Both hold its date, to tell a lost history.</param>
internal sealed partial record FeedPlace(string Text, long? LogId)
{
    public string Token => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(Text));

    public static FeedPlace StartOf(OpenLedger ledger) => new(ledger.Name, LogId: null);

    public static FeedPlace After(OpenLedger ledger, LogEntry entry) =>
        new($"{ledger.Name}:{entry.Id}#{entry.Date.Ticks / TimeSpan.TicksPerMicrosecond:x}", entry.Id);

    public static FeedPlace After(EventMessage message) => new(message.Id!, LogIdOf(message));

    public static long LogIdOf(EventMessage message) => NumberIn(Form().Match(message.Id!));

    /// <param name="after">A token or an event's id. Null for the start.</param>
    public static FeedPlace Parse(OpenLedger ledger, string? after)
    {
        var text = after is not null && Base64Url.IsValid(after)
            ? Encoding.UTF8.GetString(Base64Url.DecodeFromChars(after))
            : after;
        if (string.IsNullOrEmpty(after) || text == ledger.Name)
            return StartOf(ledger);

        return Form().Match(text!) is { Success: true } form && form.Groups["ledger"].Value == ledger.Name
            ? new(text!, NumberIn(form))
            : throw new InvalidInputException("after", "must be a next token, or an event's id, from this ledger");
    }

    private static long NumberIn(Match form) => long.Parse(form.Groups["log"].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(?<ledger>[^:]+):(?<log>[0-9]{1,18})([:@#][!-~]+)?\z")]
    private static partial Regex Form();
}
