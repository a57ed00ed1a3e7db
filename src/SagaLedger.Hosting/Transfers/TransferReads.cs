using SagaLedger.Postgres.Queries;

namespace SagaLedger.Hosting.Transfers;

/// <summary>Reads transfers as they now stand.</summary>
internal sealed class TransferReads(StoredLedger stored)
{
    public async Task<Answer<Client.Transfer>> GetAsync(string id) =>
        await stored.Transfers.FindAsync(HoldMapping.CheckId(id)) is { } transfer
            ? transfer.ToContract()
            : HoldRules.NotHeld(id, state: null);

    public Task<Page<Transfer>> SearchAsync(Client.TransferQuery query, PageRequest request)
    {
        var filter = new TransferFilter(
            string.IsNullOrEmpty(query.Account) ? null : Address.Parse(query.Account, "account"),
            (TransferState?)query.State,
            string.IsNullOrEmpty(query.Book) ? null : Ledger.CheckName(query.Book, "book"),
            Periods.Between(query.From, query.To),
            Reference: string.IsNullOrEmpty(query.Reference)
                ? null
                : UserText.Check(query.Reference, "reference", Limits.RequestBytes));

        return ReadBudget.FitAsync(request, fitting =>
            filter with { State = null } == new TransferFilter()
            ? stored.Transfers.ListAsync(filter.State, fitting)
            : stored.InSnapshotAsync(state => state.TransferSearch.ListAsync(filter, fitting)));
    }

    public async Task<Page<Client.Transfer>> ListAsync(Client.TransferQuery query, PageRequest request) =>
        (await SearchAsync(query, request)).Select(transfer => transfer.ToContract());
}
