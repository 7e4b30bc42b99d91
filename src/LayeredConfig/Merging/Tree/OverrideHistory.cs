using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>For each node that replaced another, the one replaced. Few do, so nodes carry no link of their own.</summary>
internal sealed class OverrideHistory
{
    private readonly Dictionary<Node, Node> _beneath = [];

    public bool IsEmpty => _beneath.Count == 0;

    public Node? Beneath(Node node) => _beneath.TryGetValue(node, out var lower) ? lower : null;

    /// <summary>Puts <paramref name="lower"/> under <paramref name="upper"/>, and under all that this has already replaced.</summary>
    public void Add(Node lower, Node upper)
    {
        var lowest = upper;
        while (Beneath(lowest) is { } next && next != lower) lowest = next;
        if (lowest != lower) _beneath[lowest] = lower;
    }
}
