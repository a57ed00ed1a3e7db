using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>Reads libpq's <c>postgresql://</c> form, which Npgsql does not. No error repeats the password.</summary>
public static partial class PostgresUri
{
    private const string Field = "PostgreSQL URI";

    public static NpgsqlConnectionStringBuilder Parse(string uri)
    {
        var match = Form().Match(uri.Trim());
        if (!match.Success)
            throw new InvalidInputException(Field, "write postgresql://user:password@host:5432/database");

        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = Part("hosts") ?? "localhost",
            Username = Part("user") ?? Environment.GetEnvironmentVariable("PGUSER") ?? Environment.UserName,
            Password = Part("password"),
            Database = Part("database"),
            ApplicationName = "sagaledger",
            Timeout = 3,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };

        foreach (var pair in match.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = pair.Split('=', 2);
            Set(settings, parts[0], Uri.UnescapeDataString(parts.ElementAtOrDefault(1) ?? ""));
        }

        // Npgsql refuses the setting for one host. Among several, only the primary can take a write.
        settings.TargetSessionAttributes = settings.Host?.Contains(',', StringComparison.Ordinal) == true
            ? settings.TargetSessionAttributes ?? "primary"
            : null;

        return settings;

        string? Part(string name) =>
            match.Groups[name].Value is not "" and var text ? Uri.UnescapeDataString(text) : null;
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string name, string value)
    {
        var (keyword, converted) = name switch
        {
            "host" or "port" or "password" or "options" or "passfile" => (name, value),
            "user" => ("Username", value),
            "dbname" => ("Database", value),
            "application_name" => ("Application Name", value),
            "connect_timeout" => ("Timeout", value),
            "sslmode" => ("SSL Mode", value.Replace("-", "", StringComparison.Ordinal)),
            "sslrootcert" => ("Root Certificate", value),
            "sslcert" => ("SSL Certificate", value),
            "sslkey" => ("SSL Key", value),
            "sslpassword" => ("SSL Password", value),
            "channel_binding" => ("Channel Binding", value),
            "gssencmode" => ("GSS Encryption Mode", value),
            "target_session_attrs" => ("Target Session Attributes", value),
            _ => throw new InvalidInputException(Field, $"the parameter {UserText.Quote(name)} is not supported"),
        };

        try
        {
            settings[keyword] = name == "port" ? int.Parse(value, CultureInfo.InvariantCulture) : converted;
        }
        catch (Exception e) when (e is ArgumentException or FormatException or OverflowException)
        {
            throw new InvalidInputException(Field, $"the value of {name} is not valid");
        }
    }

    [GeneratedRegex("""
        ^postgres(ql)?://
        ((?<user>[^:@/?]*)(:(?<password>[^/?]*))?@)?
        (?<hosts>((\[[0-9a-fA-F:.]+\]|[^:/?@,\[]*)(:[0-9]{1,5})?)(,(\[[0-9a-fA-F:.]+\]|[^:/?@,\[]+)(:[0-9]{1,5})?)*)
        (/(?<database>[^?@]*))?
        (\?(?<query>.*))?\z
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Form();
}
