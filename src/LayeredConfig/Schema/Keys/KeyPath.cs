namespace LayeredConfig.Schema;

/// <summary>A key as its parts, each with what the bound types have there. It never changes.</summary>
/// <param name="Parent">Null for the root.</param>
/// <param name="Name">The last part, as <c>IConfiguration</c> spells it.</param>
/// <param name="Member">The member that the last part names; null for an entry, an element or an unbound key.</param>
/// <param name="Shape">Null where no type is bound.</param>
internal sealed record KeyPath(KeyPath? Parent, string Name, Member? Member, Shape? Shape)
{
    public bool IsRoot => Parent is null;

    public bool IsIndex => Member is null && Name.Length > 0 && !Name.AsSpan().ContainsAnyExceptInRange('0', '9');

    /// <summary>This key, then each that it is inside, without the root.</summary>
    public IEnumerable<KeyPath> Upwards
    {
        get
        {
            for (var path = this; path.Parent is not null; path = path.Parent) yield return path;
        }
    }

    public List<string> Names => [.. Upwards.Reverse().Select(path => path.Name)];

    /// <summary>As <c>IConfiguration</c> spells it: <c>Server:MaxBody</c>.</summary>
    public string WithColons => string.Join(':', Names);

    public static KeyPath Root(Shape? shape) => new(null, "", null, shape);

    public KeyPath Child(Member member) => new(this, member.Key, member, member.Shape.KeyShape);

    public KeyPath Child(string name)
    {
        var shape = KeySyntax.Below(Shape, name, out var member);
        return new KeyPath(this, member?.Key ?? name, member, shape);
    }

    public KeyPath Child(IEnumerable<string> names) => names.Aggregate(this, (path, name) => path.Child(name));

    /// <summary>The key that a text leads to from here.</summary>
    public KeyPath Follow(string key, KeyStyle style) => Child(KeySyntax.Split(key, Shape, style).ConvertAll(part => part.Name));
}
