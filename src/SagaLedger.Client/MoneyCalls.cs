using System.Numerics;

namespace SagaLedger.Client;

/// <summary>What an account has of one asset.</summary>
/// <param name="Ledger">Everything the account owns, held or not.</param>
/// <param name="Available">What it can spend.</param>
/// <param name="Incoming">What open holds would deliver to it.</param>
public sealed record AssetBalance(Money Ledger, Money Available, Money Incoming);

/// <summary>
/// The calls of <see cref="ILedger"/> that take or give <see cref="Money"/>. A capture or a refund has one amount for
/// each movement of its transfer. These calls first read the transfer, and refuse an amount of the wrong asset.
/// </summary>
public static class MoneyCalls
{
    /// <summary>Gets an account's balance in one asset. It is zero if the account has never used that asset.</summary>
    public static async Task<Result<AssetBalance>> GetBalanceAsync(
        this ILedger ledger, string address, string asset, CancellationToken cancellationToken = default)
    {
        if (Money.DecimalsOf(asset) is null)
            return Invalid<AssetBalance>($"asset: '{asset}' is not an asset, such as USD/2");

        var balances = await ledger.GetBalancesAsync(address, cancellationToken).ConfigureAwait(false);
        if (!balances.Succeeded)
            return Result.Refused<AssetBalance>(balances.Refusal);

        var balance = balances.Value.GetValueOrDefault(asset) ?? new(0, 0);
        return Result.Success(new AssetBalance(Of(balance.Ledger), Of(balance.Available), Of(balance.Incoming)));

        Money Of(BigInteger units) => Money.OfMinorUnits(units, asset);
    }

    /// <summary>Captures these amounts of a hold, and releases the rest.</summary>
    public static Task<Result<Transfer>> CaptureAndReleaseAsync(
        this ILedger ledger, string id, IReadOnlyList<Money> amounts, CancellationToken cancellationToken = default) =>
        ledger.WithUnitsAsync(
            id, amounts, units => ledger.CaptureAsync(id, units, cancellationToken), cancellationToken);

    /// <summary>Captures these amounts of a hold, and leaves the rest held.</summary>
    /// <param name="captureId">Names this capture within its hold, and makes it safe to send again.</param>
    public static Task<Result<Transfer>> CaptureAndKeepOpenAsync(
        this ILedger ledger,
        string id,
        string captureId,
        IReadOnlyList<Money> amounts,
        CancellationToken cancellationToken = default) =>
        ledger.WithUnitsAsync(
            id,
            amounts,
            units => ledger.CapturePartAsync(
                id, new(units) { CaptureId = captureId, Final = false }, cancellationToken),
            cancellationToken);

    /// <summary>Moves these amounts of a transfer back, and gives the refund.</summary>
    /// <param name="refundId">The refund's own id, which makes it safe to send again.</param>
    public static Task<Result<Transfer>> RefundAsync(
        this ILedger ledger,
        string id,
        string refundId,
        IReadOnlyList<Money> amounts,
        CancellationToken cancellationToken = default) =>
        ledger.WithUnitsAsync(
            id,
            amounts,
            units => ledger.RefundAsync(id, new() { Id = refundId, Amounts = units }, cancellationToken),
            cancellationToken);

    /// <summary>What the captures of a hold have taken of each movement.</summary>
    public static IReadOnlyList<Money> CapturedMoney(this Transfer transfer) => transfer.With(transfer.CapturedAmounts);

    /// <summary>What a hold still reserves of each movement.</summary>
    public static IReadOnlyList<Money> RemainingMoney(this Transfer transfer) =>
        transfer.With(transfer.RemainingAmounts);

    /// <summary>What refunds and reverts have moved back of each movement.</summary>
    public static IReadOnlyList<Money> RefundedMoney(this Transfer transfer) => transfer.With(transfer.RefundedAmounts);

    private static List<Money> With(this Transfer transfer, IReadOnlyList<BigInteger>? amounts) =>
        [.. transfer.Movements.Select((movement, i) => Money.OfMinorUnits(amounts?[i] ?? 0, movement.Asset))];

    private static async Task<Result<Transfer>> WithUnitsAsync(
        this ILedger ledger,
        string id,
        IReadOnlyList<Money> amounts,
        Func<BigInteger[], Task<Result<Transfer>>> send,
        CancellationToken cancellation)
    {
        var found = await ledger.GetTransferAsync(id, cancellation).ConfigureAwait(false);
        if (!found.Succeeded)
            return found;

        foreach (var (i, (money, movement)) in amounts.Zip(found.Value.Movements).Index())
        {
            if (money.Asset != movement.Asset)
                return Invalid<Transfer>($"amounts[{i}]: is in {money.Asset}, but its movement is in {movement.Asset}");
        }

        return await send([.. amounts.Select(money => money.MinorUnits)]).ConfigureAwait(false);
    }

    private static Result<T> Invalid<T>(string message)
        where T : class => Result.Refused<T>(new("VALIDATION", message));
}
