using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>For each node that replaced another, the one replaced. Few do, so nodes carry no link of their own.</summary>
internal sealed class OverrideHistory
{
    private readonly Dictionary<Node, Node> _beneath = [];

    private Dictionary<Node, List<Entry>>? _laterStarts;

    public bool IsEmpty => _beneath.Count == 0;

    public Node? Beneath(Node node) => _beneath.TryGetValue(node, out var lower) ? lower : null;

    /// <summary>Where each layer that gave a node starts it, lowest first. Only a program that saves or observes keeps more than the first.</summary>
    public IEnumerable<Entry> StartsOf(Node node) => _laterStarts?.GetValueOrDefault(node) is { } later ? [node.Start, .. later] : [node.Start];

    /// <summary>A higher layer's section or list was merged into this one.</summary>
    public void AddStart(Branch target, Entry start)
    {
        _laterStarts ??= [];
        _laterStarts.TryAdd(target, []);
        _laterStarts[target].Add(start);
    }

    /// <summary>Puts <paramref name="lower"/> under <paramref name="upper"/>, and under all that this has already replaced.</summary>
    public void Add(Node lower, Node upper)
    {
        var lowest = upper;
        while (Beneath(lowest) is { } next && next != lower) lowest = next;
        if (lowest != lower) _beneath[lowest] = lower;
    }
}
