using SagaLedger.Postgres.Private;

namespace Wallet;

/// <summary>A PostgreSQL that lasts for one run, so that the example needs no set-up.</summary>
internal sealed class ScratchDatabase : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("wallet-");
    private readonly PostgresCluster cluster;

    public ScratchDatabase()
    {
        cluster = new(folder.FullName);
        cluster.Start();
    }

    public string Uri => cluster.Uri;

    public void Dispose()
    {
        cluster.Stop(immediately: true);
        folder.Delete(recursive: true);
    }
}
