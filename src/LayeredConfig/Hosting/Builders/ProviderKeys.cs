using LayeredConfig.Diagnostics;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.Memory;

namespace LayeredConfig.Hosting;

/// <summary>Lists every key and section of a provider, whose interface lists only one section at a time.</summary>
internal sealed class ProviderKeys(IConfigurationProvider provider)
{
    private const int FewKeys = 100;

    private readonly List<string> _keys = [];
    private bool _namesEveryKey;

    public static List<string> Of(IConfigurationProvider provider)
    {
        var listing = new ProviderKeys(provider);
        if (provider.GetType() == typeof(MemoryConfigurationProvider)) listing.AddAll((MemoryConfigurationProvider)provider);
        else listing.AddBelow(null, depth: 0);
        return listing._keys;
    }

    private void AddAll(MemoryConfigurationProvider memory)
    {
        foreach (var pair in memory) _keys.Add(pair.Key);
    }

    // The base class scans all its keys to list one section, and names a child once for each key at or below it. So a child that is
    // named once and has a value has nothing below it, which spares a large provider a scan for each value.
    private void AddBelow(string? parent, int depth)
    {
        var names = new List<string>(provider.GetChildKeys([], parent));
        if (parent is null && names.Count > FewKeys) _namesEveryKey = HasListingOfBaseClass();
        var counts = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var name in names) counts[name] = counts.TryGetValue(name, out var count) ? count + 1 : 1;
        foreach (var name in counts.Keys)
        {
            var key = parent is null ? name : $"{parent}:{name}";
            _keys.Add(key);
            var isLeaf = _namesEveryKey && counts[name] == 1 && provider.TryGet(key, out _);
            if (!isLeaf && depth <= Limits.Depth) AddBelow(key, depth + 1);
        }
    }

    private bool HasListingOfBaseClass()
    {
        Func<IEnumerable<string>, string?, IEnumerable<string>> listing = provider.GetChildKeys;
        return listing.Method.DeclaringType == typeof(ConfigurationProvider);
    }
}
