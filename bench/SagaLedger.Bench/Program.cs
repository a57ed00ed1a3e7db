using System.CommandLine;
using SagaLedger.Bench;

string[] parts =
[
    "rest", "alone", "bulk", "variants", "guards", "nodes", "rabbitmq", "growth", "history", "accounts", "holds",
    "steady",
];
var only = new Argument<string[]>("part") { Description = "By default, all of them", DefaultValueFactory = _ => parts };
var seconds = new Option<int>("--seconds") { Description = "The length of one run", DefaultValueFactory = _ => 5 };
var profile = new Option<bool>("--profile") { Description = "Print PostgreSQL's costliest statements after each part" };
only.AcceptOnlyFromAmong(parts);

var root = new RootCommand("Measures SagaLedger against the baseline. Run nothing else meanwhile.")
{
    only, seconds, profile,
};

root.SetAction(line =>
{
    using var rig = new Rig(line.GetValue(profile));
    var report = new Report();
    var (throughput, growth) =
        (new Throughput(rig, report, line.GetValue(seconds)), new Growth(rig, report, line.GetValue(seconds)));
    Console.WriteLine(
        $"{Environment.ProcessorCount} cores, .NET {Environment.Version}, PostgreSQL "
        + $"{rig.Rows("show server_version")[0]}");
    foreach (var part in line.GetRequiredValue(only))
    {
        Console.WriteLine($"\n{part}");
        Action run = part switch
        {
            "rest" => throughput.Rest,
            "alone" => throughput.Alone,
            "bulk" => throughput.Bulk,
            "variants" => throughput.Variants,
            "guards" => throughput.Guards,
            "nodes" => throughput.Nodes,
            "rabbitmq" => throughput.RabbitMq,
            "growth" => growth.Transfers,
            "history" => growth.History,
            "accounts" => growth.Accounts,
            "holds" => growth.Holds,
            _ => growth.Steady,
        };

        run();
        if (line.GetValue(profile))
            rig.PrintCostliestStatements();

        Console.WriteLine($"  verify: {rig.VerifyAndEmpty()}");
    }

    report.PrintChart();
});

return root.Parse(args).Invoke();
