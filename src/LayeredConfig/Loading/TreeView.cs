using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Loading;

/// <summary>
/// A merged tree as <c>IConfiguration</c> sees it. The flat index is made on first use, so a program that only binds never pays for it.
/// </summary>
internal sealed class TreeView(ConfigTree tree)
{
    private Index? _index;

    public readonly ConfigTree Tree = tree;

    /// <summary>Keys of other providers that lost in the merge, and that those providers would still answer for.</summary>
    public IEnumerable<string> Hidden = [];

    public IReadOnlyDictionary<string, string?> Values => Flat.Values;

    private Index Flat => _index ??= BuildIndex();

    public bool TryGet(string key, out string? value)
    {
        var index = Flat;
        if (index.Values.TryGetValue(key, out value)) return true;
        if (Tree.Schema.Root is not null && (index.HasOtherNames || key.AsSpan().ContainsAny('-', '_', ' '))
            && Walk(key, out var shape) is { } node && ValueOf(node, shape, out value))
            return true;
        return index.Hidden?.Contains(key) == true;
    }

    public IEnumerable<string> ChildKeys(string? path)
    {
        if ((path is null ? Tree.Root : Flat.Sections.GetValueOrDefault(path) ?? Walk(path, out _)) is not Branch branch) return [];
        var names = new List<string>(branch.Count);
        for (var slot = 0; slot < branch.Count; slot++)
        {
            if (IsVisible(branch[slot], branch)) names.Add(branch.NameAt(slot));
        }

        if (!branch.IsList) names.Sort(ConfigurationKeyComparer.Instance);
        return names;
    }

    // As in the stock INI provider, a header with no keys is nothing; but an element of a list must keep its place.
    private static bool IsVisible(Node? node, Branch parent)
    {
        if (node is not Branch branch) return node is Entry { Kind: EntryKind.Value };
        if (parent.IsList || branch.IsList || branch.Value is not null || branch.Start.Kind == EntryKind.BeginObject) return true;
        for (var slot = 0; slot < branch.Count; slot++)
        {
            if (IsVisible(branch[slot], branch)) return true;
        }

        return false;
    }

    private static bool ValueOf(Node node, Shape? shape, out string? value)
    {
        value = node is Branch { IsList: true, Count: 0 } ? "" : null;
        if ((node as Entry ?? ((Branch)node).Value) is not { Kind: EntryKind.Value } entry)
            return value is not null || node is Branch { Count: 0, Start.Kind: EntryKind.BeginObject };
        if (entry.Has(Traits.Null)) return true;
        var converter = shape?.Converter;
        var text = ConfigTree.TextFor(entry, converter);
        var isJsonWord = entry.Has(Traits.Json) && !entry.Has(Traits.Quoted) && converter?.IsText != true;
        value = converter?.IsPath == true ? BuiltInConverters.ResolvePath(text.ToString(), entry.Source.Directory)
            : isJsonWord && text is "true" or "false" ? text is "true" ? bool.TrueString : bool.FalseString
            : converter?.ToStockText(text) ?? text.ToString();
        return true;
    }

    // Reaches members by their relaxed names.
    private Node? Walk(string key, out Shape? shape)
    {
        Node? node = Tree.Root;
        shape = null;
        foreach (var part in key.AsSpan().Split(':'))
        {
            if (node is not Branch branch || branch.Find(key.AsSpan(part)) is not (>= 0 and var slot)) return null;
            (node, shape) = (branch[slot], branch.ShapeAt(slot));
        }

        return node;
    }

    private Index BuildIndex()
    {
        var index = new Index();
        Add(Tree.Root, "", index);
        foreach (var key in Hidden)
        {
            if (!index.Values.ContainsKey(key)) (index.Hidden ??= new(StringComparer.OrdinalIgnoreCase)).Add(key);
        }

        return index;
    }

    private static void Add(Branch branch, string prefix, Index index)
    {
        for (var slot = 0; slot < branch.Count; slot++)
        {
            if (branch[slot] is not { } node) continue;
            var key = prefix + branch.NameAt(slot);
            index.HasOtherNames |= branch.MemberAt(slot) is { } member && (member.OldNames.Length > 0 || member.Relaxed.Length != member.Key.Length);
            if (ValueOf(node, branch.ShapeAt(slot), out var value)) index.Values[key] = value;
            if (node is not Branch child) continue;
            index.Sections[key] = child;
            Add(child, key + ":", index);
        }
    }

    private sealed class Index
    {
        public readonly Dictionary<string, string?> Values = new(StringComparer.OrdinalIgnoreCase);
        public readonly Dictionary<string, Branch> Sections = new(StringComparer.OrdinalIgnoreCase);
        public HashSet<string>? Hidden;

        /// <summary>Some member can be spelt otherwise even with no separator in the key.</summary>
        public bool HasOtherNames;
    }
}
