namespace SagaLedger.Tests.Packaging;

/// <summary>The ways in which people get SagaLedger. Each builds, so they take turns and run alone.</summary>
[CollectionDefinition(nameof(PackageTests), DisableParallelization = true)]
[Collection(nameof(PackageTests))]
public sealed class PackageTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_packed_tool_installs_outside_the_checkout_and_commits_a_transfer()
    {
        var (feed, tools) = (Path.Combine(scratch.Folder, "feed"), Path.Combine(scratch.Folder, "tools"));
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        await RunAsync(
            Repository.Root,
            "dotnet",
            "pack",
            "--no-build",
            "--disable-build-servers",
            "-c",
            configuration,
            "-o",
            feed);
        await RunAsync(
            scratch.Folder, "dotnet", "tool", "install", "sagaledger", "--tool-path", tools, "--source", feed);

        await AssertMovesMoneyAsync(bind => new(
            Path.Combine(tools, "sagaledger"),
            ["serve", "--bind", bind, "--data-dir", Path.Combine(scratch.Folder, "data")],
            folder: scratch.Folder));

        Assert.Equal(
            [
                "SagaLedger.Client", "SagaLedger.Core", "SagaLedger.Engine", "SagaLedger.EntityFrameworkCore",
                "SagaLedger.Hosting", "SagaLedger.MassTransit", "SagaLedger.Numscript", "SagaLedger.Postgres",
                "SagaLedger.Reconciliation", "SagaLedger.Tables", "SagaLedger.Testing", "sagaledger",
            ],
            Directory.GetFiles(feed, "*.nupkg")
                .Select(package => Path.GetFileName(package).Replace(".1.0.0.nupkg", ""))
                .Order(StringComparer.Ordinal));
    }

    [Fact(Explicit = true)]
    public async Task A_fresh_clone_runs_for_this_user_and_under_root_for_an_ordinary_one_too()
    {
        Assert.SkipUnless(Path.Exists(Repository.PathOf(".git")), "This copy of the source is not a git checkout.");
        var clone = Path.Combine(scratch.Folder, "clone");
        await RunAsync(scratch.Folder, "git", "clone", "--quiet", Repository.Root, clone);

        await AssertMovesMoneyAsync(bind => new(
            $"{clone}/scripts/run",
            ["--bind", bind, "--data-dir", Path.Combine(scratch.Folder, "data")],
            folder: clone));

        if (!Environment.IsPrivilegedProcess || !OperatingSystem.IsLinux())
            return;

        // The other user gets the same package sources, and nothing that root has built.
        const string handOver = """
            git -C clone clean -dxfq && mkdir -p home/.nuget/NuGet
            cp "$HOME"/.nuget/NuGet/NuGet.Config home/.nuget/NuGet/ 2>/dev/null
            chown -R nobody clone home && chmod 755 .
            """;
        await RunAsync(scratch.Folder, "sh", "-c", handOver);
        await AssertMovesMoneyAsync(bind => new(
            "setpriv",
            ["--reuid=nobody", "--regid=nogroup", "--clear-groups", $"{clone}/scripts/run", "--bind", bind],
            new()
            {
                ["HOME"] = $"{scratch.Folder}/home",
                ["XDG_DATA_HOME"] = "",
                ["NUGET_PACKAGES"] = "",
                ["USER"] = "nobody",
            },
            clone));
    }

    private static async Task RunAsync(string folder, string program, params string[] arguments) =>
        (await Child.RunAsync(program, arguments, folder: folder)).Succeeded();

    private static async Task AssertMovesMoneyAsync(Func<string, Child> start)
    {
        await using var server = await NodeProcess.StartAsync(start);
        var ledger = await server.Api.NewLedgerAsync();

        await ledger.OpenAsync("ada", holding: 100);

        Assert.Equal(100, await ledger.BalanceAsync("ada"));
        Assert.Contains("Overview", (await server.Api.GetAsync($"/_/console/ledgers/{ledger.Name}")).Expect(200).Text);
    }
}
