using Microsoft.AspNetCore.Http.Features;
using SagaLedger.Server.Http;

namespace SagaLedger.WebConsole;

/// <summary>Marks a route whose form may have a bank's file.</summary>
internal sealed class FormWithFile
{
    // The form is held in memory beside the file's own copy, so it has a lower limit than the API.
    private const int MostBytes = 32 << 20;

    /// <summary>Makes room for the request's form, which stays off the disk.</summary>
    /// <returns>The most bytes that it may have.</returns>
    public static int Admit(HttpContext http)
    {
        if (http.Request.ContentLength > MostBytes)
        {
            throw new InputTooLargeException(
                $"The console takes at most {MostBytes >> 20} MiB. Give a larger file to sagaledger reconcile.");
        }

        BodyBudget.Cover(http, 3 * (http.Request.ContentLength ?? 0));
        http.Features.Set<IFormFeature>(new FormFeature(http.Request, new() { MemoryBufferThreshold = MostBytes }));
        return MostBytes;
    }
}
