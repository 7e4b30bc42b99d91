using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

/// <summary>Where a merged tree differs from what the providers beneath a <see cref="MergedProvider"/> give. It never changes.</summary>
internal sealed class MergedTable
{
    private readonly Dictionary<string, string?> _differences = new(StringComparer.OrdinalIgnoreCase);

    // The keys that a provider has and the tree does not, and the sections that they are in.
    private readonly HashSet<string> _lostPaths = new(StringComparer.OrdinalIgnoreCase);
    private readonly TreeView _view;
    private readonly KeyPrefilter _prefilter;

    /// <param name="merged">The tree to show.</param>
    /// <param name="sources">What the root's providers hold, lowest first.</param>
    /// <param name="position">The place among them of the provider that the table is for.</param>
    public MergedTable(MergedConfig merged, List<BuiltSource> sources, int position)
    {
        Merged = merged;
        _view = merged.View;
        var given = GivenBy(sources.GetRange(0, position));
        foreach (var (key, value) in _view.Values)
        {
            if (!given.Remove(key, out var text) || text != value) _differences[key] = value;
        }

        foreach (var (key, text) in given) AddLost(key, text);
        foreach (var above in sources[(position + 1)..]) LeaveTo(above);
        _prefilter = new KeyPrefilter(_differences.Keys);
    }

    public MergedConfig Merged { get; }

    public bool TryGet(string key, out string? value) =>
        (_prefilter.MayHave(key) && _differences.TryGetValue(key, out value)) || _view.TryGetRespelt(key, out value);

    /// <summary>The tree's children, with any that a provider has gained or dropped since without saying so.</summary>
    public List<string> ChildKeys(IEnumerable<string> earlierKeys, string? parentPath)
    {
        var prefix = parentPath is null ? "" : parentPath + ":";
        var others = new HashSet<string>(earlierKeys, StringComparer.OrdinalIgnoreCase);
        var children = _view.ChildKeys(parentPath).FindAll(name => others.Remove(name) || !FallsThrough(prefix + name));
        others.RemoveWhere(name => _lostPaths.Contains(prefix + name));
        if (others.Count == 0) return children;
        children.AddRange(others);
        children.Sort(ConfigurationKeyComparer.Instance);
        return children;
    }

    private bool FallsThrough(string key) => _view.Values.ContainsKey(key) && !_differences.ContainsKey(key) && _view.NodeAt(key) is Entry;

    private Dictionary<string, string?> GivenBy(List<BuiltSource> beneath)
    {
        var given = new Dictionary<string, string?>(_view.Values.Count, StringComparer.OrdinalIgnoreCase);
        foreach (var source in beneath)
        {
            if (source.Capture is { } capture)
            {
                foreach (var value in capture.Values) given[value.Key] = value.Text;
            }
            else if (source.Own is { } own)
            {
                // A lower provider of this kind has already made all that is beneath it agree with the tree.
                if (own.Layer is null) given.Clear();
                foreach (var (key, value) in own.Layer is null ? _view.Values : Merged.Contents.Of(own.Layer.Id)) given[key] = value;
            }
        }

        return given;
    }

    // A key that lost in the merge is hidden by answering null for it.
    private void AddLost(string key, string? text)
    {
        if (!string.IsNullOrEmpty(text) && !_view.TryGetRespelt(key, out _)) _differences[key] = null;
        var path = key;
        while (path is not null && _lostPaths.Add(path)) path = ConfigurationPath.GetParentPath(path);
    }

    // A higher provider may work out its values from those beneath it, and must not be given its own result.
    private void LeaveTo(BuiltSource above)
    {
        if (above.Capture is null) return;
        foreach (var value in above.Capture.Values)
        {
            if (!above.PassesOn(value.Key)) _differences.Remove(value.Key);
        }
    }
}
