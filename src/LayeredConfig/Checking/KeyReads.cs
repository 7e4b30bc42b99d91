using LayeredConfig.Cataloging;
using LayeredConfig.Reloading;

namespace LayeredConfig.Checking;

/// <summary>The keys that some of the app's code asks for, such as the making of one options object.</summary>
internal sealed class ReadTrace
{
    /// <summary>In the order of asking. A section that is listed counts too, and the root is the empty key.</summary>
    public List<string> Keys { get; } = [];

    /// <summary>The same keys, each once.</summary>
    public CatalogKey Asked { get; } = new("");

    /// <summary>Keys whose values have been refused already. They read as absent, so that the step gets on to its next mistake.</summary>
    public HashSet<string> Hidden { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>It is the library that asks, so the app has not read these.</summary>
    public bool IsLibrarys { get; init; }
}

/// <summary>Notes the keys that an app asks its <c>IConfiguration</c> for until its start is over, and afterwards only within a trace.</summary>
internal sealed class KeyReads
{
    // A host that is built and never started would otherwise keep every key that it is ever asked for.
    private const int MostKeys = 200_000;
    private const int MostRecentKeys = 500;

    private readonly Lock _gate = new();
    private readonly HashSet<string> _read = [];
    private readonly HashSet<string> _listed = [];
    private readonly List<string> _recent = [];
    private readonly Ambient<ReadTrace> _trace = new();
    private volatile bool _isStarting;

    public event Action? StartEnded;

    public bool IsListening => _isStarting || _trace.Value is not null;

    /// <summary>Some reads were not noted, so nothing can be said of a key that seems unread.</summary>
    public bool IsIncomplete { get; private set; }

    /// <summary>The last keys that were asked for, oldest first.</summary>
    public List<string> Recent
    {
        get
        {
            lock (_gate) return [.. _recent];
        }
    }

    public void BeginStart() => _isStarting = true;

    public void EndStart()
    {
        _isStarting = false;
        StartEnded?.Invoke();
    }

    public IDisposable Follow(ReadTrace trace) => _trace.Enter(trace);

    /// <summary>Notes that a key's value or its children were asked for. The result says whether it is to read as absent.</summary>
    public bool Note(string key, bool isListing)
    {
        var trace = _trace.Value;
        if (trace is { IsLibrarys: true }) return false;
        lock (_gate)
        {
            if (_read.Count + _listed.Count < MostKeys) (isListing ? _listed : _read).Add(key);
            else IsIncomplete = true;
            if (_recent.Count == 2 * MostRecentKeys) _recent.RemoveRange(0, MostRecentKeys);
            _recent.Add(key);
            if (trace is null) return false;

            trace.Keys.Add(key);
            var asked = trace.Asked.Add(key);
            asked.IsListed |= isListing;
            asked.IsRead |= !isListing;
            return trace.Hidden.Contains(key);
        }
    }

    public CatalogKey ToTree()
    {
        var root = new CatalogKey("");
        lock (_gate)
        {
            foreach (var key in _read) root.Add(key).IsRead = true;
            foreach (var key in _listed) root.Add(key).IsListed = true;
        }

        return root;
    }
}
