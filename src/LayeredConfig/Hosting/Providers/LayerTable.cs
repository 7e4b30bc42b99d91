using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

/// <summary>The keys of one layer.</summary>
/// <param name="name">What its provider is called.</param>
/// <param name="keys">The keys and their values.</param>
/// <param name="original">The app's provider, where the layer is one of the app's that is shown again.</param>
internal sealed class LayerTable(string name, Dictionary<string, string?> keys, ProviderCapture? original)
{
    private readonly KeyPrefilter _prefilter = new(keys.Keys);

    public string Name => name;

    public Dictionary<string, string?> Keys => keys;

    // By the parent's path with a colon after it.
    private Dictionary<string, List<string>> Children => field ??= IndexChildren();

    public bool TryGet(string key, out string? value)
    {
        value = null;
        var isKnown = _prefilter.MayHave(key) && keys.TryGetValue(key, out value);
        if (original is null || !(isKnown || original.IsOpaque)) return isKnown;

        // A copy must not hide what the original has come to hold since.
        if (!original.Provider.TryGet(key, out var now)) return isKnown && !original.Has(key);
        if ((isKnown && now == value) || original.Gave(key, now)) return isKnown;
        value = now;
        return true;
    }

    public IEnumerable<string> ChildKeys(IEnumerable<string> earlierKeys, string? parentPath)
    {
        if (!Children.TryGetValue(parentPath is null ? "" : parentPath + ":", out var children)) return earlierKeys;
        List<string> all = [.. children, .. earlierKeys];
        if (all.Count > children.Count) all.Sort(ConfigurationKeyComparer.Instance);
        return all;
    }

    private Dictionary<string, List<string>> IndexChildren()
    {
        var index = new Dictionary<string, List<string>>(StringComparer.OrdinalIgnoreCase);
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var key in keys.Keys)
        {
            for (var path = key; path is not null && seen.Add(path); path = ConfigurationPath.GetParentPath(path))
            {
                var nameStart = path.LastIndexOf(':') + 1;
                if (!index.TryGetValue(path[..nameStart], out var siblings)) index[path[..nameStart]] = siblings = [];
                siblings.Add(path[nameStart..]);
            }
        }

        foreach (var siblings in index.Values) siblings.Sort(ConfigurationKeyComparer.Instance);
        return index;
    }
}
