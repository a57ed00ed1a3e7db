using System.Text;
using System.Text.Json;

namespace SagaLedger.Server.Formance;

/// <summary>A read on Formance's routes: its filter, point in time, sort and expansions.</summary>
internal sealed class FormanceList : ListRequest
{
    private const string Query = "query";
    private const int V1MaxPageSize = 1_000;

    private FormanceList(HttpRequest request)
        : base(request, FormanceReply.OptionsFor(request), request.IsV1() ? V1MaxPageSize : null) =>
            IsV1 = request.IsV1();

    public bool IsV1 { get; }

    public Filter Filter { get; private set; } = Filter.None;

    public DateTime? Pit => Date("pit");

    /// <summary>For a single item, which has no filter.</summary>
    public static FormanceList Of(HttpRequest request) => new(request);

    public static async Task<FormanceList> ReadAsync(HttpRequest request, IReadOnlyDictionary<string, FieldKind> fields)
    {
        var list = new FormanceList(request);
        if (list is { IsV1: false, Page.From: null } && list[Query] is null)
            list[Query] = Encoding.UTF8.GetString((await request.ReadBodyAsync()).Span);

        list.Filter = list.IsV1 ? V1Filters.Of(list, fields) : FilterParser.Parse(list[Query], fields);
        return list;
    }

    public bool Expands(string name)
    {
        var names = this["expand"]?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            ?? [];
        return names.Contains(name);
    }

    /// <summary>Reads <c>sort=field[:asc|desc]</c>, in camel case or snake case.</summary>
    public Sort Sort(string[] fields, Sort fallback)
    {
        if (this["sort"]?.Split(':', 2) is not [var name, .. var direction])
            return fallback;

        var field = JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
        if (!fields.Contains(field))
            throw new InvalidInputException(
                "sort", $"{UserText.Quote(name)} is not one of {string.Join(", ", fields)}");

        return new(field, direction.FirstOrDefault()?.ToUpperInvariant() switch
        {
            null => fallback.Descending,
            "ASC" => false,
            "DESC" => true,
            _ => throw new InvalidInputException("sort", "the direction must be asc or desc"),
        });
    }
}
