using System.Numerics;
using SagaLedger.Client;

namespace SagaLedger.Tests.Fixtures;

/// <summary>The words that tests of <see cref="ILedger"/> are written in.</summary>
public static class LedgerShorthand
{
    public static TransferRequest Pay(string from, string to, BigInteger amount, string? id = null) =>
        new() { Id = id, Movements = [new(from, to, Usd, amount)] };

    public static TransferRequest Hold(string id, string from, string to, BigInteger amount, long? seconds = null) =>
        Pay(from, to, amount, id) with { Hold = new(seconds) };

    public static async Task OpenAsync(this ILedger ledger, string address, long holding = 0)
    {
        (await ledger.OpenAccountAsync(new(address))).OrThrow();
        if (holding > 0)
            (await ledger.TransferAsync(Pay("world", address, holding))).OrThrow();
    }

    public static async Task<(BigInteger Ledger, BigInteger Available)> BalancesAsync(
        this ILedger ledger, string address) =>
        (await ledger.GetBalancesAsync(address)).OrThrow().GetValueOrDefault(Usd) is { } balance
            ? (balance.Ledger, balance.Available)
            : (0, 0);
}
