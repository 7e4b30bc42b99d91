using System.Globalization;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>Finds nodes by key.</summary>
internal static class TreeSearch
{
    /// <summary>The node of another tree at the same place as the trail.</summary>
    public static Node? At(Node? node, Trail trail, int from = 0)
    {
        for (var depth = from; depth < trail.Depth && node is not null; depth++)
            node = node is Branch branch && branch.Find(trail[depth].Text) is var slot and >= 0 ? branch[slot] : null;
        return node;
    }

    /// <summary>
    /// Follows a key as a person would type it, with dots or colons. The trail goes on through members that no layer set.
    /// Null if neither the tree nor the bound types have such a key.
    /// </summary>
    public static Trail? Find(Branch root, string key, ConfigSchema schema)
    {
        var trail = new Trail();
        var (node, shape) = ((Node?)root, schema.Root);
        foreach (var part in Regroup(KeyPath.Split(key, shape, FlagLookup.Style), root, schema))
        {
            var branch = node as Branch;
            var slot = branch is null ? -1 : Slot(branch, part.Name, schema);
            var isList = shape?.Kind == ShapeKind.List;
            shape = isList && !IntegerText.IsDigits(part.Name) ? null : KeyPath.Below(shape, part.Name, out _);
            if (slot >= 0) trail.Push(branch!, slot);
            else if (shape is null) return null;
            else if (isList)
                trail.Push(null, null, int.TryParse(part.Name, CultureInfo.InvariantCulture, out var index) ? index : int.MaxValue, null);
            else PushUnset(trail, part.Name, schema);
            node = trail[trail.Depth - 1].Node;
        }

        return trail;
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
                var name = KeyPath.Join(parts, at, take, '.');
                if ((slot = Slot(branch, name, schema)) < 0 || take == 1) continue;
                parts.RemoveRange(at, take);
                parts.Insert(at, new KeyPart(name));
            }

            node = slot < 0 ? null : branch[slot];
        }

        return parts;
    }

    public static int Slot(Branch branch, string name, ConfigSchema schema) =>
        schema.RelaxesUnboundNames ? branch.FindRelaxed(name) : branch.Find(name);

    private static void PushUnset(Trail trail, string name, ConfigSchema schema)
    {
        var shape = schema.Root;
        foreach (var step in trail.Steps) shape = KeyPath.Below(shape, step.Text, out _);
        KeyPath.Below(shape, name, out var member);
        trail.Push(member, member is null ? name : null, 0, null);
    }
}
