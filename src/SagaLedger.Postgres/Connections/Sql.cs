using System.Runtime.CompilerServices;
using System.Text;
using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>
/// SQL written as an interpolated string. Each hole becomes a parameter unless it is itself <see cref="Sql"/>, so a
/// user's text cannot reach the statement by accident.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Sql(int literalLength, int formattedCount)
{
    public const int NoTimeout = 0;

    private readonly List<object> parts = new((2 * formattedCount) + Math.Min(literalLength, 1));

    public static Sql True { get; } = Raw("true");

    public static Sql False { get; } = Raw("false");

    /// <summary>For text that is written in our own source.</summary>
    public static Sql Raw(string text)
    {
        var sql = new Sql(text.Length, 0);
        sql.AppendLiteral(text);
        return sql;
    }

    public static Sql Identifier(string name) => Raw($"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");

    /// <summary>Lets an interpolated string stand where its type cannot be inferred.</summary>
    public static Sql Of(Sql sql) => sql;

    public static Sql Join(string separator, IEnumerable<Sql> items)
    {
        var sql = new Sql(0, 0);
        foreach (var item in items)
        {
            if (sql.parts.Count > 0)
                sql.AppendLiteral(separator);

            sql.AppendFormatted(item);
        }

        return sql;
    }

    public void AppendLiteral(string text) => parts.Add(text);

    public void AppendFormatted(Sql fragment) => parts.Add(fragment);

    public void AppendFormatted(Amount amount) => AppendFormatted(amount.Units);

    public void AppendFormatted<T>(T value) => parts.Add(new Value(value));

    public NpgsqlCommand ToCommand(NpgsqlConnection connection)
    {
        var command = connection.CreateCommand();
        command.CommandText = Render(command.Parameters);
        return command;
    }

    public NpgsqlBatchCommand ToBatchCommand()
    {
        var command = new NpgsqlBatchCommand();
        command.CommandText = Render(command.Parameters);
        return command;
    }

    private string Render(NpgsqlParameterCollection parameters)
    {
        var text = TextScratch.Text();
        Render(text, parameters);
        return text.ToString();
    }

    private void Render(StringBuilder text, NpgsqlParameterCollection parameters)
    {
        foreach (var part in parts)
        {
            if (part is string literal)
            {
                text.Append(literal);
            }
            else if (part is Sql fragment)
            {
                fragment.Render(text, parameters);
            }
            else
            {
                var value = ((Value)part).Content;
                parameters.Add(WireDates.TryParameter(value) ?? new() { Value = value ?? DBNull.Value });
                text.Append('$').Append(parameters.Count);
            }
        }
    }

    private sealed record Value(object? Content);
}
