using System.IO.Compression;
using System.Text.RegularExpressions;
using SagaLedger.Postgres;
using SagaLedger.RabbitMq;
using SagaLedger.Tests.Docs;

namespace SagaLedger.Tests.Packaging;

/// <summary>Packs the libraries, and uses each as a team would: in a new project outside the checkout.</summary>
[Collection(nameof(PackageTests))]
public sealed partial class LibraryPackageTests : IDisposable
{
    private const string ReleasedCommit = "35c3fc2";

    private static readonly string[] Libraries =
        ["Client", "EntityFrameworkCore", "Hosting", "MassTransit", "Tables", "Testing"];

    private readonly Scratch scratch = new();

    private string Feed => Path.Combine(scratch.Folder, "feed");

    public void Dispose() => scratch.Dispose();

    // One test, since the packing and the build are nearly all of its cost.
    [Fact]
    public async Task Each_package_runs_the_example_in_its_readme_and_released_programs_still_run()
    {
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        await DotnetAsync(
            Repository.Root, "pack", "--no-build", "--disable-build-servers", "-c", configuration, "-o", Feed);
        var readmes = Libraries.ToDictionary(library => library, Unpack);
        foreach (var (library, readme) in readmes)
            AddProject(library, Block(readme, "csharp"), PackagesIn(readme));

        var checkout = await Child.RunAsync("git", ["show", $"{ReleasedCommit}:examples/Checkout/Program.cs"]);
        AddReleasedPrograms(checkout.Succeeded().Output);
        AddManualProject();
        await BuildAsync();

        var broker = await Servers.RabbitUriAsync();
        await using var node = await Node.StartAsync(options => options with { Broker = new BrokerOptions(broker) });
        var (server, database) = (node.Api.Address.ToString(), await Servers.NewDatabaseAsync());

        Assert.Equal(Block(readmes["Client"], "text"), await RunAsync("Client", server));
        Assert.Equal(Block(readmes["MassTransit"], "text"), await RunAsync("MassTransit", broker));
        Assert.Equal(Block(readmes["Hosting"], "text"), await RunAsync("Hosting", database));
        Assert.Equal(
            Block(readmes["Tables"], "text"), await RunAsync("Tables", PostgresUri.Parse(database).ConnectionString));
        Assert.Equal(Block(readmes["Testing"], "text"), await RunAsync("Testing"));
        Assert.Equal(
            Block(readmes["EntityFrameworkCore"], "text"),
            await RunAsync(
                "EntityFrameworkCore", PostgresUri.Parse(await Servers.NewDatabaseAsync()).ConnectionString));
        Assert.DoesNotContain("AspNetCore", File.ReadAllText(Output("Hosting", "UsesHosting.runtimeconfig.json")));

        await AssertTheWalletGuideWorksAsync();

        Assert.EndsWith("6400 is left.\n", await RunAsync("Recompiled", server, broker));
        Assert.EndsWith("6400 is left.\n", await RunAsync("Released", server, broker));
        Assert.Equal(
            File.ReadAllBytes(Repository.Built("SagaLedger.Client", "SagaLedger.Client")),
            File.ReadAllBytes(Output("Released", "SagaLedger.Client.dll")));
    }

    private static string Block(string readme, string language) =>
        readme.Split($"```{language}\n")[1].Split("```")[0];

    private static string PackagesIn(string readme) => string.Concat(AddPackage().Matches(readme)
        .Select(added => Reference(added.Groups[1].Value)));

    // Other people's packages come in the versions that we build with.
    private static string Reference(string package, string more = "")
    {
        var pinned = Regex.Match(Repository.Read("Directory.Packages.props"), $"\"{package}\" Version=\"([^\"]+)\"");
        var version = pinned.Success ? pinned.Groups[1].Value : "*";
        return $"""<PackageReference Include="{package}" Version="{version}" {more} />""";
    }

    private static async Task<string> DotnetAsync(string folder, params string[] arguments) =>
        (await Child.RunAsync("dotnet", arguments, folder: folder)).Succeeded().Output;

    /// <returns>Its readme.</returns>
    private string Unpack(string library)
    {
        using var package = ZipFile.OpenRead(Directory.GetFiles(Feed, $"SagaLedger.{library}.*.nupkg").Single());
        using var symbols = ZipFile.OpenRead(Directory.GetFiles(Feed, $"SagaLedger.{library}.*.snupkg").Single());
        Assert.NotNull(package.GetEntry($"lib/net10.0/SagaLedger.{library}.xml"));
        Assert.NotNull(symbols.GetEntry($"lib/net10.0/SagaLedger.{library}.pdb"));

        using var readme = new StreamReader(package.GetEntry("README.md")!.Open());
        return readme.ReadToEnd();
    }

    private void AddReleasedPrograms(string source)
    {
        var bus = Reference("MassTransit.RabbitMQ");
        AddProject("Recompiled", source, bus + Reference("SagaLedger.Client"));

        // This one is compiled against the released assembly, and runs with the new one.
        AddProject("Released", source, $"""
            {bus}
            {Reference("SagaLedger.Client", "ExcludeAssets=\"compile\"")}
            <Reference Include="{Repository.PathOf("artifacts/released/format-1/SagaLedger.Client.dll")}"
                       Private="false" />
            """);
    }

    private void AddManualProject()
    {
        var packages = Libraries.Select(library => $"SagaLedger.{library}").Append("Microsoft.AspNetCore.Mvc.Testing");
        var references = string.Concat(packages.Select(package => Reference(package)));
        AddProject("Manual", ManualCode.WalletProgram, references, sdk: "Microsoft.NET.Sdk.Web");
        scratch.Write("Manual/Fragments.cs", ManualCode.Fragments);
    }

    private async Task AssertTheWalletGuideWorksAsync()
    {
        var database = PostgresUri.Parse(await Servers.NewDatabaseAsync()).ConnectionString;
        string[] settings = ["--urls", "http://127.0.0.1:0", "--ConnectionStrings:Ledger", database];
        await using var app = new Child("dotnet", [Output("Manual", "UsesManual.dll"), .. settings]);
        await Eventually(() => Task.FromResult(app.HasExited || Listening().IsMatch(app.Printed)), seconds: 300);
        Assert.False(app.HasExited, app.Printed);

        var address = Listening().Match(app.Printed).Groups[1].Value;
        var requests = ManualCode.WalletRequests.Replace("localhost:5000", address);
        var curl = """curl() { command curl --silent --fail --write-out '\n' "$@"; }""";
        var answers = (await Child.RunAsync("bash", ["-ec", $"{curl}\n{requests}"])).Succeeded().Output;

        var statement = JsonNode.Parse(answers.Trim().Split('\n')[^1])!;
        AssertJson("6500", statement["closing"]);
        Assert.Equal([10_000, -4_500, 1_000], statement["lines"]!.AsArray().Select(line => (int)line!["amount"]!));

        using var http = new HttpClient();
        using var nameless = new StringContent("""{"cents": 1}""", System.Text.Encoding.UTF8, "application/json");
        using var refused = await http.PostAsync($"{address}/wallets/ada/deposits", nameless);
        Assert.Equal(400, (int)refused.StatusCode);
    }

    private void AddProject(string name, string program, string references, string sdk = "Microsoft.NET.Sdk")
    {
        Directory.CreateDirectory(Path.Combine(scratch.Folder, name));
        scratch.Write($"{name}/Program.cs", program);
        scratch.Write($"{name}/Uses{name}.csproj", $"""
            <Project Sdk="{sdk}">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <WarningsAsErrors>nullable</WarningsAsErrors>
                <UseAppHost>false</UseAppHost>
                <RunAnalyzers>false</RunAnalyzers>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>{references}</ItemGroup>
            </Project>
            """);
    }

    // Our packages keep their version from build to build, so they must stay out of the user's own package folder.
    // That folder has everything else, since the checkout was restored.
    private async Task BuildAsync()
    {
        var listed = await DotnetAsync(Repository.Root, "nuget", "locals", "global-packages", "--list");
        scratch.Write("nuget.config", $"""
            <configuration>
              <packageSources>
                <clear />
                <add key="ours" value="{Feed}" />
                <add key="others" value="{listed.Split(": ", 2)[1].Trim()}" />
              </packageSources>
              <packageSourceMapping>
                <clear />
                <packageSource key="ours"><package pattern="SagaLedger.*" /></packageSource>
                <packageSource key="others"><package pattern="*" /></packageSource>
              </packageSourceMapping>
            </configuration>
            """);

        var projects = Directory.GetFiles(scratch.Folder, "*.csproj", SearchOption.AllDirectories);
        var entries = string.Concat(projects.Select(path => $"<Project Path='{path}' />"));
        scratch.Write("All.slnx", $"<Solution>{entries}</Solution>");
        var packages = Path.Combine(scratch.Folder, "packages");
        await DotnetAsync(scratch.Folder, "build", "-m:1", "-nodeReuse:false", $"-p:RestorePackagesPath={packages}");
    }

    private string Output(string project, string file) =>
        Path.Combine(scratch.Folder, project, "bin/Debug/net10.0", file);

    private Task<string> RunAsync(string project, params string[] arguments) =>
        DotnetAsync(scratch.Folder, [Output(project, $"Uses{project}.dll"), .. arguments]);

    [GeneratedRegex(@"^dotnet add package (\S+)", RegexOptions.Multiline)]
    private static partial Regex AddPackage();

    [GeneratedRegex(@"Now listening on: (\S+)\s")]
    private static partial Regex Listening();
}
