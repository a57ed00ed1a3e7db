using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace SagaLedger.Core;

/// <summary>An immutable map of text, in the key order that the hashes use.</summary>
[JsonConverter(typeof(MetadataConverter))]
[SuppressMessage("Naming", "CA1710", Justification = "The domain calls it metadata.")]
public sealed class Metadata : IReadOnlyDictionary<string, string>, IEquatable<Metadata>
{
    private readonly string[] keys;
    private readonly string[] values;

    private Metadata(string[] keys, string[] values) => (this.keys, this.values) = (keys, values);

    public static Metadata Empty { get; } = new([], []);

    /// <summary>Empty, but written as <c>null</c> in the log: imported history is hashed as it was spelled.</summary>
    public static Metadata Null { get; } = new([], []);

    public int Count => keys.Length;

    /// <summary>The length of all its keys and values.</summary>
    public long Characters => keys.Sum(key => (long)key.Length) + values.Sum(value => (long)value.Length);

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
            throw new InvalidInputException(field, $"has more than the limit of {Limits.MetadataKeys:N0} keys");
    }

    public Metadata With(Metadata overrides) =>
        overrides.Count == 0 ? this : Count == 0 ? overrides : From(this.Concat(overrides));

    public Metadata Without(IEnumerable<string> removed) =>
        Count == 0 ? this : From(this.ExceptBy(removed, pair => pair.Key));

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
        other is not null && keys.SequenceEqual(other.keys) && values.SequenceEqual(other.values);

    public override bool Equals(object? obj) => Equals(obj as Metadata);

    public override int GetHashCode() => HashCode.Combine(Count, keys.FirstOrDefault());
}
