using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace SagaLedger.Core;

/// <summary>An immutable map of text, in the key order that the hashes use.</summary>
[JsonConverter(typeof(MetadataConverter))]
[SuppressMessage("Naming", "CA1710", Justification = "The domain calls it metadata.")]
public sealed class Metadata : IReadOnlyDictionary<string, string>, IEquatable<Metadata>
{
    private const long BytesPerKey = 24;

    private readonly string[] keys;
    private readonly string[] values;

    private long storedBytes;

    private Metadata(string[] keys, string[] values) => (this.keys, this.values) = (keys, values);

    public static Metadata Empty { get; } = new([], []);

    /// <summary>Empty, but written as <c>null</c> in the log: imported history is hashed as it was spelled.</summary>
    public static Metadata Null { get; } = new([], []);

    public int Count => keys.Length;

    /// <summary>What storing it costs: its size as JSON, and some more for each key.</summary>
    public long StoredBytes => storedBytes > 0 || Count == 0
        ? storedBytes
        : storedBytes = (BytesPerKey * Count) + keys.Concat(values).Sum(text => CanonicalWriter.SizeOf(text));

    public IEnumerable<string> Keys => keys;

    public IEnumerable<string> Values => values;

    public string this[string key] => TryGetValue(key, out var value) ? value : throw new KeyNotFoundException(key);

    /// <summary>Of two pairs with one key, the later wins.</summary>
    public static Metadata From(IEnumerable<KeyValuePair<string, string>> pairs)
    {
        var sorted = new SortedDictionary<string, string>(UserText.Utf8Order);
        foreach (var (key, value) in pairs)
            sorted[key] = value;

        return sorted.Count == 0 ? Empty : new([.. sorted.Keys], [.. sorted.Values]);
    }

    public static Metadata Of(string key, string value) => new([key], [value]);

    /// <summary>Checks a caller's metadata against the limits.</summary>
    public static Metadata Parse(IReadOnlyDictionary<string, string>? pairs, string field)
    {
        if (pairs is null || pairs.Count == 0)
            return Empty;

        CheckCount(pairs.Count, field);
        foreach (var (key, value) in pairs)
        {
            var member = $"{field}[{UserText.Quote(CheckKey(key, field))}]";
            var text = value ?? throw new InvalidInputException(member, "must be a string, not null");
            UserText.Check(text, member, Limits.MetadataValueBytes);
        }

        return From(pairs);
    }

    public static string CheckKey(string key, string field) =>
        UserText.Check(key, $"{field} key {UserText.Quote(key)}", Limits.MetadataKeyBytes);

    public static void CheckCount(int count, string field)
    {
        if (count > Limits.MetadataKeys)
            throw new InvalidInputException(field, $"has more than the limit of {Limits.MetadataKeys.Grouped()} keys");
    }

    public Metadata With(Metadata overrides)
    {
        if (overrides.All(pair => TryGetValue(pair.Key, out var value) && value == pair.Value))
            return this;
        if (Count == 0)
            return overrides;

        // Both are in order, so the runs between the overrides are copied whole.
        List<string> mergedKeys = new(Count + overrides.Count), mergedValues = new(Count + overrides.Count);
        var next = 0;
        foreach (var (key, value) in overrides)
        {
            var found = Array.BinarySearch(keys, next, Count - next, key, UserText.Utf8Order);
            CopyUpTo(found >= 0 ? found : ~found);
            mergedKeys.Add(key);
            mergedValues.Add(value);
            next += found >= 0 ? 1 : 0;
        }

        CopyUpTo(Count);
        return new([.. mergedKeys], [.. mergedValues]);

        void CopyUpTo(int end)
        {
            mergedKeys.AddRange(keys.AsSpan(next..end));
            mergedValues.AddRange(values.AsSpan(next..end));
            next = end;
        }
    }

    public Metadata Without(IEnumerable<string> removed) =>
        Count > 0 && removed.Any(ContainsKey) ? From(this.ExceptBy(removed, pair => pair.Key)) : this;

    public bool ContainsKey(string key) => TryGetValue(key, out _);

    public bool TryGetValue(string key, [MaybeNullWhen(false)] out string value)
    {
        var index = Array.BinarySearch(keys, key, UserText.Utf8Order);
        value = index >= 0 ? values[index] : null;
        return index >= 0;
    }

    public IEnumerator<KeyValuePair<string, string>> GetEnumerator()
    {
        for (var i = 0; i < keys.Length; i++)
            yield return new(keys[i], values[i]);
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public bool Equals(Metadata? other) =>
        ReferenceEquals(this, other)
        || (other is not null && keys.SequenceEqual(other.keys) && values.SequenceEqual(other.values));

    public override bool Equals(object? obj) => Equals(obj as Metadata);

    public override int GetHashCode() => HashCode.Combine(Count, keys.FirstOrDefault());
}
