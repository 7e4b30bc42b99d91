using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Checking;

/// <summary>Where a message about a key points, and what it calls the key.</summary>
internal sealed record KeyPlace(SourceSpan Span, string Key)
{
    /// <summary>A key that no layer has is reported at the nearest section that one has.</summary>
    /// <param name="tree">The tree.</param>
    /// <param name="key">The key, with colons.</param>
    public static KeyPlace Of(ConfigTree tree, string key)
    {
        var keyPath = new KeyPathStack(tree.Schema);
        var names = CatalogKey.NamesIn(key);
        for (var section = tree.Root; section is not null && keyPath.Depth < names.Length; section = keyPath.LastNode as Branch)
        {
            if (section.Child(names[keyPath.Depth]) is null) break;
            keyPath.PushChild(section, section.Find(names[keyPath.Depth]));
        }

        var dotted = string.Join('.', names);
        if (keyPath.IsAtRoot) return new KeyPlace(default, dotted);
        var node = keyPath.LastNode!;
        if (node is Entry entry && keyPath.Depth == names.Length) return new KeyPlace(entry.ValueSpan, keyPath.Spell(entry));
        return new KeyPlace(node.Start.Source.HasLines ? node.Start.KeySpan : default, dotted);
    }
}
