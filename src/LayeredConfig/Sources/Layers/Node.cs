namespace LayeredConfig.Sources;

/// <summary>Anything that can stand under a key. An <see cref="Entry"/> is its own leaf in the merged tree, so merging copies no value.</summary>
internal abstract class Node
{
    /// <summary>The entry that gave it, or that first named it.</summary>
    public abstract Entry Start { get; }

    /// <summary>The value under this node's key: the entry itself, or the one that a section has beside its keys.</summary>
    public abstract Entry? OwnValue { get; }
}
