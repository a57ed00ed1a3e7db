namespace SagaLedger.Tests.Fixtures;

/// <summary>Compares output with a checked-in file, so that any change to it shows in review.</summary>
public static class Golden
{
    /// <param name="path">Relative to the test project.</param>
    public static void Assert(string path, string actual)
    {
        var file = Repository.PathOf($"tests/SagaLedger.Tests/{path}");
        if (Environment.GetEnvironmentVariable("SAGALEDGER_UPDATE_GOLDEN") == "1")
            File.WriteAllText(file, actual);

        Xunit.Assert.Equal(File.ReadAllText(file), actual);
    }
}
