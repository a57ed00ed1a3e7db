using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>
/// An application's own data source. Sharing its pool can starve both sides: the application's transactions hold every
/// connection while they wait for the ledger. So we copy its settings into pools of our own wherever that gives the
/// same session, and borrow its connections only where it does not.
/// </summary>
internal sealed class Lender(NpgsqlDataSource source)
{
    private readonly Lock gate = new();
    private Task<bool>? mustBorrow;

    public NpgsqlDataSource Source => source;

    /// <summary>Known once a connection has been opened.</summary>
    public bool IsBorrowedFrom => mustBorrow is not { IsCompletedSuccessfully: true, Result: false };

    public Task<bool> MustBorrowAsync()
    {
        lock (gate)
            return mustBorrow is { IsFaulted: false } ? mustBorrow : mustBorrow = CompareAsync();
    }

    public ValueTask<NpgsqlConnection> BorrowAsync() => source is NpgsqlMultiHostDataSource hosts
        ? hosts.OpenConnectionAsync(TargetSessionAttributes.Primary)
        : source.OpenConnectionAsync();

    /// <summary>A data source hides its password, and may renew it. So it is asked for each new connection.</summary>
    public NpgsqlDataSourceBuilder WithPassword(NpgsqlDataSourceBuilder copy) =>
        copy.ConnectionStringBuilder is { Password: null, Passfile: null }
            ? copy.UsePasswordProvider(_ => throw new NotSupportedException("Open asynchronously."), PasswordAsync)
            : copy;

    private static async Task<string> IdentifyAsync(ValueTask<NpgsqlConnection> opening)
    {
        await using var connection = await opening;
        return (await connection.ListAsync($"select current_user || '@' || current_database()", row => row.Text()))[0];
    }

    // Null sends the driver on to PGPASSWORD and the password file, as it does for the data source itself.
    private async ValueTask<string> PasswordAsync(NpgsqlConnectionStringBuilder settings, CancellationToken cancel)
    {
        await using var unopened = source.CreateConnection();
        await using var clone = await unopened.CloneWithAsync(source.ConnectionString, cancel);
        return new NpgsqlConnectionStringBuilder(clone.ConnectionString).Password!;
    }

    // Code that the application gave its data source, such as a client certificate or a SET ROLE, cannot be copied.
    private async Task<bool> CompareAsync()
    {
        var settings = new NpgsqlConnectionStringBuilder(source.ConnectionString) { Pooling = false };

        // In this mode, such code may be all that checks the server's certificate.
        if (settings.SslMode == SslMode.Require)
            return true;

        var theirs = await IdentifyAsync(BorrowAsync());
        try
        {
            await using var copy = WithPassword(new(settings.ConnectionString)).Build();
            return await IdentifyAsync(copy.OpenConnectionAsync()) != theirs;
        }
        catch (NpgsqlException)
        {
            return true;
        }
    }
}
