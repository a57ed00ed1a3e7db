using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace SagaLedger.Core.Accounts;

/// <summary>Identifies one version of an account. docs/storage.md gives the encoding; golden tests pin it.</summary>
public static class SnapshotHash
{
    private const byte EncodingVersion = 1;

    public static string Of(Account account)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData([EncodingVersion]);
        Number(hash, (ulong)account.Id, bytes: 8);
        Text(hash, account.Address.Text);
        Number(hash, (uint)account.Version, bytes: 4);
        Number(hash, (uint)account.Policy.Type, bytes: 1);
        Text(hash, account.Policy.Floor.ToString());
        Number(hash, (uint)account.Flags, bytes: 4);
        Text(hash, account.Book);
        Number(hash, account.UserData.U128, bytes: 16);
        Number(hash, account.UserData.U64, bytes: 8);
        Number(hash, account.UserData.U32, bytes: 4);
        Map(hash, account.Metadata, Encoding.UTF8.GetBytes);
        Map(hash, account.BinaryMetadata, Convert.FromBase64String);
        if (account.Policy.Floors is not null || account.Assets is not null || account.Limits is not null)
            AssetRules(hash, account.Policy.Floors ?? [], account.Assets?.Only ?? []);
        if (account.Limits is not null)
            OwnLimits(hash, account.Limits.All);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    public static string Parse(string? text, string field) => text is { Length: 64 } && text.All(char.IsAsciiHexDigit)
        ? text.ToLowerInvariant()
        : throw new InvalidInputException(field, "must be an account's snapshotHash: 64 hex digits");

    private static void AssetRules(
        IncrementalHash hash, ImmutableArray<AssetFloor> floors, ImmutableArray<Asset> assets)
    {
        Number(hash, (uint)floors.Length, bytes: 4);
        foreach (var (asset, floor) in floors)
        {
            Text(hash, asset.Text);
            Text(hash, floor.ToString());
        }

        Number(hash, (uint)assets.Length, bytes: 4);
        foreach (var asset in assets)
            Text(hash, asset.Text);
    }

    // A limit's start is left out: the version follows it, and a dry run should show the hash that the write will.
    private static void OwnLimits(IncrementalHash hash, ImmutableArray<Limit> limits)
    {
        Number(hash, (uint)limits.Length, bytes: 4);
        foreach (var limit in limits)
        {
            object?[] members =
            [
                limit.Name, limit.Asset, limit.Direction, limit.Window, limit.TimeZone, limit.RollingSeconds,
                limit.MaxAmount, limit.MaxCount, limit.MaxBalance,
            ];
            foreach (var member in members)
                Text(hash, Convert.ToString(member, CultureInfo.InvariantCulture) ?? "");
        }
    }

    private static void Map(IncrementalHash hash, Metadata map, Func<string, byte[]> toBytes)
    {
        Number(hash, (uint)map.Count, bytes: 4);
        foreach (var (key, value) in map)
        {
            Text(hash, key);
            Bytes(hash, toBytes(value));
        }
    }

    private static void Text(IncrementalHash hash, string text) => Bytes(hash, Encoding.UTF8.GetBytes(text));

    private static void Bytes(IncrementalHash hash, byte[] bytes)
    {
        Number(hash, (uint)bytes.Length, bytes: 4);
        hash.AppendData(bytes);
    }

    private static void Number(IncrementalHash hash, UInt128 value, int bytes)
    {
        Span<byte> buffer = stackalloc byte[16];
        BinaryPrimitives.WriteUInt128BigEndian(buffer, value);
        hash.AppendData(buffer[^bytes..]);
    }
}
