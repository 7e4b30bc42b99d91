using System.Globalization;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>Finds nodes by key.</summary>
internal static class TreeSearch
{
    /// <summary>The node of another tree at the same place as the key path.</summary>
    public static Node? At(Node? node, KeyPathStack keyPath, int from = 0)
    {
        for (var depth = from; depth < keyPath.Depth && node is not null; depth++)
            node = node is Branch branch && branch.Find(keyPath[depth].Text) is var slot and >= 0 ? branch[slot] : null;
        return node;
    }

    /// <summary>
    /// Follows a key as a person would type it, with dots or colons. The key path goes on through members that no layer set.
    /// Null if neither the tree nor the bound types have such a key.
    /// </summary>
    public static KeyPathStack? Find(Branch root, string key, ConfigSchema schema)
    {
        var keyPath = new KeyPathStack();
        var (node, shape) = ((Node?)root, schema.Root);
        foreach (var part in Regroup(KeySyntax.Split(key, shape, FlagLookup.Style), root, schema))
        {
            var branch = node as Branch;
            var slot = branch is null ? -1 : PositionOf(branch, part.Name, schema);
            var isList = shape?.Kind == ShapeKind.List;
            shape = isList && !IntegerText.IsDigits(part.Name) ? null : KeySyntax.Below(shape, part.Name, out _);
            if (slot >= 0) keyPath.Push(branch!, slot);
            else if (shape is null) return null;
            else if (isList)
                keyPath.Push(null, null, int.TryParse(part.Name, CultureInfo.InvariantCulture, out var index) ? index : int.MaxValue, null);
            else PushUnset(keyPath, part.Name, schema);
            node = keyPath[keyPath.Depth - 1].Node;
        }

        return keyPath;
    }

    /// <summary>Joins parts again where the tree already has a key with dots in it.</summary>
    public static List<KeyPart> Regroup(List<KeyPart> parts, Node? node, ConfigSchema schema)
    {
        for (var at = 0; at < parts.Count && node is Branch branch; at++)
        {
            var slot = -1;
            for (var take = parts.Count - at; take > 0 && slot < 0; take--)
            {
                if (take > 1 && (branch.Count == branch.MemberCount || parts.GetRange(at, take).Exists(part => part.IsQuoted))) continue;
                var name = KeySyntax.Join(parts, at, take, '.');
                if ((slot = PositionOf(branch, name, schema)) < 0 || take == 1) continue;
                parts.RemoveRange(at, take);
                parts.Insert(at, new KeyPart(name));
            }

            node = slot < 0 ? null : branch[slot];
        }

        return parts;
    }

    public static int PositionOf(Branch branch, string name, ConfigSchema schema) =>
        schema.RelaxesUnboundNames ? branch.FindRelaxed(name) : branch.Find(name);

    private static void PushUnset(KeyPathStack keyPath, string name, ConfigSchema schema)
    {
        var shape = schema.Root;
        foreach (var step in keyPath.Steps) shape = KeySyntax.Below(shape, step.Text, out _);
        KeySyntax.Below(shape, name, out var member);
        keyPath.Push(member, member is null ? name : null, 0, null);
    }
}
