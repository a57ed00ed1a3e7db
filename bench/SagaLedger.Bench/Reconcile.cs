using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace SagaLedger.Bench;

/// <summary>
/// What a bank's file costs to store and match, on tables without statistics. Every transaction is on the bank's
/// account, and in one month. The file has one in ten of them: most by reference, some by amount, and some in doubt.
/// </summary>
internal sealed class Reconcile(Rig rig, Report report, int lines)
{
    private const int FullSize = 100_000;
    private const int TransactionsPerLine = 10;

    private static readonly DateTime Start = new(2025, 3, 1, 0, 0, 0, DateTimeKind.Utc);

    public void Run()
    {
        using var node = new Node(rig.Ours);

        // The smallest comes first and is not counted, so that the others run on compiled code.
        Measure(node, "warm", Math.Max(100, lines / 100));
        var (small, large) = (Measure(node, "small", lines / 10), Measure(node, "large", lines));

        // A smaller file is held to its share of the target.
        report.AtMost($"Storing and matching {lines:N0} lines, s", large, 30.0 * lines / FullSize, "through the route");
        report.Slower($"Reconciling {lines:N0} / {lines / 10:N0} lines", 12, 1000 * large, 1000 * small);
        Report.Note("The node's memory", $"{node.Megabytes:N0} MB");
    }

    private static DateTime TimeOf(int number, int transactions) => Start.AddDays(30.0 * number / transactions);

    // One line in ten has an amount of its own. The others share a thousand prices.
    private static long AmountOf(int number) =>
        number % (10 * TransactionsPerLine) == 0 ? 1_000_000 + number : 500 + (number / TransactionsPerLine % 1_000);

    private static void Fill(Node node, string ledger, int transactions)
    {
        // One client sends them, so that they arrive in the order of their dates.
        foreach (var numbers in Enumerable.Range(0, transactions).Chunk(5_000))
        {
            var elements = numbers.Select(number =>
            {
                var postings = Requests.Movement("world", $"w:{number % 1_000}", AmountOf(number));
                var named = $"\"reference\":\"INV-{number}\",\"timestamp\":\"{TimeOf(number, transactions):O}\"";
                return $$$"""{"action":"CREATE_TRANSACTION","data":{ {{{named}}},"postings":[{{{postings}}}]}}""";
            });
            node.Send(HttpMethod.Post, $"/v2/{ledger}/_bulk", $"[{string.Join(',', elements)}]");
        }
    }

    private static string FileOf(int lines)
    {
        var (file, balance) = (new StringBuilder("Date,Reference,Description,Amount,Balance\n"), 0L);
        for (var line = 0; line < lines; line++)
        {
            var number = line * TransactionsPerLine;
            var text =
                line % 10 < 2 ? $"Deposit at branch {line % 50}" : $"Payment from C{line} for INV-{number} thanks";
            balance += AmountOf(number);
            file.Append(
                CultureInfo.InvariantCulture,
                $"{TimeOf(number, lines * TransactionsPerLine).AddDays(Math.Min(line, 1)):yyyy-MM-dd},"
                + $"B{line:D12},{text},{AmountOf(number) / 100m:F2},{balance / 100m:F2}\n");
        }

        return file.ToString();
    }

    /// <returns>The seconds that the upload takes.</returns>
    private double Measure(Node node, string ledger, int count)
    {
        node.Send(HttpMethod.Post, $"/v2/{ledger}");
        foreach (var table in rig.Ours.Rows("select tablename from pg_tables where schemaname = '_default'"))
            rig.Ours.Execute($"alter table _default.{table} set (autovacuum_enabled = false)");
        Fill(node, ledger, count * TransactionsPerLine);

        var file = FileOf(count);
        var seconds = Time("stored and matched", HttpMethod.Post, "bank-statements", file, "added", "matched");
        Time("the same file again", HttpMethod.Post, "bank-statements", file, "repeated", "matched");
        Time("the same lines, and one more", HttpMethod.Post, "bank-statements", Extended(file), "added", "repeated");
        Time("the report", HttpMethod.Get, "reconciliation", body: null, "unexplained");
        return seconds;

        static string Extended(string file)
        {
            var balance = file.TrimEnd()[(file.LastIndexOf(',') + 1)..];
            return $"{file}2025-04-01,B,Balance enquiry,0.00,{balance}\n";
        }

        double Time(string name, HttpMethod method, string route, string? body, params string[] shown)
        {
            var clock = Stopwatch.StartNew();
            var answer = node.Send(method, $"/v2/{ledger}/accounts/world/{route}?asset=USD/2", body)!["data"]!;
            var elapsed = clock.Elapsed.TotalSeconds;
            var figures = string.Join(", ", shown.Select(member => $"{member} {answer[member]}"));
            Report.Note($"{count:N0} lines, {name}", $"{elapsed:F2} s; {figures}");
            return elapsed;
        }
    }
}
