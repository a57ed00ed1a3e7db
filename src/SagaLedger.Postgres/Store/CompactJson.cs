using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;

namespace SagaLedger.Postgres.Store;

/// <summary>The array forms in which movements and postings are stored. Member names would double their size.</summary>
internal static class CompactJson
{
    public static string Write(Metadata metadata)
    {
        if (metadata.Count == 0)
            return "{}";

        var json = new ArrayBufferWriter<byte>((int)metadata.StoredBytes);
        new CanonicalWriter(json).Map(metadata);
        return Encoding.UTF8.GetString(json.WrittenSpan);
    }

    public static string Write(ImmutableArray<Movement> movements)
    {
        var json = TextScratch.Text().Append('[');
        foreach (var (source, destination, asset, amount) in movements)
        {
            json.Append(json.Length > 1 ? ",[\"" : "[\"")
                .Append(JsonEncodedText.Encode(source.Text).Value).Append("\",\"")
                .Append(JsonEncodedText.Encode(destination.Text).Value).Append("\",\"")
                .Append(JsonEncodedText.Encode(asset.Text).Value).Append("\",")
                .AppendAmount(amount).Append(']');
        }

        return json.Append(']').ToString();
    }

    public static string Write(ImmutableArray<Posting> postings)
    {
        if (postings.IsEmpty)
            return "[]";

        var json = TextScratch.Text().Append('[');
        foreach (var (id, value) in postings)
            json.Append(json.Length > 1 ? ",[" : "[").Append(id).Append(',').AppendAmount(value).Append(']');

        return json.Append(']').ToString();
    }

    public static string? Write(ImmutableArray<AssetFloor>? floors) =>
        floors is { } all ? $"{{{string.Join(',', all.Select(own => $"\"{own.Asset}\":{own.Floor}"))}}}" : null;

    public static string? Write(AssetLimit? assets) =>
        assets is null ? null : $"[\"{string.Join("\",\"", assets.Only)}\"]";

    public static ImmutableArray<AssetFloor>? ReadFloors(string? json) => json is null
        ? null
        : [.. JsonElement.Parse(json).EnumerateObject().OrderBy(own => own.Name, StringComparer.Ordinal)
            .Select(own => new AssetFloor(new(own.Name), ReadAmount(own.Value)))];

    public static AssetLimit? ReadAssets(string? json) =>
        json is null
            ? null
            : new([.. JsonElement.Parse(json).EnumerateArray().Select(asset => new Asset(asset.ToString()))]);

    /// <summary>As a PostgreSQL array literal, since a batch cannot carry an array of arrays.</summary>
    public static string? Write(DatedRun? run)
    {
        return run is null
            ? null
            : $"{{{run.Volumes.Input},{run.Volumes.Output},{Numbers(run.ByTimestamp)},{Numbers(run.ByInsertion)}}}";

        static string Numbers(Timeline line) => string.Create(
            CultureInfo.InvariantCulture,
            $"{Micros(line.LastTime)},{line.LastTransactionId},"
            + $"{line.InOrder.Input},{line.InOrder.Output},{line.LateEntries}");
    }

    public static DatedRun ReadDatedRun(BigInteger[] numbers)
    {
        return new(VolumesAt(0), TimelineAt(2), TimelineAt(7));

        Volumes VolumesAt(int i) => new(new(numbers[i]), new(numbers[i + 1]));

        Timeline TimelineAt(int i) => new(
            DateTime.UnixEpoch.AddTicks((long)numbers[i] * TimeSpan.TicksPerMicrosecond),
            (long)numbers[i + 1],
            VolumesAt(i + 2),
            (long)numbers[i + 4]);
    }

    public static long Micros(DateTime time) => (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static ImmutableArray<Movement> ReadMovements(byte[] json)
    {
        using var document = JsonDocument.Parse(json);
        return
        [
            .. document.RootElement.EnumerateArray().Select(movement => new Movement(
                new(movement[0].GetString()!),
                new(movement[1].GetString()!),
                new(movement[2].GetString()!),
                ReadAmount(movement[3]))),
        ];
    }

    public static ImmutableArray<Posting> ReadPostings(byte[] json)
    {
        using var document = JsonDocument.Parse(json);
        return [.. document.RootElement.EnumerateArray()
            .Select(pair => new Posting(pair[0].GetInt64(), ReadAmount(pair[1])))];
    }

    public static Amount ReadAmount(JsonElement number) => number.TryGetInt64(out var small)
        ? small
        : Amount.TryParse(number.GetRawText()) ?? throw new JsonException($"{number} is not an amount.");

    public static StringBuilder AppendAmount(this StringBuilder text, Amount amount) =>
        amount.AsInt64() is { } small
            ? text.Append(CultureInfo.InvariantCulture, $"{small}")
            : text.Append(amount.ToString());
}
