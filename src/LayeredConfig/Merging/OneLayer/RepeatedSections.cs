using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>
/// A repeated header with no bound type is a list if its keys collide, and else one section. That is known only at the end of the
/// layer, so until then the occurrences wait in a tentative list.
/// </summary>
internal static class RepeatedSections
{
    /// <summary>The list that holds the occurrences of a header, made from the first if need be.</summary>
    public static Branch Group(ChildRef child, Entry header, bool isCertainlyList)
    {
        if (child.Node is Branch { IsList: true, HasHeader: true } existing) return existing;
        var occurrences = Branch.UnboundList(child.Node?.Start ?? header, child.Node);
        occurrences.HasHeader = true;
        occurrences.IsTentative = !isCertainlyList;
        child.Node = occurrences;
        return occurrences;
    }

    /// <summary>Decides each tentative list below a branch, innermost first.</summary>
    public static void Resolve(Branch branch)
    {
        for (var position = 0; position < branch.Count; position++)
        {
            if (branch[position] is not Branch child) continue;
            Resolve(child);
            if (!child.IsTentative) continue;
            child.IsTentative = false;
            if (KeysCollide(child)) MoveIndexedHeaders(child);
            else branch[position] = AsOneSection(child);
        }

        if (branch.Indexed is { } indexed) Resolve(indexed);
        if (branch.Numbered is { } numbered) Resolve(numbered);
    }

    private static bool KeysCollide(Branch occurrences)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return !occurrences.Children().All(occurrence => TryAddKeys(occurrence, "", seen));
    }

    // False at the first key that is there already. A list counts as one key.
    private static bool TryAddKeys(Node node, string key, HashSet<string> seen)
    {
        if (node is not Branch { IsList: false } section) return seen.Add(key);
        if (section.Value is not null && !seen.Add(key)) return false;
        return section.Given().All(child => TryAddKeys(child.Node, $"{key}:{child.Name}", seen));
    }

    private static Node? AsOneSection(Branch occurrences) => Combine(occurrences.Children().Aggregate((Node?)null, Combine), occurrences.Value);

    private static Node? Combine(Node? earlier, Node? later)
    {
        switch (earlier, later)
        {
            case (Branch first, Branch second):
                AddChildren(first, second);
                return first;
            case (Branch section, Entry value):
                section.Value = value;
                return section;
            case (Entry value, Branch section):
                section.Value = value;
                return section;
            default:
                return later ?? earlier;
        }
    }

    private static void AddChildren(Branch target, Branch source)
    {
        if (source.Value is not null) target.Value = source.Value;
        foreach (var (_, name, node) in source.Given())
        {
            var to = target.FindOrAdd(name);
            target[to] = Combine(target[to], node);
        }
    }

    // While it might have been one section, [slave:1] was kept under the latest occurrence. In a list it is an index.
    private static void MoveIndexedHeaders(Branch list)
    {
        foreach (var element in list.Children().OfType<Branch>().Where(element => !element.IsList)) MoveIndexedHeaders(element, list);
    }

    private static void MoveIndexedHeaders(Branch element, Branch list)
    {
        foreach (var (position, name, node) in element.Given())
        {
            if (node is not Branch { Start.Kind: EntryKind.Header } section) continue;
            var index = list.Find(name);
            if (index < 0) continue;
            element[position] = null;
            list[index] = Combine(list[index], section);
        }
    }
}
