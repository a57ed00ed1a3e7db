using System.Text.Json.Serialization;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Monitoring;

namespace SagaLedger.Hosting;

/// <summary>
/// The JSON of our own routes and messages. It reads a field in any case, and refuses one that it does not know, or
/// that is given twice.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    PropertyNameCaseInsensitive = true,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    AllowDuplicateProperties = false,
    UseStringEnumConverter = true,
    Converters = [typeof(Rfc3339Converter)])]
[JsonSerializable(typeof(Client.NewAccount))]
[JsonSerializable(typeof(Client.AccountUpdate))]
[JsonSerializable(typeof(Client.TransferRequest))]
[JsonSerializable(typeof(Client.CaptureRequest))]
[JsonSerializable(typeof(Client.SubmitTransfer))]
[JsonSerializable(typeof(Client.CaptureHold))]
[JsonSerializable(typeof(Client.TransferFigures))]
[JsonSerializable(typeof(Client.AdjustRequest))]
[JsonSerializable(typeof(Client.RefundRequest))]
[JsonSerializable(typeof(Client.AdjustHold))]
[JsonSerializable(typeof(Client.RefundTransfer))]
[JsonSerializable(typeof(Client.OpenAccount))]
[JsonSerializable(typeof(Client.UpdateAccount))]
[JsonSerializable(typeof(Client.FreezeAccount))]
[JsonSerializable(typeof(Client.RevertTransaction))]
[JsonSerializable(typeof(Client.EditTransactionMetadata))]
[JsonSerializable(typeof(Client.DefineBook))]
[JsonSerializable(typeof(Client.ClosePeriod))]
[JsonSerializable(typeof(Client.SetLimit))]
[JsonSerializable(typeof(Accounts.LimitBody))]
[JsonSerializable(typeof(Client.DeleteLimit))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.Limit>))]
[JsonSerializable(typeof(Client.DataEnvelope<IReadOnlyList<Client.LimitStatus>>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.Limit>))]
[JsonSerializable(typeof(Client.StatementPage))]
[JsonSerializable(typeof(Client.TrialBalancePage))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.ClosedPeriod>))]
[JsonSerializable(typeof(Client.DataEnvelope<List<CommandAnswer>>))]
[JsonSerializable(typeof(BatchBody))]
[JsonSerializable(typeof(OutgoingEvent))]
[JsonSerializable(typeof(Client.VoidHold))]
[JsonSerializable(typeof(Client.CommandOutcome))]
[JsonSerializable(typeof(Client.LedgerError))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.Account>))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.Book>))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.Transfer>))]
[JsonSerializable(typeof(Client.DataEnvelope<IReadOnlyDictionary<string, Client.Balance>>))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.SagaReport>))]
[JsonSerializable(typeof(Client.DataEnvelope<IReadOnlyList<Client.SagaResult>>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.Account>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.Book>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.Posting>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.Transfer>))]
[JsonSerializable(typeof(Client.NewBankMatch))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.BankUpload>))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.BankMatch>))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.ReconciliationReport>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.BankStatement>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.BankLine>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.BankMatch>))]
[JsonSerializable(typeof(RefusalData))]
[JsonSerializable(typeof(MetadataChangeData))]
[JsonSerializable(typeof(Client.DataEnvelope<IReadOnlyDictionary<string, Client.PastBalance>>))]
[JsonSerializable(typeof(HealthReport))]
[JsonSerializable(typeof(Client.FeedEvent))]
[JsonSerializable(typeof(Dictionary<string, Dictionary<string, double>>))]
internal sealed partial class ApiJson : JsonSerializerContext;
