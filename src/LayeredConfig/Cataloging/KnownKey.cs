using LayeredConfig.Schema;

namespace LayeredConfig.Cataloging;

/// <summary>What all readers together know of one key.</summary>
internal sealed class KnownKey(List<CatalogKey> parts)
{
    public static KnownKey Nothing { get; } = new([]);

    public List<CatalogKey> Parts => parts;

    /// <summary>The keys below it that have a name of their own.</summary>
    public List<KnownKey> Children => field ??= FindChildren();

    /// <summary>As its first reader spells it. Only <see cref="Children"/> have one.</summary>
    public string Name { get; private init; } = "";

    public bool IsRead => parts.Exists(part => part.IsRead);

    public bool IsListed => parts.Exists(part => part.IsListed);

    public bool IsOptionsSection => parts.Exists(part => part.IsOptionsSection);

    public bool IsUnheard => parts.TrueForAll(part => part.IsUnheard);

    /// <summary>Its type; null if no reader has told it.</summary>
    public Shape? Shape => parts.Find(part => part.Shape is not null)?.Shape;

    /// <summary>Every name is a key below it, as in a list or a dictionary.</summary>
    public KnownKey? AnyName => parts.Exists(part => part.AnyName is not null) ? Child("*") : null;

    public bool HasFreeNames => parts.Exists(part => part.HasFreeNames || part.AnyName is not null);

    /// <summary>A type, a table or a schema gives all the keys that it can have.</summary>
    public bool IsClosed => !HasFreeNames && Shape?.Kind != ShapeKind.Any
        && parts.Exists(part => part.IsClosed || part.Shape is { Kind: ShapeKind.Object, IsPrefixOnly: false });

    /// <summary>It is known to have keys below it, and so is no value.</summary>
    public bool IsSection => Shape is { } shape ? shape.Converter is null && shape.Kind != ShapeKind.Any : Children.Count > 0 || HasFreeNames;

    /// <summary>Null if no reader knows that name here.</summary>
    public KnownKey? Child(string name)
    {
        List<CatalogKey>? below = null;
        foreach (var part in parts)
        {
            var known = part.Shape?.Kind == ShapeKind.Any ? part : part.Names.GetValueOrDefault(name) ?? part.AnyName;
            if (known is not null) (below ??= []).Add(known);
        }

        return below is null ? null : new KnownKey(below);
    }

    /// <summary>Some reader has this very name below it.</summary>
    public bool HasName(string name) => parts.Exists(part => !part.IsUnheard && part.Names.ContainsKey(name));

    /// <summary>A type, a table or a schema has this very name below it.</summary>
    public bool Declares(string name) => parts.Exists(part => part.IsDeclared && part.Names.ContainsKey(name));

    private List<KnownKey> FindChildren()
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var children = new List<KnownKey>();
        foreach (var part in parts.FindAll(part => !part.IsUnheard))
        {
            foreach (var name in part.Names.Keys)
            {
                if (seen.Add(name)) children.Add(new KnownKey(Child(name)!.Parts) { Name = name });
            }
        }

        return children;
    }
}
