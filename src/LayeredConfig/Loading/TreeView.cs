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
    public IReadOnlyDictionary<string, string?> Values => Flat.Values;

    private FlatIndex Flat => field ??= new FlatIndex(tree.Root);

    /// <summary>The value of one node, spelt so that the stock binder reads it as it was meant. False for a plain section.</summary>
    public static bool TryGetValue(Node node, Shape? shape, out string? value)
    {
        value = null;
        var entry = node.OwnValue;
        if (entry is { Kind: EntryKind.Value })
        {
            if (!entry.IsNull) value = StockText(entry, shape?.Converter);
            return true;
        }

        // The stock JSON provider gives "" for [] and null for {}.
        if (node is Branch { IsList: true, Count: 0 }) value = "";
        return value is not null || node is Branch { Count: 0, Start.Kind: EntryKind.BeginObject };
    }

    public bool TryGet(string key, out string? value) => Flat.Values.TryGetValue(key, out value) || TryGetRespelt(key, out value);

    /// <summary>False for a key that is spelt as the tree spells it.</summary>
    public bool TryGetRespelt(string key, out string? value)
    {
        value = null;
        if (!MayBeRelaxedName(key) || Flat.Values.ContainsKey(key)) return false;
        return Find(key, out var shape) is { } node && TryGetValue(node, shape, out value);
    }

    public Node? NodeAt(string key) => Find(key, out _);

    /// <summary>The names under a section, in the order that <c>IConfiguration</c> gives them.</summary>
    public List<string> ChildKeys(string? path)
    {
        if (SectionAt(path) is not { } branch) return [];
        var names = new List<NamedNode>(branch.Given()).FindAll(child => IsVisible(child.Node, branch)).ConvertAll(child => child.Name);
        if (!branch.IsList) names.Sort(ConfigurationKeyComparer.Instance);
        return names;
    }

    private static string StockText(Entry entry, Converter? converter)
    {
        var text = entry.TextFor(converter);
        if (converter?.IsPath == true) return UserPaths.Resolve(text.ToString(), entry.Source.Directory);
        var isJsonWord = entry is { IsStructured: true, IsQuoted: false } && converter?.IsText != true;
        if (isJsonWord && PlainValue.IsBoolean(text)) return bool.Parse(text).ToString();
        return converter?.ToStockText(text) ?? text.ToString();
    }

    // As in the stock INI provider, a header with no keys is nothing; but an element of a list must keep its place.
    private static bool IsVisible(Node? node, Branch parent)
    {
        if (node is not Branch branch) return node is Entry { Kind: EntryKind.Value };
        if (parent.IsList || branch.IsList) return true;
        if (branch.Value is not null || branch.Start.Kind == EntryKind.BeginObject) return true;
        return branch.Children().Any(child => IsVisible(child, branch));
    }

    // Most keys that are asked for and absent have no other spelling, and are spared the walk down the tree.
    private bool MayBeRelaxedName(string key)
    {
        if (tree.Notes.Aliases.Count > 0) return true;
        if (tree.Schema.Root is null) return false;
        return Flat.HasOtherNames || key.AsSpan().ContainsAny('-', '_', ' ');
    }

    private Branch? SectionAt(string? path)
    {
        if (path is null) return tree.Root;
        return Flat.Sections.GetValueOrDefault(path) ?? NodeAt(path) as Branch;
    }

    private Node? Find(string key, out Shape? shape) => FindExactly(key, out shape) ?? (tree.Notes.Aliases.Count > 0 ? FindExactly(MeantBy(key), out shape) : null);

    // An alias may stand for a section, and one inside that for a key.
    private string MeantBy(string key)
    {
        var meant = "";
        foreach (var name in key.Split(':'))
        {
            meant = meant.Length == 0 ? name : $"{meant}:{name}";
            meant = tree.Notes.Aliases.FindLast(alias => alias.Written.Equals(meant, StringComparison.OrdinalIgnoreCase))?.Meant ?? meant;
        }

        return meant;
    }

    private Node? FindExactly(string key, out Shape? shape)
    {
        Node? node = tree.Root;
        shape = null;
        foreach (var part in key.Split(':'))
        {
            if (node is not Branch branch) return null;
            var position = branch.Find(part);
            if (position < 0) return null;
            node = branch[position];
            shape = branch.ShapeAt(position);
        }

        return node;
    }

    private sealed class FlatIndex
    {
        public FlatIndex(Branch root) => Add(root, "");

        public Dictionary<string, string?> Values { get; } = new(StringComparer.OrdinalIgnoreCase);

        public Dictionary<string, Branch> Sections { get; } = new(StringComparer.OrdinalIgnoreCase);

        /// <summary>Some member can be spelt otherwise even with no separator in the key.</summary>
        public bool HasOtherNames { get; private set; }

        private static bool HasOtherName(Member member) => member.OldNames.Length > 0 || member.Relaxed.Length != member.Key.Length;

        private void Add(Branch branch, string prefix)
        {
            foreach (var (position, name, node) in branch.Given())
            {
                var key = prefix + name;
                if (branch.MemberAt(position) is { } member) HasOtherNames |= HasOtherName(member);
                if (TryGetValue(node, branch.ShapeAt(position), out var value)) Values[key] = value;
                if (node is not Branch child) continue;
                Sections[key] = child;
                Add(child, key + ":");
            }
        }
    }
}
