using Microsoft.AspNetCore.Components;
using SagaLedger.Hosting.Operations;

namespace SagaLedger.WebConsole;

/// <summary>A page, or a part of one.</summary>
public abstract partial class ConsolePart : ComponentBase
{
    [Parameter]
    [EditorRequired]
    public Visit Visit { get; set; } = null!;

    protected Links Links => Visit.Links;

    /// <summary>Why a part that can stand alone could not be read.</summary>
    protected string? Failure { get; private set; }

    private protected OperatorViews Views => Visit.Ledger.Views;

    /// <summary>Whether the rest of the page is shown when this part cannot be read.</summary>
    protected virtual bool StandsAlone => false;

    /// <summary>A part is drawn once, when all that it shows has been read.</summary>
    public override async Task SetParametersAsync(ParameterView parameters)
    {
        parameters.SetParameterProperties(this);
        try
        {
            await LoadAsync();
        }
        catch (Exception thrown) when (StandsAlone)
        {
            var fault = Fault.Of(thrown);
            if (fault.Kind == FaultKind.Bug)
                LogUnreadable(Visit.Get<ILogger<ConsolePart>>(), thrown, GetType().Name);

            var cause = fault.Kind == FaultKind.Bug ? "The server's log says why." : fault.Message;
            Failure = $"This could not be read. {cause}";
        }

        StateHasChanged();
    }

    protected virtual Task LoadAsync() => Task.CompletedTask;

    [LoggerMessage(LogLevel.Error, "The console could not read its part {Part}")]
    private static partial void LogUnreadable(ILogger logger, Exception exception, string part);
}
