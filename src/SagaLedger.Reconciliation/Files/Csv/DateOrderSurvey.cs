namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Settles the order of day, month and year from all the dates of a file, or refuses to.</summary>
internal sealed class DateOrderSurvey(string? asked)
{
    private readonly DateOrder? given = asked?.ToLowerInvariant() switch
    {
        null => null,
        "dmy" => DateOrder.Dmy,
        "mdy" => DateOrder.Mdy,
        "ymd" => DateOrder.Ymd,
        _ => throw new InvalidInputException("dateOrder", $"must be dmy, mdy or ymd, not {UserText.Quote(asked)}"),
    };

    // The distinct dates whose cells do not show their order, each with where it first stands.
    private readonly Dictionary<CsvDate, (string Cell, int Line)> open = [];
    private List<DateOrder> possible = [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];

    public void Note(CsvDate date, string cell, int line)
    {
        if (given is not null || date.Order is not null || !open.TryAdd(date, (cell, line)))
            return;

        possible = possible.FindAll(order => date.In(order) is not null);
        if (possible.Count == 0)
        {
            throw FileFault.At(
                line, $"{UserText.Quote(cell)} is not a date, or has day and month in another order than those above");
        }
    }

    public DateOrder Settle()
    {
        if (given is not null || open.Count == 0)
            return given ?? DateOrder.Ymd;

        // No country writes the month first with dots.
        if (possible.Contains(DateOrder.Dmy) && open.Keys.All(date => date.HasDots))
            return DateOrder.Dmy;

        // Years of two digits: a reading that scatters the rows over years loses to one that keeps them together.
        var compact = possible.FindAll(order => YearsSpanned(order) <= 1);
        var orders = compact.Count > 0 ? compact : possible;
        foreach (var (date, (cell, line)) in open)
        {
            if (orders.Exists(order => date.In(order) != date.In(orders[0])))
            {
                var names = string.Join(" or ", orders.Select(order => order.ToString().ToLowerInvariant()));
                throw FileFault.At(
                    line, $"the order of day and month in {UserText.Quote(cell)} is in doubt; give dateOrder as {names}");
            }
        }

        return orders[0];
    }

    private int YearsSpanned(DateOrder order) =>
        open.Keys.Max(date => date.In(order)!.Value.Year) - open.Keys.Min(date => date.In(order)!.Value.Year);
}
