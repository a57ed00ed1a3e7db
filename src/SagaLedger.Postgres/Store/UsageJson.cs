using System.Globalization;
using System.Text.Json;

namespace SagaLedger.Postgres.Store;

/// <summary>
/// The stored form of what limits have counted for one position:
/// <c>[[name, isOwn, since, [[end, amount, count], …]], …]</c>, with times in microseconds. Every limited write
/// rewrites it, so it has no member names.
/// </summary>
internal static class UsageJson
{
    public static string Write(Usage usage)
    {
        var json = TextScratch.Text().Append('[');
        foreach (var ((name, isOwn, since), slices) in usage.Counters)
        {
            // A limit's name has no character that needs an escape.
            json.Append(json.Length > 1 ? ",[\"" : "[\"").Append(name).Append(isOwn ? "\",true," : "\",false,")
                .Append(CompactJson.Micros(since)).Append(",[");
            foreach (var (end, amount, count) in slices)
            {
                json.Append(CultureInfo.InvariantCulture, $"{(json[^1] == '[' ? "" : ",")}[{CompactJson.Micros(end)},")
                    .AppendAmount(amount).Append(',').Append(count).Append(']');
            }

            json.Append("]]");
        }

        return json.Append(']').ToString();
    }

    public static Usage Read(byte[] json)
    {
        using var document = JsonDocument.Parse(json);
        return new([.. document.RootElement.EnumerateArray().Select(counter => new Counter(
            new(counter[0].GetString()!, counter[1].GetBoolean(), ReadTime(counter[2])),
            [.. counter[3].EnumerateArray().Select(ReadSlice)]))]);
    }

    private static Slice ReadSlice(JsonElement slice) =>
        new(ReadTime(slice[0]), CompactJson.ReadAmount(slice[1]), slice[2].GetInt64());

    private static DateTime ReadTime(JsonElement micros) =>
        DateTime.UnixEpoch.AddTicks(micros.GetInt64() * TimeSpan.TicksPerMicrosecond);
}
