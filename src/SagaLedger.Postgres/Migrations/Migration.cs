using System.Globalization;

namespace SagaLedger.Postgres.Migrations;

/// <summary>One numbered SQL file. Once released, it is never edited.</summary>
internal sealed record Migration(int Version, string Name, string Script)
{
    public static IReadOnlyList<Migration> System { get; } = Load("system/");

    public static IReadOnlyList<Migration> Bucket { get; } = Load("bucket/");

    private static Migration[] Load(string folder) =>
    [
        .. typeof(Migration).Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(folder, StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(resource => Read(resource, fileName: resource[folder.Length..])),
    ];

    private static Migration Read(string resource, string fileName)
    {
        using var reader = new StreamReader(typeof(Migration).Assembly.GetManifestResourceStream(resource)!);
        return new(int.Parse(fileName[..3], CultureInfo.InvariantCulture), fileName[4..], reader.ReadToEnd());
    }
}
