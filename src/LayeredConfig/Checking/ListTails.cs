using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Checking;

/// <summary>In the stock stack a list changes the one beneath it index by index, so a shorter one leaves that one's last elements.</summary>
internal sealed class ListTails(ConfigTree tree, Report report)
{
    private readonly KeyPathStack _keyPath = new(tree.Schema);

    public void Warn() => Visit(tree.Root);

    private void Visit(Branch section)
    {
        foreach (var child in _keyPath.Visit(section))
        {
            if (child.Node is not Branch branch || tree.Schema.IsInAllowedSection(_keyPath.Names()) && branch.IsList) continue;
            if (branch.IsList) Check(branch);
            Visit(branch);
        }
    }

    private void Check(Branch list)
    {
        if (tree.StartsOf(list).LastOrDefault(start => start.Kind == EntryKind.BeginArray) is not { } upper || upper == list.Start) return;
        var tail = list.Children().Reverse().TakeWhile(element => !IsGivenBy(upper.Source, element)).Where(element => element.Start.Source.Order < upper.Source.Order).ToList();

        // An element without its first key, such as Name, is meant to change the one beneath it, and so is the whole list.
        var isPatch = list.Children().Any(element => element is Branch { Count: > 0 } keys && IsGivenBy(upper.Source, keys) && !IsGivenBy(upper.Source, keys[0]!));
        if (tail.Count > 0 && !isPatch) report.Add(Problem.TailStays(_keyPath.Spell(upper), tail.Count, tail[^1].Start.Origin), upper.KeySpan, _keyPath.Spell(upper));
    }

    private bool IsGivenBy(SourceText source, Node node) => tree.Beneath(node).Prepend(node).SelectMany(tree.StartsOf).Any(start => start.Source == source);
}
