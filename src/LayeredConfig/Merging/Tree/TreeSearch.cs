using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>Finds nodes by key.</summary>
internal static class TreeSearch
{
    /// <summary>The child with this name, if the node is a branch and has one.</summary>
    public static Node? Child(this Node? node, string name)
    {
        if (node is not Branch branch) return null;
        var position = branch.Find(name);
        return position < 0 ? null : branch[position];
    }

    /// <summary>The child for a member of <paramref name="shape"/>.</summary>
    public static Node? Child(this Node? node, Shape shape, Member member)
    {
        if (node is not Branch branch) return null;
        if (branch.Shape == shape) return branch[member.Index];

        // The branch is laid out for several types that share the section, or for a key name with a colon in it.
        foreach (var name in member.Key.Split(':')) node = node.Child(name);
        return node;
    }

    /// <summary>A problem at this span is about the node's value, or one inside it.</summary>
    public static bool HasValueAt(this Node? node, SourceSpan span) => node switch
    {
        Branch branch => branch.Children().Any(child => child.HasValueAt(span)),
        Entry entry => entry.Source == span.Source && entry.ValueSpan.Start == span.Start,
        _ => false,
    };

    /// <summary>The node of another tree at the same key.</summary>
    public static Node? At(Node? root, KeyPathStack keyPath, bool hasLooseNames = false)
    {
        var node = root;
        for (var depth = 0; depth < keyPath.Depth && node is not null; depth++)
        {
            var name = keyPath[depth].Text;
            var like = hasLooseNames && node is Branch branch && branch.Find(name) < 0 ? LooseNames.MeantBy(name, branch.NamesLike(name)) : [];
            node = node.Child(like is [var meant] ? meant : name);
        }

        return node;
    }

    /// <summary>Moves the key path to a bound section, and gives its node.</summary>
    public static Node? Enter(ConfigTree tree, BoundSection section, KeyPathStack keyPath)
    {
        keyPath.Clear();
        Node? node = tree.Root;
        var shape = tree.Schema.Root;
        foreach (var name in section.Path)
        {
            shape = KeySyntax.Below(shape, name, out var member);
            node = node.Child(name);
            if (member is null) keyPath.PushName(name, node);
            else keyPath.PushMember(member, node);
        }

        return node;
    }

    /// <summary>
    /// Follows a key as a person would type it, with dots or colons. The path goes on through members that no layer set.
    /// Null if neither the tree nor the bound types have such a key.
    /// </summary>
    public static KeyPathStack? Find(Branch root, string key, ConfigSchema schema)
    {
        var keyPath = new KeyPathStack(schema);
        var branch = root;
        var shape = schema.Root;
        foreach (var part in JoinKnownDottedNames(KeySyntax.Split(key, shape, FlagLookup.Style), root, schema))
        {
            var below = ShapeBelow(shape, part.Name, out var member);
            var position = branch is null ? -1 : PositionOf(branch, part.Name, schema);
            if (position >= 0) keyPath.PushChild(branch!, position);
            else if (below is null) return null;
            else if (shape!.Kind == ShapeKind.List) keyPath.PushIndex(ParseIndex(part.Name));
            else if (member is not null) keyPath.PushMember(member);
            else keyPath.PushName(part.Name);
            shape = below;
            branch = keyPath.LastNode as Branch;
        }

        return keyPath;
    }

    /// <summary>The same, but a name that the tree has may hold dots and colons with no quotes, as in <c>map.http://x:1</c>.</summary>
    public static KeyPathStack? FindLeniently(Branch root, string key, ConfigSchema schema)
    {
        var strict = Find(root, key, schema);
        if (strict?.LastNode is not null) return strict;
        var keyPath = new KeyPathStack(schema);
        return TryFollow(root, key, keyPath, schema) ? keyPath : strict ?? Find(root, key.Replace(':', '.'), schema);
    }

    /// <summary>Joins parts again where the tree already has a name with dots in it, such as a logger category.</summary>
    public static List<KeyPart> JoinKnownDottedNames(List<KeyPart> parts, Node? node, ConfigSchema schema)
    {
        for (var at = 0; at < parts.Count && node is Branch branch; at++)
        {
            if (!TryJoinLongestName(parts, at, branch, schema) && branch.Shape?.Kind == ShapeKind.Dictionary) CutAfterKnownEntry(parts, at, branch);
            var position = PositionOf(branch, parts[at].Name, schema);
            node = position < 0 ? null : branch[position];
        }

        return parts;
    }

    /// <summary>The position of a name in a branch, or -1.</summary>
    public static int PositionOf(Branch branch, string name, ConfigSchema schema) =>
        schema.RelaxesUnboundNames ? branch.FindRelaxed(name) : branch.Find(name);

    /// <summary>The number in a name that is all digits. One too large for an index is as large as can be.</summary>
    public static int ParseIndex(string digits) => int.TryParse(digits, CultureInfo.InvariantCulture, out var index) ? index : int.MaxValue;

    private static bool TryFollow(Branch branch, string key, KeyPathStack keyPath, ConfigSchema schema)
    {
        for (var end = key.Length; end > 0; end = key.LastIndexOfAny(['.', ':'], end - 1))
        {
            var position = PositionOf(branch, key[..end], schema);
            if (position < 0 || branch[position] is not { } child) continue;
            keyPath.PushChild(branch, position);
            if (end == key.Length || (child is Branch below && TryFollow(below, key[(end + 1)..], keyPath, schema))) return true;
            keyPath.Pop();
        }

        return false;
    }

    private static Shape? ShapeBelow(Shape? shape, string name, out Member? member)
    {
        var below = KeySyntax.Below(shape, name, out member);
        var lacksIndex = shape?.Kind == ShapeKind.List && !IntegerText.IsDigits(name);
        return lacksIndex ? null : below;
    }

    private static bool TryJoinLongestName(List<KeyPart> parts, int at, Branch branch, ConfigSchema schema)
    {
        var hasOnlyMembers = branch.Count == branch.MemberCount;
        if (hasOnlyMembers) return false;
        for (var count = parts.Count - at; count > 1; count--)
        {
            if (parts.GetRange(at, count).Exists(part => part.IsQuoted)) continue;
            var name = KeySyntax.Join(parts, at, count, '.');
            if (PositionOf(branch, name, schema) < 0) continue;
            parts.RemoveRange(at, count);
            parts.Insert(at, new KeyPart(name));
            return true;
        }

        return false;
    }

    // The bound type alone reads "x.y.k" as x and y.k, or as one name. Where the dictionary has the entry x.y, that is meant.
    private static void CutAfterKnownEntry(List<KeyPart> parts, int at, Branch dictionary)
    {
        var rest = KeySyntax.Join(parts, at, parts.Count - at, '.');
        if (dictionary.Child(rest) is not null || parts.Skip(at).Any(part => part.IsQuoted)) return;
        for (var end = rest.LastIndexOf('.'); end > rest.IndexOf('.'); end = rest.LastIndexOf('.', end - 1))
        {
            if (dictionary.Child(rest[..end]) is not Branch entry) continue;
            var inside = KeySyntax.Split(rest[(end + 1)..], entry.Shape, FlagLookup.Style);
            if (entry.IsList && !IntegerText.IsDigits(inside[0].Name)) continue;
            parts.RemoveRange(at, parts.Count - at);
            parts.AddRange([new KeyPart(rest[..end]), .. inside]);
            return;
        }
    }
}
