namespace LayeredConfig.Sources;

/// <summary>What one source says, in order. A layer never changes, so it can be merged again.</summary>
internal sealed class Layer(LayerRules rules, List<Entry> entries)
{
    public LayerRules Rules { get; } = rules;

    public List<Entry> Entries { get; } = entries;

    /// <summary>For a layer of variables: their prefix, empty for those with none.</summary>
    public string? VariablePrefix { get; init; }

    /// <summary>The unbound keys that its reader nested otherwise than they were written.</summary>
    public List<KeyAlias> Aliases { get; } = [];

    public Layer Without(EntryFlags flags) => new(Rules, Entries.FindAll(entry => !entry.Has(flags))) { VariablePrefix = VariablePrefix };
}
