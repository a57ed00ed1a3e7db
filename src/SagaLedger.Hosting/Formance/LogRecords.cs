using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;

namespace SagaLedger.Hosting.Formance;

/// <summary>
/// Log entries as Formance shows them: as they are exported, and with each transaction's volumes as when it was made.
/// </summary>
internal sealed class LogRecords
{
    private readonly Ledger ledger;
    private readonly ILookup<long, VolumesAfter> volumes;
    private readonly ArrayBufferWriter<byte> scratch = new();

    private LogRecords(Ledger ledger, ILookup<long, VolumesAfter> volumes) =>
        (this.ledger, this.volumes) = (ledger, volumes);

    public static bool IsFormances(LogType type) => type <= LogType.InsertedSchema;

    public static async Task<LogRecords> LoadAsync(StoredLedger stored, IEnumerable<LogEntry> entries)
    {
        var transactions = entries.SelectMany(entry => entry.Event switch
        {
            TransactionReverted { Original: { } original } reverted => [original, reverted.Transaction],
            TransactionEvent committed => [committed.Transaction],
            _ => Array.Empty<Transaction>(),
        });

        return new(stored.Ledger, await stored.Volumes.OfTransactionsAsync(
            transactions, stored.Ledger.Features.EffectiveVolumes, asWhenMade: true));
    }

    /// <summary>Writes what an exporter sends: the entry, and its ledger's name.</summary>
    public void Write(IBufferWriter<byte> output, LogEntry entry)
    {
        scratch.ResetWrittenCount();
        LogWriter.WriteEntry(scratch, entry);

        var json = new CanonicalWriter(output);
        WriteWithVolumes(json, scratch.WrittenSpan[..^1], entry.Event, amountsAsStrings: false);
        json.Raw(",\"ledger\":"u8).Text(ledger.Name).Raw("}"u8);
    }

    // The official client requires each map, where imported history may have null.
    public JsonObject DataOf(LogEvent logEvent, bool amountsAsStrings = false)
    {
        scratch.ResetWrittenCount();
        WriteWithVolumes(new(scratch), Encoding.UTF8.GetBytes(LogWriter.DataOf(logEvent)), logEvent, amountsAsStrings);

        var data = JsonNode.Parse(scratch.WrittenSpan)!.AsObject();
        foreach (var transaction in new[] { data["transaction"], data["revertedTransaction"] }.OfType<JsonObject>())
        {
            transaction["metadata"] ??= new JsonObject();
            foreach (var posting in amountsAsStrings ? transaction["postings"]!.AsArray() : [])
                posting!["amount"] = posting["amount"]!.ToJsonString();
        }

        if (logEvent is NewTransaction or MetadataSet)
            data[logEvent is MetadataSet ? "metadata" : "accountMetadata"] ??= new JsonObject();

        return data;
    }

    // A pipeline must keep up with bulks, so the volumes are spliced in and nothing is parsed. No text can be taken for
    // an opening, since its quotes are escaped.
    private void WriteWithVolumes(
        CanonicalWriter json, ReadOnlySpan<byte> rest, LogEvent logEvent, bool amountsAsStrings)
    {
        if (logEvent is TransactionReverted { Original: { } original })
        {
            rest = CopyThrough(json, rest, "\"revertedTransaction\":{"u8);
            WriteMaps(json, [.. volumes[original.Id]], withEffective: false, amountsAsStrings);
        }

        if (logEvent is TransactionEvent { Transaction: var transaction })
        {
            rest = CopyThrough(json, rest, "\"transaction\":{"u8);
            WriteMaps(json, [.. volumes[transaction.Id]], withEffective: true, amountsAsStrings);
        }

        json.Raw(rest);
    }

    private static ReadOnlySpan<byte> CopyThrough(
        CanonicalWriter json, ReadOnlySpan<byte> text, ReadOnlySpan<byte> opening)
    {
        var length = text.IndexOf(opening) + opening.Length;
        json.Raw(text[..length]);
        return text[length..];
    }

    private static void WriteMaps(CanonicalWriter json, VolumesAfter[] touched, bool withEffective, bool asStrings)
    {
        Array.Sort(touched, (a, b) => string.CompareOrdinal(a.Position.Address.Text, b.Position.Address.Text));
        WriteMap("preCommitVolumes"u8, after => after.Total - after.Moved);
        WriteMap("postCommitVolumes"u8, after => after.Total);
        if (!withEffective || Array.Exists(touched, after => after.Effective is null))
            return;

        WriteMap("preCommitEffectiveVolumes"u8, after => after.Effective!.Value - after.Moved);
        WriteMap("postCommitEffectiveVolumes"u8, after => after.Effective!.Value);

        void WriteMap(ReadOnlySpan<byte> name, Func<VolumesAfter, Volumes> pick)
        {
            json.Raw("\""u8).Raw(name).Raw("\":{"u8);
            string? account = null;
            foreach (var after in touched)
            {
                if (after.Position.Address.Text == account)
                    json.Raw(","u8);
                else
                    json.Raw(account is null ? default : "},"u8).Text(after.Position.Address.Text).Raw(":{"u8);

                account = after.Position.Address.Text;
                WriteVolumes(json.Text(after.Position.Asset.Text), pick(after), asStrings);
            }

            json.Raw(account is null ? "},"u8 : "}},"u8);
        }
    }

    private static void WriteVolumes(CanonicalWriter json, Volumes volumes, bool asStrings)
    {
        WriteAmount(":{\"input\":"u8, volumes.Input);
        WriteAmount(",\"output\":"u8, volumes.Output);
        WriteAmount(",\"balance\":"u8, volumes.Balance).Raw("}"u8);

        CanonicalWriter WriteAmount(ReadOnlySpan<byte> name, Amount amount) =>
            asStrings ? json.Raw(name).Text(amount.ToString()) : json.Raw(name).Number(amount);
    }
}
