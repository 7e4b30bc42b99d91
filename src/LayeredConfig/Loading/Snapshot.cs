namespace LayeredConfig.Loading;

/// <summary>A configuration that passed validation: plan, tree and objects.</summary>
/// <param name="Merged">What was read.</param>
/// <param name="Instances">One object for each of the plan's options.</param>
/// <param name="Warnings">What may not be as its author meant.</param>
internal sealed record Snapshot(MergedConfig Merged, object[] Instances, IReadOnlyList<ConfigDiagnostic> Warnings);
