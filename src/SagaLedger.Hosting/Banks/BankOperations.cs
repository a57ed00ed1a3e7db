using SagaLedger.Hosting.Operations;
using SagaLedger.Reconciliation;
using SagaLedger.Reconciliation.Files;

namespace SagaLedger.Hosting.Banks;

/// <summary>Reconciles one account, in one asset, with its bank.</summary>
internal sealed class BankOperations(Reconciler reconciler, PositionKey account)
{
    // A file takes several times its size in memory while it is read and matched, so a process takes two at a time.
    private static readonly SemaphoreSlim Matching = new(2);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public PositionKey Account => account;

    /// <param name="parameters">Gives the value of each of <see cref="BankFileInput.Parameters"/>.</param>
    public Task<Answer<Client.BankUpload>> UploadAsync(
        ReadOnlyMemory<byte> content, Func<string, string?> parameters, int? toleranceDays, WriteContext context) =>
        InTurnAsync(() => reconciler.UploadAsync(account, Read(content, parameters), toleranceDays, ChangeOf(context)));

    /// <summary>Stores all the files or none, then matches, then reports.</summary>
    public async Task<Answer<FilesOutcome>> ReconcileAsync(
        IEnumerable<(string Name, ReadOnlyMemory<byte> Content)> files,
        Func<string, string?> parameters,
        Client.ReconciliationQuery query,
        WriteContext context,
        IProgress<double>? progress = null)
    {
        var (_, isDryRun, actor) = ChangeOf(context);
        var answer = await InTurnAsync(() => reconciler.ReconcileAsync(
            account, [.. files.Select(ReadNamed)], EndOf(query), query.ToleranceDays, (isDryRun, actor), progress));
        return answer.Select(done => new FilesOutcome(done.Upload, done.Report));

        BankFile ReadNamed((string Name, ReadOnlyMemory<byte> Content) file)
        {
            try
            {
                return Read(file.Content, parameters);
            }
            catch (InvalidInputException unreadable)
            {
                throw new InvalidInputException(file.Name, unreadable.Message);
            }
        }
    }

    public Task<Answer<Client.BankStatement>> DeleteStatementAsync(long id, WriteContext context) =>
        AnswerAsync(reconciler.DeleteStatementAsync(account, id, ChangeOf(context)));

    public Task<Answer<Client.BankMatch>> MatchAsync(Client.NewBankMatch match, WriteContext context) =>
        AnswerAsync(reconciler.MatchAsync(account, match, ChangeOf(context)));

    public Task<Answer<Client.BankMatch>> UnmatchAsync(long id, WriteContext context) =>
        AnswerAsync(reconciler.UnmatchAsync(account, id, ChangeOf(context)));

    public Task<Answer<Client.ReconciliationReport>> MatchAgainAsync(
        Client.ReconciliationQuery query, WriteContext context) =>
        InTurnAsync(() => reconciler.MatchAgainAsync(account, EndOf(query), query.ToleranceDays, ChangeOf(context)));

    public Task<Answer<Client.ReconciliationReport>> ReportAsync(Client.ReconciliationQuery query) =>
        AnswerAsync(reconciler.ReportAsync(account, EndOf(query), query.ToleranceDays));

    public Task<Answer<Client.BankMatch>> GetMatchAsync(long id) => AnswerAsync(reconciler.GetMatchAsync(account, id));

    public Task<Answer<Page<Client.BankStatement>>> ListStatementsAsync(PageRequest page) =>
        AnswerAsync(reconciler.ListStatementsAsync(account, page));

    public Task<Answer<Page<Client.BankMatch>>> ListMatchesAsync(PageRequest page) =>
        AnswerAsync(reconciler.ListMatchesAsync(account, page));

    public Task<Answer<Page<Client.BankLine>>> ListLinesAsync(string? status, int? toleranceDays, PageRequest page)
    {
        Client.BankLineStatus? wanted =
            status is null ? null : Words.ParseName<Client.BankLineStatus>(status, "status");
        return AnswerAsync(reconciler.ListLinesAsync(account, wanted, toleranceDays, page));
    }

    public async Task<Answer<BankView>> ViewAsync(Client.ReconciliationQuery query, BankPages pages)
    {
        var window = new ItemWindow(pages.AtBank.Size, pages.AtBank.Offset(), pages.InLedger.Offset());
        var answer = await AnswerAsync(
            reconciler.OverviewAsync(
                account, EndOf(query), query.ToleranceDays, window, pages.Statements, pages.Matches));
        return answer.Select(seen => new BankView(
            seen.Report,
            PageOf(seen.Report.OpenAtBank, pages.AtBank),
            PageOf(seen.Report.OpenInLedger, pages.InLedger),
            seen.Statements,
            seen.Matches,
            seen.FirstLines));

        static Page<T> PageOf<T>(Client.OpenItems<T> open, PageRequest page) =>
            page.Around(open.Items, (int)Math.Min(open.Count, int.MaxValue));
    }

    /// <summary>Reads <c>toleranceDays</c> as a caller wrote it.</summary>
    public static int? ParseTolerance(string? text) => text is null
        ? null
        : Reconciler.CheckTolerance(Amount.TryParseWhole(text)?.AsInt64() ?? -1);

    private static DateTime? EndOf(Client.ReconciliationQuery query) =>
        Transfers.TransferMapping.ParseTimestamp(query.To);

    private static BankChange ChangeOf(WriteContext context) => new(
        context.Key is { } key ? UserText.CheckId(key, "Idempotency-Key") : null,
        context.IsDryRun,
        Dispatch.SignatureOf(context)?.Actor);

    private static async Task<Answer<T>> AnswerAsync<T>(Task<BankAnswer<T>> operation)
        where T : class
    {
        var (value, rejection, isReplay) = await operation;
        return new(value, rejection, isReplay);
    }

    private static async Task<Answer<T>> InTurnAsync<T>(Func<Task<BankAnswer<T>>> operation)
        where T : class
    {
        if (!await Matching.WaitAsync(Patience))
            throw new StoreUnavailableException("The server is busy with other bank files.");

        try
        {
            return await AnswerAsync(operation());
        }
        finally
        {
            Matching.Release();
        }
    }

    private BankFile Read(ReadOnlyMemory<byte> content, Func<string, string?> parameters) =>
        content.Length > BankFileInput.MostBytes
            ? throw BankFileInput.TooLarge()
            : BankFile.Read(content, BankFileOptions.From(account.Asset.Text, parameters));
}
