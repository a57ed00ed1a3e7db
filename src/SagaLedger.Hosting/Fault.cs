using System.Net;
using SagaLedger.Postgres.Migrations;

namespace SagaLedger.Hosting;

internal enum FaultKind
{
    /// <summary>The request can never work as it is. Nothing was done.</summary>
    BadInput,

    /// <summary>Nothing was done, and the same request may work later.</summary>
    Outage,

    /// <summary>An outage struck while the request was written, so it may have taken effect.</summary>
    UnknownFate,
    Bug,
}

/// <summary>What an exception means to a caller. An edge turns it into a status, an exit code or a retry.</summary>
internal sealed record Fault(FaultKind Kind, string Code, string Message, HttpStatusCode Status)
{
    /// <summary>Whether sending the request again, with the same key, may yet get an answer.</summary>
    public bool IsPassing => Kind is FaultKind.Outage or FaultKind.UnknownFate;

    public Rejection Rejection => new(Code, Message);

    public static Fault Of(Exception thrown)
    {
        return thrown switch
        {
            InvalidInputException invalid => BadInput(invalid.Code, HttpStatusCode.BadRequest),
            Client.RefusedException { Refusal: var (code, message) } =>
                new(FaultKind.BadInput, code, message, HttpStatusCode.BadRequest),
            InputTooLargeException large => BadInput(large.Code, HttpStatusCode.RequestEntityTooLarge),
            LedgerNotFoundException or LedgerGoneException =>
                BadInput(ErrorCodes.LedgerNotFound, HttpStatusCode.NotFound),
            StoreUnavailableException { MayHaveTakenEffect: true } =>
                Passing(FaultKind.UnknownFate, ErrorCodes.Internal),
            StoreUnavailableException or UnfitServerException => Passing(FaultKind.Outage, ErrorCodes.Internal),

            // An operator mends it, by a migration or a newer release. The request is not to blame.
            FormatMismatchException => Passing(FaultKind.Outage, ErrorCodes.OutdatedSchema),
            _ => new(FaultKind.Bug, ErrorCodes.Internal, thrown.Message, HttpStatusCode.InternalServerError),
        };

        Fault BadInput(string code, HttpStatusCode status) => new(FaultKind.BadInput, code, thrown.Message, status);

        Fault Passing(FaultKind kind, string code) =>
            new(kind, code, thrown.Message, HttpStatusCode.ServiceUnavailable);
    }
}
