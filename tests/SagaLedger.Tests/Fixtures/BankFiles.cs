using System.Globalization;

namespace SagaLedger.Tests.Fixtures;

/// <summary>A line of a bank's file.</summary>
/// <param name="Day">Of March 2026. It may run into other months.</param>
public sealed record Booked(int Day, long Amount, string Text = "", string? Reference = null)
{
    public DateOnly Date => new DateOnly(2026, 3, 1).AddDays(Day - 1);

    public string[] References => Reference is null ? [] : [Reference];
}

/// <summary>Writes the files that a bank would send, in dollars.</summary>
public static class BankFiles
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static string Day(int day) => new Booked(day, 0).Date.ToString("O", Invariant);

    /// <summary>A file without balances.</summary>
    public static string Csv(params IEnumerable<Booked> lines) => "Date,Amount,Reference,Description\n" + string.Concat(
        lines.Select(line => string.Create(
            Invariant,
            $"{Day(line.Day)},{line.Amount / 100m:F2},{line.Reference},\"{line.Text.Replace("\"", "\"\"")}\"\n")));

    /// <summary>A statement from its first line's day to its last line's.</summary>
    public static string Mt940(long opening, params Booked[] lines) =>
        Mt940(opening, opening + lines.Sum(line => line.Amount), lines[0].Day, lines[^1].Day, lines);

    public static string Mt940(long opening, long closing, int firstDay, int lastDay, params Booked[] lines)
    {
        var entries = lines.Select(line =>
            $":61:{Short(line.Day)}{Signed(line.Amount, "")}NTRF{line.Reference ?? "NONREF"}\n:86:{line.Text}\n");
        return $":20:1\n:25:12345678/0001\n:28C:1\n:60F:{Signed(opening, $"{Short(firstDay - 1)}USD")}\n"
            + $"{string.Concat(entries)}:62F:{Signed(closing, $"{Short(lastDay)}USD")}\n-\n";

        static string Short(int day) => new Booked(day, 0).Date.ToString("yyMMdd", Invariant);

        static string Signed(long amount, string between) =>
            (amount < 0 ? "D" : "C") + between + (Math.Abs(amount) / 100m).ToString("F2", Invariant).Replace('.', ',');
    }
}
