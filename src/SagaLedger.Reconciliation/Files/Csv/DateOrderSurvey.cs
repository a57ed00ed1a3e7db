namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Settles the order of day, month and year from all the dates of a file, or refuses to.</summary>
internal sealed class DateOrderSurvey(string? asked)
{
    private readonly DateOrder? _asked = asked?.ToLowerInvariant() switch
    {
        null => null,
        "dmy" => DateOrder.Dmy,
        "mdy" => DateOrder.Mdy,
        "ymd" => DateOrder.Ymd,
        _ => throw new InvalidInputException("dateOrder", $"must be dmy, mdy or ymd, not {UserText.Quote(asked)}"),
    };

    // The distinct dates whose cells do not show their order, each with where it first stands.
    private readonly Dictionary<CsvDate, (string Cell, int Line)> _open = [];
    private List<DateOrder> _possible = [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];

    public void Note(CsvDate date, string cell, int line)
    {
        if (_asked is not null || date.Order is not null || !_open.TryAdd(date, (cell, line)))
            return;

        _possible = _possible.FindAll(order => date.In(order) is not null);
        if (_possible.Count == 0)
        {
            throw FileFault.At(
                line, $"{UserText.Quote(cell)} is not a date, or has its day and month in another order than the dates above");
        }
    }

    public DateOrder Settle()
    {
        if (_asked is not null || _open.Count == 0)
            return _asked ?? DateOrder.Ymd;

        // No country writes the month first with dots.
        if (_possible.Contains(DateOrder.Dmy) && _open.Keys.All(date => date.HasDots))
            return DateOrder.Dmy;

        // Years of two digits: a reading that scatters the rows over years loses to one that keeps them together.
        var compact = _possible.FindAll(order => YearsSpanned(order) <= 1);
        var orders = compact.Count > 0 ? compact : _possible;
        foreach (var (date, (cell, line)) in _open)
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
        _open.Keys.Max(date => date.In(order)!.Value.Year) - _open.Keys.Min(date => date.In(order)!.Value.Year);
}
