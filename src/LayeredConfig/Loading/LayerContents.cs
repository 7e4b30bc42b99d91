using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>
/// Each layer's own keys and values, winners and losers alike, as <c>IConfiguration</c> spells them. They are taken from the merged tree
/// and its history, because only there is it known which element <c>[slave:1]</c> became.
/// </summary>
internal sealed class LayerContents
{
    private static readonly Dictionary<string, string?> Nothing = [];

    private readonly Dictionary<object, Dictionary<string, string?>> _byLayer = [];
    private readonly MergedConfig _merged;

    public LayerContents(MergedConfig merged)
    {
        _merged = merged;
        AddChildren(merged.Tree.Root, "");
    }

    public Dictionary<string, string?> Of(object layerId) => _byLayer.GetValueOrDefault(layerId, Nothing);

    private void AddChildren(Branch branch, string prefix)
    {
        foreach (var (position, name, child) in branch.Given()) AddWithHistory(child, prefix + name, branch.ShapeAt(position));
    }

    private void AddWithHistory(Node node, string key, Shape? shape)
    {
        Add(node, key, shape);
        foreach (var overridden in _merged.Tree.Beneath(node)) Add(overridden, key, shape);
    }

    private void Add(Node node, string key, Shape? shape)
    {
        if (node is Branch { Value: { } own }) AddWithHistory(own, key, shape);
        else if (TreeView.TryGetValue(node, shape, out var value)) KeysOf(node.Start.Source)?.TryAdd(key, value);
        if (node is Branch branch) AddChildren(branch, key + ":");
    }

    private Dictionary<string, string?>? KeysOf(SourceText text)
    {
        if (_merged.SourceOf(text) is not { } source) return null;
        if (!_byLayer.TryGetValue(source.Id, out var keys)) _byLayer[source.Id] = keys = new(StringComparer.OrdinalIgnoreCase);
        return keys;
    }
}
