using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>A server, or a way to it, that the ledger cannot be trusted on. The message gives the remedy.</summary>
public sealed class UnfitServerException(string message) : Exception(message);

/// <summary>What is checked of a server before it is used.</summary>
internal static class ServerChecks
{
    /// <summary>
    /// A pooler in transaction mode lends one session to several clients, and gives one client several sessions. Either
    /// shows when a second client begins a transaction between two statements of the first.
    /// </summary>
    public static async Task RequireOwnSessionsAsync(this PostgresServer server)
    {
        // These have none of our settings, which would stay behind in a session that others share.
        await using var first = await server.OpenPlainAsync();
        await using var second = await server.OpenPlainAsync();
        var session = await SessionOfAsync(first);
        bool isShared;
        try
        {
            await using var transaction = await second.BeginTransactionAsync();
            isShared = await SessionOfAsync(second) == session || await SessionOfAsync(first) != session;
        }
        catch (PostgresException refused) when (refused.SqlState == PostgresErrorCodes.ProtocolViolation)
        {
            // In statement mode, a pooler refuses transactions.
            isShared = true;
        }

        if (isShared)
        {
            throw new UnfitServerException(
                $"{server.Title} is reached through a pooler in transaction or statement mode, which breaks the "
                + "ledger's locks. Connect directly, or set pool_mode = session.");
        }
    }

    public static void RequireUtf8(this PostgresServer server)
    {
        if (server.Encoding != "UTF8")
        {
            throw new UnfitServerException(
                $"The database's encoding is {server.Encoding}, which cannot store every text. Use one that is made "
                + "with: create database NAME encoding 'UTF8' template template0");
        }
    }

    private static async Task<int> SessionOfAsync(NpgsqlConnection connection) =>
        (await connection.ListAsync($"select pg_backend_pid()", row => row.Int32()))[0];
}
