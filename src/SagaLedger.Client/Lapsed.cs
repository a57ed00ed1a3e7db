namespace SagaLedger.Client;

/// <summary>A hold that is sent again is answered as it now stands, which may be with nothing held.</summary>
internal static class Lapsed
{
    public static Result<Transfer> Refuse(Result<Transfer> result, DateTimeOffset now)
    {
        if (result is not { Succeeded: true, IsReplay: true, Value: var hold })
            return result;

        // The deadline decides, not the sweep that notices it.
        var state = hold.State == TransferState.Held && hold.ExpiresAt <= now ? TransferState.Expired : hold.State;
        return state is TransferState.Voided or TransferState.Expired
            ? new(hold, new("HOLD_SETTLED", $"The hold is {state}, so it holds nothing. Use a new id."), isReplay: true)
            : result;
    }
}
