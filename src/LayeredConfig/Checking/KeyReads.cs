using LayeredConfig.Reloading;

namespace LayeredConfig.Checking;

/// <summary>The keys that one step of the app's code asks for, such as the making of one options object.</summary>
internal sealed class ReadTrace
{
    /// <summary>In the order of asking. A section that is listed counts too, and the root is the empty key.</summary>
    public List<string> Keys { get; } = [];

    /// <summary>Keys whose values have been refused already. They read as absent, so that the step gets on to its next mistake.</summary>
    public HashSet<string> Hidden { get; } = new(StringComparer.OrdinalIgnoreCase);
}

/// <summary>Notes the keys that an app asks its <c>IConfiguration</c> for until its start is over, and afterwards only within a trace.</summary>
internal sealed class KeyReads
{
    // A host that is built and never started would otherwise keep every key that it is ever asked for.
    private const int MostKeys = 200_000;

    private readonly Lock _gate = new();
    private readonly HashSet<string> _keys = [];
    private readonly Ambient<ReadTrace> _trace = new();
    private volatile bool _isStarting;

    public event Action? StartEnded;

    public bool IsListening => _isStarting || _trace.Value is not null;

    /// <summary>Some reads were not noted, so nothing can be said of a key that seems unread.</summary>
    public bool IsIncomplete { get; private set; }

    public void BeginStart() => _isStarting = true;

    public void EndStart()
    {
        _isStarting = false;
        StartEnded?.Invoke();
    }

    public IDisposable Follow(ReadTrace trace) => _trace.Enter(trace);

    /// <summary>Notes a key. The result says whether it is to read as absent.</summary>
    public bool Note(string key)
    {
        var trace = _trace.Value;
        lock (_gate)
        {
            if (_keys.Count < MostKeys) _keys.Add(key);
            else IsIncomplete = true;
            trace?.Keys.Add(key);
            return trace?.Hidden.Contains(key) == true;
        }
    }

    public AskedKeys ToTree()
    {
        var root = new AskedKeys();
        lock (_gate)
        {
            foreach (var key in _keys) root.Add(key);
        }

        return root;
    }
}
