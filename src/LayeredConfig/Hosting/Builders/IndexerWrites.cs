using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

internal sealed record IndexerWrite(string Key, string? Value, long Number);

/// <summary>
/// The writes through the <c>IConfiguration</c> indexer. A write stands above every layer for as long as it would in the stock stack:
/// while the highest of the app's providers that has the key gives the written value.
/// </summary>
internal sealed class IndexerWrites
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, IndexerWrite> _writes = new(StringComparer.OrdinalIgnoreCase);

    // The root gives a write to its providers in turn, so those above the library's do not have these yet.
    private readonly List<IndexerWrite> _underWay = [];
    private long _count;

    /// <summary>How many writes there have been.</summary>
    public long Count => Volatile.Read(ref _count);

    public int KeyCount
    {
        get
        {
            lock (_gate) return _writes.Count;
        }
    }

    /// <summary>Notes a write, which is under way until <paramref name="follow"/> returns.</summary>
    public void Add(string key, string? value, Action follow)
    {
        IndexerWrite write;
        lock (_gate) _underWay.Add(write = Add(key, value));
        try
        {
            follow();
        }
        finally
        {
            lock (_gate) _underWay.Remove(write);
        }
    }

    /// <summary>Notes the writes that a manager had before the call, as <c>UseUrls</c> makes. Its first provider holds just those.</summary>
    public void AddEarlier(IConfigurationProvider managersFirst)
    {
        foreach (var value in new ProviderCapture(managersFirst, []).Values)
        {
            lock (_gate) Add(value.Key, value.Text);
        }
    }

    /// <summary>The value of a write that came after the first <paramref name="known"/> ones.</summary>
    public bool TryGetLater(string key, long known, out string? value)
    {
        value = null;
        if (Count <= known) return false;
        lock (_gate)
        {
            if (!_writes.TryGetValue(key, out var write) || write.Number <= known) return false;
            value = write.Value;
            return true;
        }
    }

    /// <summary>Drops the writes that the app's providers no longer give, and lists the rest, oldest first.</summary>
    public List<IndexerWrite> Standing(List<IConfigurationProvider> providers) => Count == 0 ? [] : DropLapsed(providers);

    private static bool IsStillGiven(IndexerWrite write, List<IConfigurationProvider> providers)
    {
        string? value = null;
        return providers.FindLast(provider => provider.TryGet(write.Key, out value)) is null ? providers.Count == 0 : value == write.Value;
    }

    private IndexerWrite Add(string key, string? value) => _writes[key] = new IndexerWrite(key, value, ++_count);

    private List<IndexerWrite> DropLapsed(List<IConfigurationProvider> providers)
    {
        List<IndexerWrite> all, underWay;
        lock (_gate) (all, underWay) = ([.. _writes.Values], [.. _underWay]);
        all.Sort((a, b) => a.Number.CompareTo(b.Number));
        var standing = new List<IndexerWrite>();
        foreach (var write in all)
        {
            if (underWay.Contains(write) || IsStillGiven(write, providers)) standing.Add(write);
            else Remove(write);
        }

        return standing;
    }

    private void Remove(IndexerWrite write)
    {
        lock (_gate)
        {
            if (_writes.GetValueOrDefault(write.Key)?.Number == write.Number) _writes.Remove(write.Key);
        }
    }
}
