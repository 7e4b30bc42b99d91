namespace LayeredConfig.Schema;

/// <summary>A member with the whole path to it: what a flag, an alias, a named variable and a line of help stand for.</summary>
internal sealed class MemberPath(MemberPath? parent, Member member)
{
    public MemberPath? Parent { get; } = parent;

    public Member Member { get; } = member;

    /// <summary>The dotted key: <c>server.max-body</c>.</summary>
    public string Path { get; } = parent is null ? member.Name : $"{parent.Path}.{member.Name}";

    public bool IsCommand => Member.Command is not null;

    /// <summary>The nearest command that it is inside; null for none.</summary>
    public MemberPath? Command { get; } = parent is { IsCommand: true } ? parent : parent?.Command;

    /// <summary>What it is called after its command's name: <c>jobs</c> for <c>run.jobs</c>.</summary>
    public string PathInCommand => Command is null ? Path : Path[(Command.Path.Length + 1)..];

    /// <summary>It is an object whose members have flags of their own.</summary>
    public bool IsSection => Member.Shape.IsSection;

    public bool IsHidden => Member.IsHidden || Parent?.IsHidden == true;

    public static MemberPath[] ListFor(Shape root)
    {
        var paths = new List<MemberPath>();
        Add(root.KeyShape, null, paths, ancestors: []);
        return paths.ToArray();
    }

    /// <summary>It has this dotted key, or is inside what has.</summary>
    public bool IsAtOrUnder(string key) => Path == key || Parent?.IsAtOrUnder(key) == true;

    // A type that contains itself is listed once.
    private static void Add(Shape shape, MemberPath? parent, List<MemberPath> paths, List<Shape> ancestors)
    {
        if (ancestors.Contains(shape)) return;
        ancestors.Add(shape);
        foreach (var member in shape.Members)
        {
            var path = new MemberPath(parent, member);
            paths.Add(path);
            if (path.IsSection) Add(member.Shape.KeyShape, path, paths, ancestors);
        }

        ancestors.RemoveAt(ancestors.Count - 1);
    }
}
