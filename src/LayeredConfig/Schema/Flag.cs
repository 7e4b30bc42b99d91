namespace LayeredConfig.Schema;

/// <summary>A member with the whole path to it: what a flag, an alias, a named variable and a line of help stand for.</summary>
internal sealed class Flag(Flag? parent, Member member)
{
    public readonly Flag? Parent = parent;

    public readonly Member Member = member;

    /// <summary>The dotted key: <c>server.max-body</c>.</summary>
    public readonly string Path = parent is null ? member.Name : $"{parent.Path}.{member.Name}";

    /// <summary>It is an object whose members have flags of their own.</summary>
    public bool IsSection => Member.Shape is { Kind: ShapeKind.Object, Converter: null };

    public bool IsHidden => Member.IsHidden || Parent?.IsHidden == true;

    public bool IsSecret => Member.DeclaredSecret != false && (Member.IsSecret || Parent?.IsSecret == true);

    public static Flag[] ListFor(Shape root)
    {
        var flags = new List<Flag>();
        Add(root.KeyShape, null, flags, []);
        return flags.ToArray();
    }

    private static void Add(Shape shape, Flag? parent, List<Flag> flags, List<Shape> above)
    {
        if (above.Contains(shape)) return;
        above.Add(shape);
        foreach (var member in shape.Members)
        {
            var flag = new Flag(parent, member);
            flags.Add(flag);
            if (flag.IsSection) Add(member.Shape.KeyShape, flag, flags, above);
        }

        above.RemoveAt(above.Count - 1);
    }
}
