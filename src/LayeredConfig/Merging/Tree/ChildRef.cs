using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>A place in a branch that an entry is about to fill. The default value means that the key led nowhere.</summary>
internal readonly struct ChildRef(Branch owner, int index, Shape? shape)
{
    public readonly Branch Owner = owner;

    /// <summary>Null where no type is bound, or the type is <see cref="object"/>.</summary>
    public readonly Shape? Shape = shape?.Kind == ShapeKind.Any ? null : shape;

    public bool Exists => Owner is not null;

    public Node? Node
    {
        get => Owner[index];
        set => Owner[index] = value;
    }
}
