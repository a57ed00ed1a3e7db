using System.IO.Pipelines;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;

namespace SagaLedger.Server.Listening;

/// <summary>
/// Judges a long body by its pauses. Kestrel goes by the average rate, which cuts off a stream whose scripts come one
/// by one, and yet waits for days on an import that stops after a fast start.
/// </summary>
internal sealed class SilentBodyMiddleware(RequestDelegate next, ServerOptions options)
{
    // At Kestrel's least rate, a body of this size is over within minutes.
    private const long SmallBytes = 64 << 10;

    public Task InvokeAsync(HttpContext http)
    {
        var length = http.Request.ContentLength;
        if (length <= SmallBytes || !http.Features.GetRequiredFeature<IHttpRequestBodyDetectionFeature>().CanHaveBody)
            return next(http);

        // A client that declares a length has its body ready, so the least rate still holds for that one.
        if (length is null)
            http.Features.GetRequiredFeature<IHttpMinRequestBodyDataRateFeature>().MinDataRate = null;

        http.Features.Set<IRequestBodyPipeFeature>(new TimedBody(http.Request.BodyReader, options.ClientSilence));
        return next(http);
    }

    private sealed class TimedBody(PipeReader body, TimeSpan silence) : PipeReader, IRequestBodyPipeFeature
    {
        public PipeReader Reader => this;

        public override ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default) =>
            body.TryRead(out var result) ? new(result) : WaitAsync(cancellationToken);

        public override bool TryRead(out ReadResult result) => body.TryRead(out result);

        public override void AdvanceTo(SequencePosition consumed) => body.AdvanceTo(consumed);

        public override void AdvanceTo(SequencePosition consumed, SequencePosition examined) =>
            body.AdvanceTo(consumed, examined);

        public override void CancelPendingRead() => body.CancelPendingRead();

        public override void Complete(Exception? exception = null) => body.Complete(exception);

        // A read that is ended by a token would leave Kestrel unable to finish the request.
        private async ValueTask<ReadResult> WaitAsync(CancellationToken cancellation)
        {
            using var patience = new CancellationTokenSource(silence);
            ReadResult result;
            using (patience.Token.Register(body.CancelPendingRead))
                result = await body.ReadAsync(cancellation);

            if (!patience.IsCancellationRequested)
                return result;

            body.AdvanceTo(result.Buffer.End);
            throw new BadHttpRequestException(
                $"No more of the request body came for {(int)silence.TotalSeconds} seconds.",
                StatusCodes.Status408RequestTimeout);
        }
    }
}
