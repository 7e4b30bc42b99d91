using System.Collections.Concurrent;
using LayeredConfig.Schema;

namespace LayeredConfig.Merging;

/// <summary>The keys of one tree that have been reported as unknown. A host finds some only as it starts.</summary>
internal sealed class UnknownKeys
{
    private ConcurrentDictionary<string, object?>? _keys;

    public int Count => _keys?.Count ?? 0;

    public void Add(KeyPath path) => LazyInitializer.EnsureInitialized(ref _keys, () => new(StringComparer.OrdinalIgnoreCase))[WithoutIndexes(path)] = null;

    /// <summary>The key is one of them, or is inside one.</summary>
    public bool Covers(KeyPath path) => _keys is not null && path.Upwards.Any(step => step.Shape is null && _keys.ContainsKey(WithoutIndexes(step)));

    // An element may get another index when its list is merged.
    private static string WithoutIndexes(KeyPath path) => string.Join(':', path.Upwards.Select(step => step.IsIndex ? "" : step.Name));
}
