using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(WellFormedText)])]
[JsonSerializable(typeof(JsonElement))]
[JsonSerializable(typeof(JsonObject))]
[JsonSerializable(typeof(LedgerError))]
[JsonSerializable(typeof(NewAccount))]
[JsonSerializable(typeof(AccountUpdate))]
[JsonSerializable(typeof(TransferRequest))]
[JsonSerializable(typeof(CaptureRequest))]
[JsonSerializable(typeof(AdjustRequest))]
[JsonSerializable(typeof(RefundRequest))]
[JsonSerializable(typeof(BatchRequest))]
[JsonSerializable(typeof(IReadOnlyList<CommandResult>))]
[JsonSerializable(typeof(StatementPage))]
[JsonSerializable(typeof(TrialBalancePage))]
[JsonSerializable(typeof(ClosedPeriod))]
[JsonSerializable(typeof(RevertMetadata))]
[JsonSerializable(typeof(SagaReport))]
[JsonSerializable(typeof(IReadOnlyList<FeedEvent>))]
[JsonSerializable(typeof(IReadOnlyList<SagaResult>))]
[JsonSerializable(typeof(IReadOnlyDictionary<string, PastBalance>))]
[JsonSerializable(typeof(Cursor<AccountVolumes>))]
[JsonSerializable(typeof(Cursor<Transaction>))]
[JsonSerializable(typeof(Cursor<Book>))]
[JsonSerializable(typeof(Cursor<TrialBalanceRow>))]
[JsonSerializable(typeof(Cursor<Limit>))]
[JsonSerializable(typeof(IReadOnlyList<LimitStatus>))]
[JsonSerializable(typeof(IReadOnlyDictionary<string, Balance>))]
[JsonSerializable(typeof(Cursor<Account>))]
[JsonSerializable(typeof(Cursor<Posting>))]
[JsonSerializable(typeof(Cursor<Transfer>))]
[JsonSerializable(typeof(Cursor<JsonObject>))]
[JsonSerializable(typeof(Cursor<Pipeline>))]
[JsonSerializable(typeof(Cursor<Exporter>))]
[JsonSerializable(typeof(FeedEnd))]
[JsonSerializable(typeof(NewBankMatch))]
[JsonSerializable(typeof(BankUpload))]
[JsonSerializable(typeof(ReconciliationReport))]
[JsonSerializable(typeof(Cursor<BankStatement>))]
[JsonSerializable(typeof(Cursor<BankLine>))]
[JsonSerializable(typeof(Cursor<BankMatch>))]
internal sealed partial class ClientJson : JsonSerializerContext;
