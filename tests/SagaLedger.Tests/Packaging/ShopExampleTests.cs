namespace SagaLedger.Tests.Packaging;

public class ShopExampleTests
{
    [Fact]
    public async Task The_shops_own_tests_pass_and_leave_nothing_running()
    {
        using var scratch = new Scratch();
        await using var tests = StartTests(scratch);

        Assert.Contains("Total: 4, Errors: 0, Failed: 0", (await tests.WaitAsync()).Succeeded().Output);
        Assert.Empty(Directory.GetDirectories(scratch.Folder, "sagaledger-test-*"));
    }

    [Fact]
    public async Task A_test_run_that_is_killed_takes_its_server_with_it()
    {
        using var scratch = new Scratch();
        await using var tests = StartTests(scratch);
        await Eventually(() => Task.FromResult(
            Directory.GetDirectories(scratch.Folder, "sagaledger-test-*") is [var folder]
            && File.Exists(Path.Combine(folder, "postgres/data/postmaster.pid"))));

        await tests.SignalAsync("KILL");

        await Eventually(() => Task.FromResult(Directory.GetDirectories(scratch.Folder, "sagaledger-test-*") is []));
        Assert.DoesNotContain(scratch.Folder, (await Child.RunAsync("ps", ["-eo", "args"])).Output);
    }

    private static Child StartTests(Scratch scratch) => new(
        "dotnet", [Repository.Built("Shop.Tests", "Shop.Tests"), "-noColor"], new() { ["TMPDIR"] = scratch.Folder });
}
