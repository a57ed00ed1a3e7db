using System.Reflection;
using System.Text.RegularExpressions;
using NetArchTest.Rules;

namespace SagaLedger.Tests.Architecture;

public partial class LayoutTests
{
    // Each project, and what it may use of ours and of the libraries that would tie it to one edge.
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Core"] = [],
        ["Numscript"] = ["Core"],
        ["Engine"] = ["Core", "Numscript"],
        ["Postgres"] = ["Core", "Engine", "Npgsql"],
        ["Client"] = [],
        ["Reconciliation"] = ["Core", "Engine", "Postgres", "Client", "Npgsql"],
        ["Hosting"] = ["Core", "Numscript", "Engine", "Postgres", "Client", "Reconciliation", "Npgsql"],
        ["Server"] = ["Core", "Engine", "Client", "Hosting", "Microsoft.AspNetCore"],
        ["RabbitMq"] = ["Core", "Engine", "Client", "Hosting", "RabbitMQ"],
        ["WebConsole"] = ["Core", "Engine", "Client", "Hosting", "Server", "Microsoft.AspNetCore"],
        ["MassTransit"] = ["Client"],
        ["EntityFrameworkCore"] = ["Core", "Client", "Hosting", "Npgsql"],
        ["Testing"] = ["Client", "Hosting", "Postgres", "Npgsql"],
        ["Tables"] = ["Npgsql"],
    };

    public static TheoryData<string> Projects => [.. MayUse.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void References_point_inwards(string project)
    {
        string[] all = [.. MayUse.Keys, "Cli", "Npgsql", "RabbitMQ", "Microsoft.AspNetCore"];
        var forbidden = all.Except([project, .. MayUse[project]]).Select(NamespaceOf).ToArray();

        Assert.Empty(UsersOf(project, forbidden));
    }

    [Fact]
    public void The_check_sees_a_reference_that_is_there() =>
        Assert.Contains(typeof(LedgerRegistry).FullName, UsersOf("Hosting", "SagaLedger.Postgres"));

    [Theory]
    [InlineData("Server")]
    [InlineData("RabbitMq")]
    [InlineData("WebConsole")]
    public void An_edge_reaches_neither_the_writer_nor_the_store(string edge) =>
        Assert.Empty(UsersOf(edge, "SagaLedger.Engine.Writing", typeof(ILedgerStore).FullName!));

    [Fact]
    public void An_open_ledger_hands_out_neither_its_writer_nor_its_store()
    {
        Type[] hidden = [typeof(LedgerWriter), typeof(ILedgerStore), typeof(SagaLedger.Postgres.StoredLedger)];
        var offered = typeof(OpenLedger).GetProperties().Select(member => member.PropertyType).ToList();
        offered.AddRange([.. offered.SelectMany(part => part.GetProperties()).Select(member => member.PropertyType)]);

        Assert.Contains(typeof(SagaLedger.Hosting.Commands.Dispatcher), offered);
        Assert.Empty(offered.Intersect(hidden));
    }

    // The released contracts mirror the core's names on purpose.
    [Fact]
    public void No_two_types_share_a_name()
    {
        var types = MayUse.Keys.Except(["Client"]).Select(project => Assembly.Load($"SagaLedger.{project}"))
            .Append(typeof(NodeOptions).Assembly)
            .SelectMany(assembly => assembly.GetTypes())
            .Where(
                type => !type.IsNested && type.Namespace?.StartsWith("SagaLedger", StringComparison.Ordinal) is true);

        Assert.Empty(types.GroupBy(type => type.Name).Where(same => same.Count() > 1).SelectMany(same => same));
    }

    // The analyzers see calls, but not the formats within an interpolated string.
    [Fact]
    public void No_interpolated_string_formats_in_the_hosts_culture()
    {
        var sources = Directory.EnumerateFiles(Repository.PathOf("src"), "*.*", SearchOption.AllDirectories)
            .Where(path => Path.GetExtension(path) is ".cs" or ".razor");

        Assert.Matches(CultureFormat(), "{count:N0}");
        Assert.DoesNotContain(sources, path => CultureFormat().IsMatch(File.ReadAllText(path)));
    }

    [GeneratedRegex(@"\{[^{}""]+:([CFNP][0-9]+|[CFPdDfgGtT]|[0#][0#.,]*)\}")]
    private static partial Regex CultureFormat();

    private static string NamespaceOf(string name) =>
        MayUse.ContainsKey(name) || name == "Cli" ? $"SagaLedger.{name}" : name;

    private static IEnumerable<string> UsersOf(string project, params string[] namespaces) =>
        Types.InAssembly(Assembly.Load($"SagaLedger.{project}")).ShouldNot().HaveDependencyOnAny(namespaces)
            .GetResult().FailingTypeNames ?? [];
}
