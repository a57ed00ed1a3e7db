namespace SagaLedger.Core.Reads;

/// <summary>Which entries count. Both bounds are inclusive, and null means none.</summary>
/// <param name="ByInsertion">Whether they go by when a transaction was written, not by its timestamp.</param>
public readonly record struct Period(DateTime? From = null, DateTime? To = null, bool ByInsertion = false);
