using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Hosting;

/// <summary>The keys that the stock binder would ask a provider for: each bound value, in every element and entry that the tree has.</summary>
internal sealed class BoundKeys
{
    private readonly List<string> _keys = [];

    // The types being listed that no layer has a section for. One that contains itself is listed once.
    private readonly HashSet<Shape> _absent = [];

    public static List<string> In(ConfigTree tree)
    {
        var listing = new BoundKeys();
        if (tree.Schema.Root is { } root) listing.AddBelow(root, tree.Root, prefix: "");
        return listing._keys;
    }

    private void Add(Shape shape, Node? node, string key)
    {
        if (shape.Converter is not null || shape.Kind == ShapeKind.Any) _keys.Add(key);
        if (node is Branch section)
        {
            AddBelow(shape, section, key + ":");
        }
        else if (_absent.Add(shape))
        {
            AddBelow(shape, null, key + ":");
            _absent.Remove(shape);
        }
    }

    private void AddBelow(Shape shape, Branch? section, string prefix)
    {
        foreach (var member in shape.Members) Add(member.Shape, section.Child(shape, member), prefix + member.Key);
        if (!shape.IsCollection || section is null) return;
        for (var position = 0; position < section.Count; position++)
            Add(shape.Element, section[position], prefix + section.NameAt(position));
    }
}
