using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Writes a tree of nodes out as the entries of a layer, repeating a shared node at each of its places.</summary>
internal sealed class DocumentEntries(SourceText source)
{
    // What a repeated node counts for beside its text, so that many empty ones meet the limit too.
    private const int CostOfNode = 16;

    private readonly List<Entry> _entries = [];
    private readonly HashSet<object> _seen = new(ReferenceEqualityComparer.Instance);
    private long _repeatedText;

    /// <exception cref="DocumentException">The root is no section, or the tree passes a limit.</exception>
    public List<Entry> Of(ConfigNode root)
    {
        if (root.Kind != EntryKind.BeginObject) throw ConfigFormat.SyntaxError("a configuration starts with keys, not a value or a list", StartOf(root));
        AddChildren(root, depth: 1);
        return _entries;
    }

    private int StartOf(ConfigNode node) => node.At.Start.GetOffset(source.Text.Length);

    private void AddChildren(ConfigNode parent, int depth)
    {
        if (depth > Limits.Depth) throw ConfigFormat.DepthError(StartOf(parent));
        foreach (var child in ChildrenOf(parent))
        {
            CountIfRepeated(child, child.Key?.Length ?? 0, child.Node);
            CountIfRepeated(child.Node, child.Node.Text?.Length ?? 0, child.Node);
            var entry = EntryOf(child);
            if (child.YieldsToNamesake) entry = entry.As(entry.Kind, EntryFlags.YieldsToNamesake);
            _entries.Add(entry);
            if (entry.Kind == EntryKind.Value) continue;
            AddChildren(child.Node, depth + 1);
            _entries.Add(entry.As(EntryKind.End));
        }
    }

    private List<ConfigNode.Child> ChildrenOf(ConfigNode parent)
    {
        if (parent.Inherited.Count == 0) return parent.Children;
        var inherited = new List<ConfigNode.Child>();
        AddInherited(parent, inherited, [.. parent.Children.Select(child => child.Key!)], depth: 1);
        var relaxed = parent.Children.Select(child => Spelling.Relax(child.Key)).ToHashSet();
        return [.. inherited.Select(child => relaxed.Add(Spelling.Relax(child.Key)) ? child : child with { YieldsToNamesake = true }), .. parent.Children];
    }

    private void AddInherited(ConfigNode heir, List<ConfigNode.Child> inherited, HashSet<string> taken, int depth)
    {
        if (depth > Limits.Depth) throw ConfigFormat.DepthError(StartOf(heir));
        foreach (var section in heir.Inherited)
        {
            if (section.Kind != EntryKind.BeginObject) throw ConfigFormat.SyntaxError("only a section can be merged into another", StartOf(heir));
            Count(CostOfNode + section.Children.Sum(child => child.Key!.Length + 1L), heir);
            var lacking = section.Children.FindAll(child => !taken.Contains(child.Key!));
            inherited.AddRange(lacking);
            taken.UnionWith(lacking.Select(child => child.Key!));
            AddInherited(section, inherited, taken, depth + 1);
        }
    }

    private void CountIfRepeated(object part, int length, ConfigNode at)
    {
        if (!_seen.Add(part)) Count(CostOfNode + length, at);
    }

    private void Count(long length, ConfigNode at)
    {
        _repeatedText += length;
        if (_repeatedText > Limits.ExpandedText) throw new DocumentException(_ => Problem.ExpansionTooLarge(), StartOf(at));
    }

    private Entry EntryOf(ConfigNode.Child child)
    {
        var node = child.Node;
        var (keyStart, keyLength) = child.KeyAt.GetOffsetAndLength(source.Text.Length);
        var (start, length) = node.At.GetOffsetAndLength(source.Text.Length);
        var written = source.Text.AsSpan(start, length);
        var flags = EntryFlags.Structured | MeaningOf(node, written);
        if (child.Key is null) flags |= EntryFlags.ArrayElement;

        var key = source.Text.AsSpan(keyStart, keyLength).SequenceEqual(child.Key) ? null : child.Key;
        var text = IsAsWritten(node, written) ? null : node.Text;
        return Entry.Create(source, node.Kind, keyStart, keyLength, start, length, flags, key, text);
    }

    private static EntryFlags MeaningOf(ConfigNode node, ReadOnlySpan<char> written)
    {
        if (node.Kind != EntryKind.Value) return EntryFlags.None;
        if (node.Text is null) return EntryFlags.Null;
        if (node.IsQuoted) return QuotedText.MeaningOf(written, isDecoded: !IsAsWritten(node, written));
        return QuotedText.HasCurlyQuotes(node.Text) ? EntryFlags.AmbiguousQuote : EntryFlags.None;
    }

    // Then the entry can point into the source, and each element of "a, b" gets its own column.
    private static bool IsAsWritten(ConfigNode node, ReadOnlySpan<char> written)
    {
        if (!node.IsQuoted) return written.SequenceEqual(node.Text);
        return written.Length >= 2 && written[1..^1].SequenceEqual(node.Text);
    }
}
