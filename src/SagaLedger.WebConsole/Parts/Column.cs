using Microsoft.AspNetCore.Components;

namespace SagaLedger.WebConsole.Parts;

/// <summary>One column of a list.</summary>
/// <param name="Style">A CSS class: <c>number</c> is aligned right, and <c>whole</c> never wraps.</param>
public sealed record Column<T>(string Heading, RenderFragment<T> Cell, string? Style = null)
{
    public Column(string heading, Func<T, string?> text, string? style = null)
        : this(heading, row => page => page.AddContent(0, text(row)), style)
    {
    }
}
