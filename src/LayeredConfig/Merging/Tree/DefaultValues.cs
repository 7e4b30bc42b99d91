using LayeredConfig.Schema;

namespace LayeredConfig.Merging;

/// <summary>Follows a key path through the objects that the bound types make for themselves.</summary>
internal static class DefaultValues
{
    /// <summary>What is at the end of the path when no layer says anything. It is shared, and must not be changed.</summary>
    public static object? DefaultValue(this KeyPathStack keyPath)
    {
        object? value = null;
        Shape? shape = null;
        for (var depth = 0; depth < keyPath.Depth; depth++)
        {
            if (keyPath[depth].Member is { } member)
            {
                value = OfMember(member, value);
                shape = member.Shape;
            }
            else
            {
                value = OfElement(keyPath, depth, shape, value);
                shape = shape?.Element;
            }
        }

        return value;
    }

    // Where the defaults above hold no object, the member's own type says what its default is.
    private static object? OfMember(Member member, object? above)
    {
        if (member.Property is null) return null;
        var owner = member.Owner.Type.IsInstanceOfType(above) ? above : member.Owner.Prototype;
        return owner is null ? null : member.Accessor.TryGet(owner);
    }

    private static object? OfElement(KeyPathStack keyPath, int depth, Shape? shape, object? collection)
    {
        if (collection is null || shape is null) return null;
        var step = keyPath[depth];
        if (shape.Kind == ShapeKind.Dictionary) return OfEntry(shape, collection, step.Text);
        if (shape.Kind != ShapeKind.List) return null;

        var keepsDefaultElements = keyPath[depth - 1].Node is null or Branch { KeepsDefaults: true };
        return keepsDefaultElements ? shape.List.Read(collection).ElementAtOrDefault(step.Index) : null;
    }

    private static object? OfEntry(Shape shape, object dictionary, string name)
    {
        foreach (var (key, value) in shape.Dictionary.Read(dictionary))
        {
            if (shape.Key.FormatObject(key).Equals(name, StringComparison.OrdinalIgnoreCase)) return value;
        }

        return null;
    }
}
