using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>A child of a branch that an entry is about to fill.</summary>
internal readonly struct ChildRef(Branch parent, int position, Shape? shape)
{
    /// <summary>For a key that led nowhere, which has been reported.</summary>
    public static ChildRef None => default;

    public bool Exists => parent is not null;

    /// <summary>Null where no type is bound, or the type takes whatever is written.</summary>
    public Shape? Shape { get; } = shape?.Kind == ShapeKind.Any ? null : shape;

    public Node? Node
    {
        get => parent[position];
        set => parent[position] = value;
    }

    /// <summary>Notes that a problem with this child has been reported, so that it is not also reported as missing.</summary>
    public void MarkFailed(Entry entry) => parent[position] ??= entry.As(EntryKind.FailedValue, EntryFlags.Misplaced);
}
