using System.Reflection;
using NetArchTest.Rules;

namespace SagaLedger.Tests.Architecture;

public class LayoutTests
{
    // Each project, and what it may use of ours and of the libraries that would tie it to one edge.
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Core"] = [],
        ["Numscript"] = ["Core"],
        ["Engine"] = ["Core", "Numscript"],
        ["Postgres"] = ["Core", "Engine", "Npgsql"],
        ["Client"] = [],
        ["Hosting"] = ["Core", "Numscript", "Engine", "Postgres", "Client", "Npgsql"],
        ["Server"] = ["Core", "Engine", "Postgres", "Client", "Hosting", "Microsoft.AspNetCore"],
        ["RabbitMq"] = ["Core", "Engine", "Postgres", "Client", "Hosting", "RabbitMQ"],
        ["WebConsole"] = ["Core", "Engine", "Postgres", "Client", "Hosting", "Server", "Microsoft.AspNetCore"],
        ["MassTransit"] = ["Client"],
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

    private static string NamespaceOf(string name) =>
        MayUse.ContainsKey(name) || name == "Cli" ? $"SagaLedger.{name}" : name;

    private static IEnumerable<string> UsersOf(string project, params string[] namespaces) =>
        Types.InAssembly(Assembly.Load($"SagaLedger.{project}")).ShouldNot().HaveDependencyOnAny(namespaces)
            .GetResult().FailingTypeNames ?? [];
}
