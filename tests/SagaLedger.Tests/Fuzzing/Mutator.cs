using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace SagaLedger.Tests.Fuzzing;

/// <summary>Makes a seed's input from a sample, by a few changes to its values, words, lines or bytes.</summary>
internal sealed partial class Mutator(FuzzTarget target)
{
    private static readonly string[] Awkward =
    [
        "", " ", "\n", "\r", "\t", "\0", "\uFEFF", "\u0085", "é", "İ", "٣", "\U0001F600", "\"", "'", "\\", "-", "+", ".",
        ",", ";", ":", "/", "%", "$", "*", "(", ")", "[", "]", "{", "}", "<", ">", "&", "0", "00", "-1", "2147483647",
        "2147483648", "9223372036854775807", "9223372036854775808", "1e999999999", "1e-999999999", "0001", "9999",
        new('9', 256), new('9', 257), new('a', 1_100), @"\u0000", @"\ud800",
    ];

    private static readonly string[] AwkwardJson =
    [
        "null", "true", "[]", "{}", "[null]", "[[]]", "[{}]", """{"":null}""", """{"a":{}}""", "0", "-1", "-0",
        "1.5", "1e2",
        "1e999999999", "2147483647", "4611686018427387904", "9223372036854775807", "-9223372036854775808", new('9', 256),
        "\"\"", "\" \"", "\"..\"", "\"world\"", @"""\u0000""", @"""\ud800""", @"""\ud83d\ude00""", "\"A/999999\"",
        "\"0001-01-01T00:00:00Z\"", "\"0001-01-01T00:00:00+14:00\"", "\"9999-12-31T23:59:59.9999999Z\"",
        "\"9999-12-31T23:59:59-14:00\"", $"\"{new string('a', 1_100)}\"",
    ];

    private readonly string[] words =
        [.. target.Samples.SelectMany(Tokens).Concat(target.Words.Split(' ')).Distinct()];

    private readonly string[] sampleLines = [.. target.Samples.SelectMany(sample => sample.Split('\n'))];

    private readonly Member[] sampleMembers =
        target.IsJson ? [.. target.Samples.SelectMany(sample => sample.Split('\n')).SelectMany(Members)] : [];

    public byte[] InputOf(int seed)
    {
        var random = new Random(seed);
        var lines = Pick(random, target.Samples).Split('\n').ToList();
        do
        {
            Change(lines, random);
        }
        while (random.Next(2) == 0 && lines.Count > 0);

        var bytes = Encoding.UTF8.GetBytes(string.Join('\n', lines));
        return random.Next(20) switch
        {
            0 => bytes[..random.Next(bytes.Length + 1)],
            1 when random.Next(bytes.Length + 1) is var at => [.. bytes[..at], (byte)random.Next(256), .. bytes[at..]],
            2 when random.Next(4) == 0 => Encoding.Unicode.GetBytes(string.Join("\r\n", lines)),
            _ => bytes,
        };
    }

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];

    private static char ChangeDigit(char character, Random random) =>
        char.IsAsciiDigit(character) && random.Next(3) == 0 ? (char)('0' + random.Next(10)) : character;

    private static List<string> Tokens(string text) => [.. Token().Matches(text).Select(token => token.Value)];

    /// <summary>Every value of a JSON text, or none if an earlier change has broken it.</summary>
    private static List<Member> Members(string line)
    {
        var (json, found, name) = (Encoding.UTF8.GetBytes(line), new List<Member>(), "");
        try
        {
            for (var reader = new Utf8JsonReader(json); reader.Read();)
            {
                if (reader.TokenType is JsonTokenType.PropertyName)
                    name = Encoding.UTF8.GetString(reader.ValueSpan);

                if (reader.TokenType is JsonTokenType.PropertyName or JsonTokenType.EndArray or JsonTokenType.EndObject)
                    continue;

                var whole = reader;
                whole.Skip();
                found.Add(new(json, name, (int)reader.TokenStartIndex, (int)whole.BytesConsumed));
            }
        }
        catch (JsonException)
        {
            found.Clear();
        }

        return found;
    }

    private void Change(List<string> lines, Random random)
    {
        var at = random.Next(lines.Count);
        switch (random.Next(lines.Count > 1 ? 0 : 3, 16))
        {
            case 0:
                lines.RemoveAt(at);
                break;
            case 1:
                lines.Insert(at, Pick(random, sampleLines));
                break;
            case 2:
                lines.Reverse(at, random.Next(lines.Count - at) + 1);
                break;
            case > 6 when target.IsJson && Members(lines[at]) is [_, ..] members:
                lines[at] = ChangeValue(members[random.Next(members.Count)], random);
                break;
            default:
                lines[at] = ChangeWords(lines[at], random);
                break;
        }
    }

    private string ChangeValue(Member member, Random random)
    {
        var other = Pick(random, sampleMembers);
        return member.With(random.Next(6) switch
        {
            0 => other.Value,
            1 when Array.FindAll(sampleMembers, alike => alike.Name == member.Name) is [_, ..] alike =>
                Pick(random, alike).Value,
            2 when member.Value is ['{', _, _, ..] => $"{{\"{other.Name}\":{other.Value},{member.Value[1..]}",
            2 when member.Value is ['[', _, _, ..] => $"{member.Value[..^1]},{member.Value[1..]}",
            3 when member.Value is ['"', ..] => $"\"{ChangeWords(member.Value[1..^1], random)}\"",
            _ => Pick(random, AwkwardJson),
        });
    }

    private string ChangeWords(string text, Random random)
    {
        var tokens = Tokens(text);
        var at = random.Next(tokens.Count + 1);
        var count = Math.Min(tokens.Count - at, random.Next(4) == 0 ? random.Next(12) : 1);
        var old = string.Concat(tokens.GetRange(at, count));
        tokens.RemoveRange(at, count);
        tokens.Insert(at, random.Next(8) switch
        {
            0 => "",
            1 => string.Concat(Enumerable.Repeat(old, old.Length < 100 && random.Next(4) == 0 ? 70 : 2)),
            2 => old + Pick(random, Awkward),
            3 => Pick(random, Awkward),
            4 => old + Pick(random, words),
            5 => string.Concat(old.Select(character => ChangeDigit(character, random))),
            _ => Pick(random, words),
        });

        return string.Concat(tokens);
    }

    [GeneratedRegex(@"[0-9]+|[\p{L}_]+|[\uD800-\uDFFF]{2}|.", RegexOptions.Singleline)]
    private static partial Regex Token();

    private sealed record Member(byte[] Json, string Name, int Start, int End)
    {
        public string Value => Encoding.UTF8.GetString(Json.AsSpan(Start..End));

        public string With(string value) =>
            Encoding.UTF8.GetString(Json.AsSpan(..Start)) + value + Encoding.UTF8.GetString(Json.AsSpan(End..));
    }
}
