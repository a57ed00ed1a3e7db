using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>Reads a result row from left to right.</summary>
/// <param name="cancel">Stops the statement, so that rows beyond a page's budget are not even sent.</param>
internal sealed class Row(NpgsqlDataReader reader, Action? cancel = null)
{
    private const int SmallValueBytes = 8;

    private readonly ReadBudget? budget = ReadBudget.Current;
    private int rows;
    private int next;

    public bool IsNull => reader.IsDBNull(next);

    public async ValueTask<bool> AdvanceAsync()
    {
        next = 0;
        if (!await reader.ReadAsync())
            return false;

        if (budget is { IsSpent: true })
        {
            cancel?.Invoke();
            throw new PageTooLargeException(rows);
        }

        rows++;
        return true;
    }

    public void Skip(int columns) => next += columns;

    public T Get<T>()
    {
        var value = reader.GetFieldValue<T>(next++);
        budget?.Spend(value switch
        {
            string text => text.Length,
            byte[] bytes => bytes.Length,
            Array items => SmallValueBytes * items.Length,
            _ => SmallValueBytes,
        });
        return value;
    }

    public T? OrNull<T>()
        where T : class => IsNull ? Skipped<T>() : Get<T>();

    public bool Boolean() => Get<bool>();

    public int Int32() => Get<int>();

    public long Int64() => Get<long>();

    public Guid Guid() => Get<Guid>();

    public string Text() => Get<string>();

    public DateTime Date() => WireDates.Read(Get<long>());

    public DateTime? DateOrNull() => IsNull ? Skipped<DateTime?>() : Date();

    public Address Address() => new(Text());

    public Asset Asset() => new(Text());

    public Amount Amount() => new(Get<BigInteger>());

    public Volumes Volumes() => new(Amount(), Amount());

    public Metadata Metadata() => OrNull<string>() is not (null or "{}") and var json
        ? JsonSerializer.Deserialize(json, StoredJson.Default.Metadata)!
        : Core.Metadata.Empty;

    public T Json<T>(JsonTypeInfo<T> type) => JsonSerializer.Deserialize(Get<byte[]>(), type)!;

    private T? Skipped<T>()
    {
        next++;
        return default;
    }
}
