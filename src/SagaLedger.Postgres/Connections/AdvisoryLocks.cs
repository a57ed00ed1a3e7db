namespace SagaLedger.Postgres;

/// <summary>The first key of each kind of advisory lock: the letters "SL", and a number.</summary>
internal static class AdvisoryLocks
{
    public const int Writer = 0x534C_0001;
    public const int Publisher = 0x534C_0002;
    public const int Migration = 0x534C_0003;
    public const int Bucket = 0x534C_0004;
    public const int BankAccount = 0x534C_0005;

    public static Sql ForTransaction(int kind, string name) =>
        $"select pg_advisory_xact_lock({kind}, hashtext({name}))";
}
