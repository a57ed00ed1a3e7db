using Fields = System.Collections.Generic.IReadOnlyDictionary<string, SagaLedger.Core.Filters.FieldKind>;

namespace SagaLedger.Core.Filters;

public enum FieldKind
{
    Number,
    Date,
    Boolean,
    Text,
    Address,

    /// <summary>Text by key, as in <c>metadata[tier]</c>.</summary>
    Map,

    /// <summary>A number, in any asset or in the one in brackets.</summary>
    Balance,
}

/// <summary>What each resource can be filtered by.</summary>
public static class FilterFields
{
    public static Fields Transactions { get; } = Of(
        (FieldKind.Number, ["id"]),
        (FieldKind.Date, ["timestamp", "inserted_at", "updated_at", "reverted_at"]),
        (FieldKind.Boolean, ["reverted"]),
        (FieldKind.Text, ["reference"]),
        (FieldKind.Address, ["account", "source", "destination"]),
        (FieldKind.Map, ["metadata"]));

    public static Fields Accounts { get; } = Of(
        (FieldKind.Address, ["address"]),
        (FieldKind.Date, ["first_usage", "insertion_date", "updated_at"]),
        (FieldKind.Balance, ["balance"]),
        (FieldKind.Map, ["metadata"]));

    public static Fields Volumes { get; } = Of(
        (FieldKind.Address, ["account", "address"]),
        (FieldKind.Date, ["first_usage"]),
        (FieldKind.Balance, ["balance"]),
        (FieldKind.Map, ["metadata"]));

    public static Fields Aggregates { get; } = Of((FieldKind.Address, ["address"]), (FieldKind.Map, ["metadata"]));

    public static Fields Logs { get; } =
        Of((FieldKind.Number, ["id"]), (FieldKind.Date, ["date"]), (FieldKind.Text, ["type"]));

    public static Fields Schemas { get; } = Of((FieldKind.Text, ["version"]), (FieldKind.Date, ["created_at"]));

    public static Fields Ledgers { get; } = Of(
        (FieldKind.Number, ["id"]), (FieldKind.Text, ["name", "bucket"]), (FieldKind.Map, ["metadata", "features"]));

    private static Dictionary<string, FieldKind> Of(params (FieldKind Kind, string[] Names)[] groups) =>
        groups.SelectMany(group => group.Names, (group, name) => (name, group.Kind)).ToDictionary();
}
