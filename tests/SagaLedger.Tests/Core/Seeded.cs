using CsCheck;

namespace SagaLedger.Tests.Core;

internal static class Seeded
{
    public static Gen<T> Pick<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    /// <summary>Checks a property on the same cases in every run, and names the case that fails.</summary>
    public static void Check<T>(this Gen<T> cases, Action<T> property, int count = 500)
    {
        var random = new PCG(stream: 1, seed: 20260101);
        for (var i = 0; i < count; i++)
        {
            var sample = cases.Generate(random, min: null, out _);
            try
            {
                property(sample);
            }
            catch (Exception failure)
            {
                Assert.Fail($"Case {i}: {CsCheck.Check.Print(sample)}\n{failure}");
            }
        }
    }
}
