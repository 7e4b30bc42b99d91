using LayeredConfig.Schema;

namespace LayeredConfig.Cataloging;

/// <summary>What one reader knows of a key, and of those below it. Whoever makes it fills it in, and nothing changes it later.</summary>
internal sealed class CatalogKey(string name)
{
    private CatalogKey? _anyName;

    public string Name => name;

    /// <summary>Its type, which also gives the keys below it; null if that is not known.</summary>
    public Shape? Shape { get; init; }

    /// <summary>The property that it fills, with its default and its rules.</summary>
    public Member? Member { get; init; }

    /// <summary>For a key that no property describes.</summary>
    public string? Description { get; set; }

    /// <summary>A type, a table or a schema names it. Any other key has only been asked for.</summary>
    public bool IsDeclared { get; init; }

    /// <summary>A table or a schema names all the keys below it.</summary>
    public bool IsClosed { get; set; }

    /// <summary>It is a section in which the app chooses the names, and asks for each when it needs it.</summary>
    public bool HasFreeNames { get; set; }

    /// <summary>Code has asked for its value.</summary>
    public bool IsRead { get; set; }

    /// <summary>Code has asked for its children.</summary>
    public bool IsListed { get; set; }

    /// <summary>Options were made from this section.</summary>
    public bool IsOptionsSection { get; set; }

    /// <summary>Code may have read it without the library's hearing of that.</summary>
    public bool IsUnheard { get; init; }

    public Dictionary<string, CatalogKey> Names => field ??= NamesOfShape();

    /// <summary>What every other name below it is: an element, an entry, or a logger's category.</summary>
    public CatalogKey? AnyName
    {
        get => _anyName ??= Shape is { IsCollection: true } ? new CatalogKey("*") { Shape = Shape.Element, IsDeclared = true } : null;
        set => _anyName = value;
    }

    /// <summary>A root that leads to one typed key, which has colons.</summary>
    public static CatalogKey Leading(string key, Shape shape, Member? member = null)
    {
        var names = NamesIn(key);
        var reached = new CatalogKey(names.LastOrDefault("")) { Shape = shape, Member = member, IsDeclared = true };
        for (var depth = names.Length - 1; depth >= 0; depth--)
            reached = new CatalogKey(depth == 0 ? "" : names[depth - 1]) { IsDeclared = true, Names = { [reached.Name] = reached } };
        return reached;
    }

    public static string[] NamesIn(string key) => key.Length == 0 ? [] : key.Split(':');

    /// <summary>The key at a path with colons, made if need be. In a declared path, <c>*</c> stands for any name.</summary>
    public CatalogKey Add(string key)
    {
        var section = this;
        foreach (var part in NamesIn(key))
        {
            if (IsDeclared && part == "*") section = section.AnyName ??= NewBelow(part);
            else if (section.Names.TryGetValue(part, out var known)) section = known;
            else section = section.Names[part] = NewBelow(part);
        }

        return section;
    }

    /// <summary>Puts a key with a type at a path.</summary>
    public CatalogKey Add(string key, Shape shape)
    {
        var cut = key.LastIndexOf(':');
        var (parent, typed) = (Add(key[..Math.Max(cut, 0)]), new CatalogKey(key[(cut + 1)..]) { Shape = shape, IsDeclared = true });
        return typed.Name == "*" ? parent.AnyName = typed : parent.Names[typed.Name] = typed;
    }

    private CatalogKey NewBelow(string part) => new(part) { IsDeclared = IsDeclared, IsUnheard = IsUnheard };

    private Dictionary<string, CatalogKey> NamesOfShape()
    {
        var names = new Dictionary<string, CatalogKey>(StringComparer.OrdinalIgnoreCase);
        foreach (var member in Shape?.KeyShape.Members ?? []) names[member.Key] = new CatalogKey(member.Key) { Shape = member.Shape, Member = member, IsDeclared = true };
        return names;
    }
}
