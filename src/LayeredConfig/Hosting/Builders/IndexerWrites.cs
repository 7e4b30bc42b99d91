using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>One write. <paramref name="Token"/> fires when the providers next change; until then, not all may have their copy yet.</summary>
internal sealed record IndexerWrite(string Key, string? Value, long Number, IChangeToken? Token)
{
    public bool IsFresh => Token is { HasChanged: false };
}

/// <summary>
/// The writes through the <c>IConfiguration</c> indexer. A write stands above every layer for as long as it would in the stock stack:
/// until a provider that has the key is added, or reloads and forgets its copy.
/// </summary>
internal sealed class IndexerWrites
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, IndexerWrite> _writes = new(StringComparer.OrdinalIgnoreCase);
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

    /// <summary>False if the key had been given this very value.</summary>
    public bool Add(string key, string? value, IChangeToken? token)
    {
        lock (_gate)
        {
            if (_writes.TryGetValue(key, out var earlier) && earlier.Value == value && earlier.IsFresh) return false;
            _writes[key] = new IndexerWrite(key, value, ++_count, token);
            return true;
        }
    }

    /// <summary>Finds the writes that a manager had before the call, as <c>UseUrls</c> makes: where a provider differs from a new one.</summary>
    public void AddEarlier(List<BuiltSource> built, IConfigurationSource? managersOwn, IConfigurationBuilder builder)
    {
        // The manager's own first source has had every write, and holds nothing else.
        var own = built.FindAll(each => each.Source == managersOwn);
        foreach (var (source, provider) in own.Count > 0 ? own : built.FindAll(each => IsSafeToBuildAgain(each.Source, builder)))
        {
            var values = new ProviderCapture(provider!).Values;
            if (values.Count == 0 || LoadAfresh(source!, builder) is not { } fresh) continue;
            foreach (var value in values.Where(value => !fresh.Gave(value.Key, value.Text))) Add(value.Key, value.Text, null);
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

    /// <summary>After a reload that no token announces, every write must be checked against the providers.</summary>
    public void DoubtAll()
    {
        lock (_gate)
        {
            foreach (var write in _writes.Values.ToList()) _writes[write.Key] = write with { Token = null };
        }
    }

    /// <summary>Drops the writes that the app's providers no longer give, and lists the rest, oldest first.</summary>
    public List<IndexerWrite> Standing(List<IConfigurationProvider> providers) => Count == 0 ? [] : DropLapsed(providers);

    private List<IndexerWrite> DropLapsed(List<IConfigurationProvider> providers)
    {
        List<IndexerWrite> all;
        lock (_gate) all = [.. _writes.Values];
        all.Sort((a, b) => a.Number.CompareTo(b.Number));
        var standing = new List<IndexerWrite>();
        foreach (var write in all)
        {
            if (write.IsFresh || IsStillGiven(write, providers)) standing.Add(write);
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

    private static bool IsStillGiven(IndexerWrite write, List<IConfigurationProvider> providers)
    {
        for (var i = providers.Count - 1; i >= 0; i--)
        {
            if (providers[i].TryGet(write.Key, out var value)) return value == write.Value;
        }

        return providers.Count == 0;
    }

    private static bool IsSafeToBuildAgain(IConfigurationSource? source, IConfigurationBuilder builder)
    {
        if (source is MemoryConfigurationSource or EnvironmentVariablesConfigurationSource or CommandLineConfigurationSource) return true;
        return StockFiles.RequestFor(source, builder) is { HasErrorHandler: false };
    }

    private static ProviderCapture? LoadAfresh(IConfigurationSource source, IConfigurationBuilder builder)
    {
        var provider = source.Build(builder);
        using var disposable = provider as IDisposable;
        try
        {
            provider.Load();
            return new ProviderCapture(provider);
        }
        catch (Exception e) when (e is IOException or InvalidDataException)
        {
            // The file has been broken since the app's provider read it, which the first load reports.
            return null;
        }
    }
}
