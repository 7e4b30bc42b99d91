namespace LayeredConfig.Sources;

internal enum LayerKind : byte
{
    Ini,
    Json,

    /// <summary>Variables, or another provider: each key is a whole path with colons.</summary>
    Flat,

    Arguments,
}

/// <summary>What one source says, in order. A layer never changes, so it can be merged again.</summary>
internal sealed class Layer(LayerKind kind, List<Entry> entries, IniDialect? dialect = null)
{
    public readonly LayerKind Kind = kind;

    public readonly List<Entry> Entries = entries;

    public readonly IniDialect? Dialect = dialect;

    /// <summary>For a layer of variables: their prefix, empty for those with none.</summary>
    public string? VariablePrefix { get; init; }
}
