using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>
/// A repeated header with no bound type is a list if its keys collide, and else one section. That is known only at the end of the layer.
/// </summary>
internal static class RepeatedSections
{
    /// <summary>The list that holds the occurrences of a header, made from the first if need be.</summary>
    public static Branch Group(ChildRef slot, Entry header, bool isCertain)
    {
        if (slot.Node is Branch { IsList: true, HasHeader: true } existing) return existing;
        var group = new Branch(null, slot.Node?.Start ?? header) { IsList = true, IsGiven = true, HasHeader = true, IsTentative = !isCertain };
        if (slot.Node is not null) group.Append(slot.Node);
        slot.Node = group;
        return group;
    }

    public static void Resolve(Branch branch)
    {
        for (var slot = 0; slot < branch.Count; slot++)
        {
            if (branch[slot] is not Branch child) continue;
            Resolve(child);
            if (!child.IsTentative) continue;
            child.IsTentative = false;
            if (Collides(child)) ApplyIndexes(child);
            else branch[slot] = Fold(child);
        }

        if (branch.Patches is { } patches) Resolve(patches);
        if (branch.Numbered is { } numbered) Resolve(numbered);
    }

    private static bool Collides(Branch group)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        for (var i = 0; i < group.Count; i++)
        {
            if (!AddKeys(group[i], "", seen)) return true;
        }

        return false;
    }

    private static bool AddKeys(Node? node, string path, HashSet<string> seen)
    {
        if (node is Entry or Branch { Value: not null } or Branch { IsList: true } && !seen.Add(path)) return false;
        for (var slot = 0; node is Branch { IsList: false } branch && slot < branch.Count; slot++)
        {
            if (!AddKeys(branch[slot], $"{path}:{branch.NameAt(slot)}", seen)) return false;
        }

        return true;
    }

    private static Node? Fold(Branch group)
    {
        var whole = group[0];
        for (var i = 1; i < group.Count; i++) whole = Fold(whole, group[i]);
        if (group.Value is not null) whole = Fold(whole, group.Value);
        return whole;
    }

    private static Node? Fold(Node? into, Node? from)
    {
        if (into is null || from is null || (into is Entry && from is Entry)) return from ?? into;
        if (into is Entry || from is Entry)
        {
            var holder = into as Branch ?? (Branch)from;
            holder.Value = into as Entry ?? (Entry)from;
            return holder;
        }

        var (target, source) = ((Branch)into, (Branch)from);
        if (source.Value is not null) target.Value = source.Value;
        for (var slot = 0; slot < source.Count; slot++)
        {
            var at = target.FindOrAdd(source.NameAt(slot));
            target[at] = Fold(target[at], source[slot]);
        }

        return target;
    }

    // While it might have been one section, [slave:1] was kept under the latest occurrence. In a list it is an index.
    private static void ApplyIndexes(Branch list)
    {
        for (var i = 0; i < list.Count; i++)
        {
            for (var slot = 0; list[i] is Branch { IsList: false } element && slot < element.Count; slot++)
            {
                if (element[slot] is not Branch { Start.Kind: EntryKind.Header } patch || list.Find(element.NameAt(slot)) is not (>= 0 and var index))
                    continue;
                element[slot] = null;
                list[index] = Fold(list[index], patch);
            }
        }
    }
}
