using BitFaster.Caching.Lru;
using SagaLedger.Numscript;

namespace SagaLedger.Engine.Scripts;

/// <summary>
/// Recently parsed scripts. Large ones have a few places of their own, which bounds the memory as well.
/// </summary>
public static class ScriptCache
{
    private const int LargeLength = 2_048;

    private static readonly ConcurrentLru<string, (Script?, ScriptError?)> Small = new(capacity: 1_024);
    private static readonly ConcurrentLru<string, (Script?, ScriptError?)> Large = new(capacity: 9);

    public static (Script? Script, ScriptError? Error) Parse(string text) => text.Length > Limits.ScriptBytes
        ? Script.Parse(text)
        : (text.Length > LargeLength ? Large : Small).GetOrAdd(text, Script.Parse);
}
