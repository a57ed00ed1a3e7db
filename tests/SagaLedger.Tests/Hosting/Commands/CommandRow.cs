using SagaLedger.Client;
using static SagaLedger.Tests.Fixtures.LedgerShorthand;
using Requests = SagaLedger.Core.Requests;

namespace SagaLedger.Tests.Hosting.Commands;

/// <summary>A request on a route. Its path is under the ledger's.</summary>
internal sealed record RouteCall(string Method, string Path, object? Body = null);

/// <summary>
/// One type of command, as each way in sends it to the ledger of <see cref="ConformanceTests"/>. Each form takes 1 for
/// the write under test, and 2 for a write of the same type with other content. A way that lacks the type has null.
/// </summary>
/// <param name="Type">Its name in a batch, if a batch can hold it.</param>
internal sealed record CommandRow(string Type, Type Request, Func<int, RouteCall> Route)
{
    private static readonly RouteCall FreezeAda = new("POST", "accounts/ada/freeze");
    private static readonly RouteCall ThawAda = new("POST", "accounts/ada/unfreeze");

    public Func<int, object>? Command { get; init; }

    public Func<int, object>? BulkElement { get; init; }

    public Func<ILedger, int, Task<Sent>>? Method { get; init; }

    /// <summary>The path that shows what the write answered.</summary>
    public string? Read { get; init; }

    /// <summary>Set where a command is answered as a transfer, and its route as Formance's transaction.</summary>
    public string? CommandRead { get; init; }

    /// <summary>Whether only commands have it, and no route.</summary>
    public bool IsOnlyCommand { get; init; }

    /// <summary>Whether its event has the data of its answer.</summary>
    public bool HasEvent { get; init; } = true;

    /// <summary>What makes the ledger refuse it, and what would let it through again.</summary>
    public (RouteCall Raise, RouteCall? Lift)? Obstacle { get; init; } = (FreezeAda, ThawAda);

    /// <summary>Other content for a void: it has none but its reason.</summary>
    public bool DiffersInReason { get; init; }

    public static CommandRow[] All { get; } =
    [
        new("transfer", typeof(Requests.SubmitTransfer), n => new("POST", "transfers", new { movements = Legs(n) }))
        {
            Command = n => new { movements = Legs(n) },
            Method = async (ledger, n) => Sent.Of(await ledger.TransferAsync(Pay("ada", "shop", n))),
            Read = "transfers/key",
        },
        new(
            "hold", typeof(Requests.SubmitTransfer), n =>
                new("POST", "transfers", new { movements = Legs(n), hold = new { } }))
        {
            Command = n => new { movements = Legs(n), hold = new { } },
            Method = async (ledger, n) =>
                Sent.Of(await ledger.TransferAsync(Pay("ada", "shop", n) with { Hold = new() })),
            Read = "transfers/key",
        },
        new(
            "refund", typeof(Requests.SubmitTransfer), n =>
                new("POST", "transfers/paid/refund", new { amounts = new[] { n } }))
        {
            Command = n => new { type = "refund", refundOf = "paid", amounts = new[] { n } },
            Method = async (ledger, n) => Sent.Of(await ledger.RefundAsync("paid", new() { Amounts = [n] })),
            Read = "transfers/key",
        },
        new(
            "capture", typeof(Requests.CaptureHold), n =>
                new("POST", "transfers/held/capture", new { amounts = new[] { n } }))
        {
            Command = n => new { type = "capture", id = "held", amounts = new[] { n } },
            Method = async (ledger, n) => Sent.Of(await ledger.CaptureAsync("held", [n])),
            Read = "transfers/held",
        },
        new(
            "adjust", typeof(Requests.AdjustHold), n =>
                new("POST", "transfers/held/adjust", new { amounts = new[] { 100 + n } }))
        {
            Command = n => new { type = "adjust", id = "held", amounts = new[] { 100 + n } },
            Method = async (ledger, n) => Sent.Of(await ledger.AdjustAsync("held", new() { Amounts = [100 + n] })),
            Read = "transfers/held",
        },
        new("void", typeof(Requests.VoidHold), _ => new("POST", "transfers/held/void"))
        {
            Command = _ => new { type = "void", id = "held" },
            Method = async (ledger, _) => Sent.Of(await ledger.VoidAsync("held")),
            Read = "transfers/held",
            Obstacle = (new("POST", "transfers/held/capture", new { captureId = "rest" }), null),
            DiffersInReason = true,
        },
        new("open", typeof(Requests.OpenAccount), n => new("POST", "accounts", new { address = $"new{n}" }))
        {
            Command = n => new { type = "open", address = $"new{n}" },
            Method = async (ledger, n) => Sent.Of(await ledger.OpenAccountAsync(new($"new{n}"))),
            Read = "accounts/new1",
            Obstacle = (new("POST", "accounts", new { address = "new1" }), null),
        },
        new(
            "update", typeof(Requests.ChangeAccount), n =>
                new("PATCH", "accounts/idle1", new { userData = new { u32 = n } }))
        {
            Command = n => new { type = "update", address = "idle1", userData = new { u32 = n }, ifVersion = 1 },
            Method = async (ledger, n) =>
                Sent.Of(await ledger.UpdateAccountAsync("idle1", new() { UserData = new(U32: (uint)n) })),
            Read = "accounts/idle1",
            Obstacle = (new("POST", "accounts/idle1/close"), null),
        },
        Change("freeze", "idle", (ledger, address) => ledger.FreezeAsync(address)) with
        {
            Obstacle = (new("POST", "accounts/idle1/close"), null),
        },
        Change("unfreeze", "frozen", (ledger, address) => ledger.UnfreezeAsync(address)) with
        {
            Obstacle = (new("POST", "accounts/frozen1/unfreeze"), new("POST", "accounts/frozen1/freeze")),
        },
        Change("close", "idle", (ledger, address) => ledger.CloseAsync(address)) with
        {
            Obstacle = (Transfer("world", "idle1"), Transfer("idle1", "world")),
        },
        new("book", typeof(Requests.DefineBook), n => new("PUT", "books/cards", new { assets = new[] { $"USD/{n}" } }))
        {
            Command = n => new { type = "book", name = "cards", assets = new[] { $"USD/{n}" } },
            Method = async (ledger, n) => Sent.Of(await ledger.DefineBookAsync("cards", new(Assets: [$"USD/{n}"]))),
            Read = "books/cards",
            HasEvent = false,
            Obstacle = null,
        },
        new("period", typeof(Requests.ClosePeriod), n => new("PUT", "period", new { closedBefore = Day(n) }))
        {
            Command = n => new { type = "period", closedBefore = Day(n) },
            Method = async (ledger, n) => Sent.Of(await ledger.ClosePeriodAsync(Day(n))),
            Read = "period",
            Obstacle = null,
        },
        new("limit", typeof(Requests.SetLimit), n => new("PUT", "limits/daily", Daily(n)))
        {
            Command = n => new { type = "limit", name = "daily", asset = Usd, window = "day", maxCount = n },
            Method = async (ledger, n) =>
                Sent.Of(await ledger.SetLimitAsync("daily", new() { Asset = Usd, Window = "day", MaxCount = n })),
            Read = "limits/daily",
            Obstacle = null,
        },
        new("unlimit", typeof(Requests.DeleteLimit), n => new("DELETE", $"limits/old{n}"))
        {
            Command = n => new { type = "unlimit", name = $"old{n}" },
            Method = async (ledger, n) => Sent.Of(await ledger.DeleteLimitAsync($"old{n}")),
            Obstacle = (new("DELETE", "limits/old1"), new("PUT", "limits/old1", Daily(9))),
        },
        new(
            "revert", typeof(Requests.RevertTransaction), n =>
                new("POST", "transactions/2/revert", new { metadata = Tag(n) }))
        {
            Command = n => new { type = "revert", transactionId = 2, metadata = Tag(n) },
            CommandRead = "transfers/key",
            BulkElement = n => new { action = "REVERT_TRANSACTION", data = new { id = 2, metadata = Tag(n) } },
            Method = async (ledger, n) => Sent.Of(await ledger.RevertAsync(2, new() { Metadata = Tag(n) })),
            Read = "transactions/5?expand=volumes,effectiveVolumes",
            HasEvent = false,
        },
        new("transaction", typeof(CreateTransaction), n => new("POST", "transactions", new { postings = Legs(n) }))
        {
            BulkElement = n => new { action = "CREATE_TRANSACTION", data = new { postings = Legs(n) } },
            Read = "transactions/5?expand=volumes,effectiveVolumes",
            HasEvent = false,
        },
        new("setMetadata", typeof(SetMetadata), n => new("POST", "transactions/2/metadata", Tag(n)))
        {
            BulkElement = n => new
            {
                action = "ADD_METADATA", data = new { targetType = "TRANSACTION", targetId = 2, metadata = Tag(n) },
            },
            HasEvent = false,
            Obstacle = null,
        },
        new("deleteMetadata", typeof(DeleteMetadata), n => new("DELETE", $"transactions/2/metadata/note{n}"))
        {
            BulkElement = n => new
            {
                action = "DELETE_METADATA", data = new { targetType = "TRANSACTION", targetId = 2, key = $"note{n}" },
            },
            HasEvent = false,
            Obstacle = (
                new("DELETE", "transactions/2/metadata/note1"),
                new("POST", "transactions/2/metadata", new { note1 = "" })),
        },
        new("metadata", typeof(EditMetadata), _ => throw new NotSupportedException())
        {
            IsOnlyCommand = true,
            Command = n =>
                $$"""{"type": "metadata", "transactionId": 2, "metadata": {"tag": "{{n}}", "note1": null} }""",
            Read = "transactions/2",
            Obstacle = null,
        },
        new("schema", typeof(InsertSchema), n => new("POST", "schemas/v1", Chart(n)))
        {
            Method = async (ledger, n) => Sent.Of(await ledger.InsertSchemaAsync("v1", Chart(n))) with { Data = null },
            HasEvent = false,
            Obstacle = (new("POST", "schemas/v1", Chart(9)), null),
        },
    ];

    private static object[] Legs(int amount) => [Leg("ada", "shop", amount)];

    private static object Daily(int maxCount) => new { asset = Usd, window = "day", maxCount };

    private static Dictionary<string, string> Tag(int n) => new() { ["tag"] = $"{n}" };

    private static DateTimeOffset Day(int n) => new(2020, 1, n, 0, 0, 0, TimeSpan.Zero);

    private static JsonObject Chart(int n) => new() { ["chart"] = new JsonObject { [$"a{n}"] = new JsonObject() } };

    private static RouteCall Transfer(string from, string to) =>
        new("POST", "transfers", new { movements = new[] { Leg(from, to, 1) } });

    private static CommandRow Change(
        string type, string prefix, Func<ILedger, string, Task<Result<Client.Account>>> call) =>
        new(type, typeof(ChangeAccount), n => new("POST", $"accounts/{prefix}{n}/{type}"))
        {
            Command = n => new { type, address = $"{prefix}{n}" },
            Method = async (ledger, n) => Sent.Of(await call(ledger, $"{prefix}{n}")),
            Read = $"accounts/{prefix}1",
        };
}
