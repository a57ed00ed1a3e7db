using System.Text;
using System.Text.Json;

namespace SagaLedger.Server.Formance;

/// <summary>A read on Formance's routes: its filter, point in time, sort and expansions.</summary>
internal sealed class FormanceList : ListRequest
{
    private const string Query = "query";
    private const string KeptQuery = "keptQuery";
    private const int V1MaxPageSize = 1_000;

    // A cursor must fit in the request line of any proxy.
    private const int LongestCarriedFilter = 1_000;

    private readonly Installation installation;
    private string? keptFilter;

    private FormanceList(HttpRequest request)
        : base(request, FormanceReply.OptionsFor(request), request.IsV1() ? V1MaxPageSize : null) =>
        (IsV1, installation) = (request.IsV1(), request.HttpContext.RequestServices.GetRequiredService<Installation>());

    public bool IsV1 { get; }

    public Filter Filter { get; private set; } = Filter.None;

    public DateTime? Pit => Date("pit");

    public Expansion Expansion => Expansion.Parse(this["expand"]);

    private string? FilterText => keptFilter ?? this[Query];

    /// <summary>For a single item, which has no filter.</summary>
    public static FormanceList Of(HttpRequest request) => new(request);

    public static async Task<FormanceList> ReadAsync(HttpRequest request, IReadOnlyDictionary<string, FieldKind> fields)
    {
        var list = new FormanceList(request);
        if (list[KeptQuery] is { } name)
        {
            list.keptFilter = await list.installation.FindFilterAsync(name)
                ?? throw new InvalidInputException("cursor", "has not been used for 30 days; start the list again");
        }

        // A query template is run by a POST, whose body is no filter.
        if (!list.IsV1 && !HttpMethods.IsPost(request.Method))
            list.TakeFilter(Encoding.UTF8.GetString((await request.ReadBodyAsync()).Span).Trim());

        list.Filter = list.IsV1 ? V1Filters.Of(list, fields) : FilterParser.Parse(list.FilterText, fields);
        return list;
    }

    public async Task<Reply> AnswerAsync<T>(Page<T> page)
    {
        if ((page.Next ?? page.Previous) is not null && FilterText?.Length > LongestCarriedFilter)
            (this[KeptQuery], this[Query]) = (await installation.KeepFilterAsync(FilterText), null);

        return Answer(page);
    }

    public ListQuery SortedBy(Sort sort) => new(Filter, Pit, sort, Page);

    public Sort Sort(string[] fields, Sort fallback) => ListQuery.ParseSort(this["sort"], fields, fallback);

    private void TakeFilter(string body)
    {
        if (body is "" or "{}" or "null" || IsSameJson(body, FilterText))
            return;

        if (Page.From is not null)
            RequireCarried(Query, body);
        else if (this[Query] is not null)
            throw new InvalidInputException(Query, "differs from the filter in the body; send one of them");

        this[Query] = body;
    }

    private static bool IsSameJson(string left, string? right)
    {
        try
        {
            return right is not null && JsonElement.DeepEquals(JsonElement.Parse(left), JsonElement.Parse(right));
        }
        catch (Exception malformed) when (malformed is JsonException or InvalidOperationException)
        {
            return false;
        }
    }
}
