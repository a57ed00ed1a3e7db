using System.IO.Pipelines;

namespace SagaLedger.Server.Listening;

internal sealed record Duplex(PipeReader Input, PipeWriter Output) : IDuplexPipe;
