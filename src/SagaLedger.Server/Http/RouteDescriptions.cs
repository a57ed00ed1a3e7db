namespace SagaLedger.Server.Http;

/// <summary>
/// The JSON body of a route. Unlike <c>Accepts</c>, it does not make routing refuse other content types.
/// </summary>
internal sealed record BodyDescription(Type Type, bool IsRequired);

/// <summary>Query parameters, and headers if their names are capitalized.</summary>
internal sealed record ParameterDescription(string[] Names);

/// <summary>Marks a route that changes nothing, though its method is POST.</summary>
internal sealed record ReadOnlyRoute;

/// <summary>Marks a route of reconciliation, where a caller may expect a bank file's parameters to count.</summary>
internal sealed record BankRoute;

/// <summary>Describes routes, for the OpenAPI document and for <see cref="RequestGuard"/>.</summary>
internal static class RouteDescriptions
{
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool required = true) =>
        route.WithMetadata(new BodyDescription(typeof(T), required));

    public static RouteHandlerBuilder Reads(this RouteHandlerBuilder route, params string[] names) =>
        route.WithMetadata(new ParameterDescription(names));

    public static RouteHandlerBuilder OnlyReads(this RouteHandlerBuilder route) =>
        route.WithMetadata(new ReadOnlyRoute());

    public static RouteHandlerBuilder Gives<T>(this RouteHandlerBuilder route, int status = StatusCodes.Status200OK) =>
        route.Produces<Client.DataEnvelope<T>>(status);

    public static RouteHandlerBuilder GivesPageOf<T>(this RouteHandlerBuilder route) =>
        route.Reads("pageSize", "cursor").Produces<Client.CursorEnvelope<T>>();

    public static RouteHandlerBuilder GivesNothing(this RouteHandlerBuilder route) =>
        route.Produces(StatusCodes.Status204NoContent);

    /// <summary>Names a route, and holds its requests to what it describes.</summary>
    public static RouteHandlerBuilder Named(this RouteHandlerBuilder route, string operationId, string summary)
    {
        route.Finally(RequestGuard.Protect);
        return route.WithName(operationId).WithSummary(summary);
    }
}
