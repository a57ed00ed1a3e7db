using SagaLedger.Hosting.Commands;
using SagaLedger.Hosting.Input;
using SagaLedger.RabbitMq.Commands;

namespace SagaLedger.Tests.Fuzzing;

/// <summary>Reads a command as a delivery from RabbitMQ, and as the only command of a batch.</summary>
internal sealed class CommandTarget : FuzzTarget
{
    private const string Movement = """{"source": "ada", "destination": "shop:7", "asset": "USD/2", "amount": 500}""";

    public override bool IsJson => true;

    public override string[] Samples { get; } = OneLineEach(
        Command($$"""
            "id": "t", "movements": [{{Movement}}], "hold": {"expiresInSeconds": 60}, "reference": "r", "book": "eu",
            "metadata": {"k": "v"}, "conditions": [{"account": "ada", "asset": "USD/2", "min": 0, "max": "9"}]
            """),
        Command("""
            "timestamp": "2026-03-02T10:00:00+01:00", "schemaVersion": "v1", "script": {"plain": "vars { monetary $m }
            send $m (source = @world destination = @ada)", "vars": {"m": {"asset": "USD/2", "amount": 5}}}
            """),
        Command("""
            "type": "capture", "id": "t", "captureId": "c", "amounts": [1], "final": false,
            "ifUnchanged": {"remainingAmounts": [500]}
            """),
        Command(""" "type": "adjust", "id": "t", "adjustmentId": "a", "amounts": ["7"], "expiresInSeconds": 5"""),
        Command(""" "type": "void", "id": "t", "reason": "late" """),
        Command(""" "type": "refund", "id": "r", "refundOf": "t", "amounts": [1]"""),
        Command("""
            "type": "open", "address": "ada", "policy": {"type": "CappedOverdraft", "floor": -5, "floors": {"EUR/2": -1}},
            "userData": {"u128": "1", "u64": 2, "u32": 3}, "userFlags": ["USER_1"], "assets": ["USD/2", "EUR/2"]
            """),
        Command(""" "type": "update", "address": "ada", "ifVersion": 1, "metadata": {"a": null, "b": "c"}"""),
        Command(""" "type": "freeze", "address": "ada" """),
        Command(""" "type": "revert", "transactionId": 1, "force": true, "atEffectiveDate": false"""),
        Command(""" "type": "metadata", "transactionId": 1, "metadata": {"a": null}"""),
        Command(""" "type": "book", "name": "eu", "assets": ["EUR/2"], "accounts": ["users::wallet"]"""),
        Command(""" "type": "period", "closedBefore": "2026-03-01T00:00:00Z" """),
        Command($$""" "type": "batch", "id": "b", "atomic": true, "commands": [{"movements": [{{Movement}}]}]"""),
        $$"""
        {"messageType": ["urn:message:A"], "messageId": "m", "responseAddress": "rabbitmq://broker/replies?a=b",
        "headers": {"Idempotency-Key": "k"}, "message": {{Command($"\"movements\": [{Movement}]")}}}
        """);

    public override string Words => "close unfreeze dryRun snapshots template base64 If-Match";

    public override IEnumerable<string> Costly(int size) =>
    [
        Command($"\"metadata\": {Nest("[", "", "]", size / 2)}"),
        Command($"\"movements\": [{Fill(Movement + ",", size)}{Movement}]"),
        Command($"\"movements\": [{Movement.Replace("500", Fill("9", size))}]"),
        Command($"\"movements\": [{Movement.Replace("500", "1e" + Fill("9", size))}]"),
        Command($"\"type\": \"capture\", \"amounts\": [{Fill("1e255,", size)}1]"),
        Command($"\"type\": \"revert\", \"transactionId\": 1{Fill("0", size)}e-{size}"),
        Command($"\"type\": \"batch\", \"commands\": [{Fill("{},", size)}{{}}]"),
        Command($"{Fill(n => $"\"m{n}\": null,", size)} \"amounts\": null"),
        Command($"\"{Fill("x", size)}\": 1"),
        Command($"\"metadata\": {{\"{Fill(".[", size)}\": 1}}"),
        Command($"\"type\": \"{Fill("x", size)}\""),
    ];

    public override string? Parse(byte[] input)
    {
        try
        {
            byte[] batch = [.. "{\"commands\":["u8, .. input, .. "]}"u8];
            Dispatch.Of(CommandBatch.Read(TextInput.RequireUtf8(batch, "the batch").Span, "main"), new());
        }
        catch (Exception bad) when (bad is InvalidInputException or InputTooLargeException)
        {
            // A batch takes no envelope and no other batch, so it is the delivery that decides.
        }

        // The body is in memory, so nothing waits.
        var delivery = new Command(tag: 1, new() { MessageId = "message" }, input);
        delivery.ParseAsync().AsTask().GetAwaiter().GetResult();

        Assert.True(delivery.Fault?.Code != ErrorCodes.Internal, delivery.Fault?.Message);
        Assert.True(delivery.Fault is not null || delivery.Dispatch is not null);
        return delivery.Fault?.Message;
    }

    private static string Command(string members) => $"{{\"ledger\": \"main\", {members}}}";
}
