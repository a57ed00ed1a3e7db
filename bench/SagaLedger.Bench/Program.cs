using System.CommandLine;
using SagaLedger.Bench;

string[] parts =
[
    "shop", "rest", "alone", "bulk", "start", "nodes", "rabbitmq", "variants", "history", "backdated", "assets",
    "growth", "accounts", "ledgers", "exports", "holds", "steady", "pipeline", "backlog", "aggregate",
    "outbox", "tenants", "trial-balance", "limits", "reconcile",
];
var only = new Argument<string[]>("part") { Description = "By default, all of them", DefaultValueFactory = _ => parts };
var seconds = new Option<int>("--seconds") { Description = "The length of one run", DefaultValueFactory = _ => 5 };
var profile = new Option<bool>("--profile") { Description = "Print PostgreSQL's costliest statements after each part" };
var workloads = new Option<string[]>("--workload") { Description = "Of the part 'shop'. By default, all of them" };
var accounts = new Option<int>("--accounts")
{
    Description = "Of the part 'trial-balance', which writes twice as many transactions",
    DefaultValueFactory = _ => 500_000,
};
var lines = new Option<int>("--lines")
{
    Description = "Of the part 'reconcile', which writes ten times as many transactions",
    DefaultValueFactory = _ => 100_000,
};
var against = new Option<string>("--against")
{
    Description = "The folder of the build to compare with",
    DefaultValueFactory = _ => "artifacts/released/format-2",
};
only.AcceptOnlyFromAmong(parts);
workloads.AcceptOnlyFromAmong(Shop.Names);

var root = new RootCommand("Measures SagaLedger against its last release and the baseline. Run nothing else meanwhile.")
{
    only, seconds, profile, workloads, accounts, lines, against,
};

root.SetAction(line =>
{
    using var rig = new Rig(line.GetValue(profile), line.GetRequiredValue(against));
    var report = new Report();
    var (throughput, growth) =
        (new Throughput(rig, report, line.GetValue(seconds)), new Growth(rig, report, line.GetValue(seconds)));
    Console.WriteLine(
        $"{Environment.ProcessorCount} cores, .NET {Environment.Version}, PostgreSQL "
        + $"{rig.Ours.Rows("show server_version")[0]}");
    foreach (var part in line.GetRequiredValue(only))
    {
        Console.WriteLine($"\n{part}");
        Action run = part switch
        {
            "shop" => new Shop(rig, report, line.GetValue(seconds), line.GetValue(workloads) ?? []).Run,
            "aggregate" => new Shop(rig, report, line.GetValue(seconds), only: []).Aggregate,
            "outbox" => new Embedding(rig, report, line.GetValue(seconds)).Outbox,
            "tenants" => new Embedding(rig, report, line.GetValue(seconds)).Tenants,
            "trial-balance" => new TrialBalance(rig, report, line.GetValue(accounts)).Run,
            "limits" => new LimitCosts(rig, report, line.GetValue(seconds)).Run,
            "reconcile" => new Reconcile(rig, report, line.GetValue(lines)).Run,
            "rest" => throughput.Rest,
            "alone" => throughput.Alone,
            "bulk" => throughput.Bulk,
            "variants" => throughput.Variants,
            "start" => throughput.Start,
            "nodes" => throughput.Nodes,
            "rabbitmq" => throughput.RabbitMq,
            "backlog" => throughput.Backlog,
            "pipeline" => new Pipeline(rig, report, line.GetValue(seconds)).Run,
            "growth" => growth.Transfers,
            "history" => new History(rig, report).Long,
            "backdated" => new History(rig, report).MostlyBackdated,
            "assets" => new History(rig, report).Assets,
            "ledgers" => growth.Ledgers,
            "exports" => growth.StoppedReader,
            "accounts" => growth.Accounts,
            "holds" => growth.Holds,
            _ => growth.Steady,
        };

        run();
        if (line.GetValue(profile))
            rig.PrintCostliestStatements();

        rig.Released.Empty();
        Console.WriteLine($"  verify: {rig.Ours.VerifyAndEmpty()}");
    }

    report.PrintChart();
});

return root.Parse(args).Invoke();
