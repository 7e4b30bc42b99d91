using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>A key or a header in which one name only has to be replaced by another.</summary>
internal sealed record OldName(Entry Entry, string Written, string Current);

/// <summary>The first entry of a key that has moved, with the number of parts that its present key has.</summary>
internal sealed record MovedKey(Entry Entry, int Depth);

/// <summary>What a merge finds out besides the tree. The merge fills it in, and the tree keeps it.</summary>
internal sealed class MergeNotes
{
    /// <summary>What each winner replaced.</summary>
    public OverrideHistory History { get; } = new();

    /// <summary>The references that were replaced.</summary>
    public List<Substitution> Substitutions { get; } = [];

    public UnknownKeys UnknownKeys { get; } = new();

    public List<KeyAlias> Aliases { get; } = [];

    public List<OldName> OldNames { get; } = [];

    public List<MovedKey> MovedKeys { get; } = [];

    /// <summary>Some layer gives a member that only the command line may set.</summary>
    public bool HasPassedOverKeys { get; set; }

    /// <summary>Some layer names a setting as an earlier version of the program did.</summary>
    public bool HasOldKeys => OldNames.Count + MovedKeys.Count > 0;
}
