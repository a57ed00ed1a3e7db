using System.Net;

namespace SagaLedger.Hosting;

/// <summary>What an operation gives: a value, a refusal or, for a transfer that was rejected, both.</summary>
internal sealed record Answer<T>(T? Value, Rejection? Rejection = null, bool IsReplay = false)
    where T : class
{
    public static implicit operator Answer<T>(T value) => new(value);

    public static implicit operator Answer<T>(Rejection rejection) => new(Value: null, rejection);

    public Answer<TOut> Select<TOut>(Func<T, TOut> convert)
        where TOut : class => new(Value is null ? null : convert(Value), Rejection, IsReplay);
}

/// <summary>How our own API tells of a refusal, on a route or in a batch.</summary>
internal static class Refusals
{
    public static int StatusOf(Rejection rejection) => (int)(rejection.Code switch
    {
        ErrorCodes.Validation or ErrorCodes.SchemaNotSpecified => HttpStatusCode.BadRequest,
        ErrorCodes.NotFound => HttpStatusCode.NotFound,
        ErrorCodes.AccountExists or ErrorCodes.IdReused or ErrorCodes.HoldSettled => HttpStatusCode.Conflict,
        ErrorCodes.HistoryChanged or ErrorCodes.SchemaAlreadyExists or ErrorCodes.AlreadyMatched =>
            HttpStatusCode.Conflict,
        ErrorCodes.PreconditionFailed => HttpStatusCode.PreconditionFailed,
        _ => HttpStatusCode.UnprocessableEntity,
    });

    public static string CodeOf(Rejection rejection) =>
        rejection.Code == ErrorCodes.PreconditionFailed ? ErrorCodes.AccountVersionMismatch : rejection.Code;
}
