using System.Collections.Concurrent;
using LayeredConfig.Loading;

namespace LayeredConfig.Reloading;

/// <summary>
/// Tells listeners of changed options. A notice is queued as the change is published and delivered afterwards, under no lock.
/// A listener that throws does not keep the news from the others.
/// </summary>
internal sealed class ChangeNotices(ConfigLog log)
{
    private readonly ConcurrentQueue<NamedOptions> _queue = new();
    private readonly Dictionary<NamedOptions, int> _lastRounds = [];
    private readonly SubscriberList<Listener> _listeners = new();

    public bool HasAnyListener => _listeners.All.Length > 0;

    public IDisposable Subscribe(Type type, Action<string> onChange)
    {
        var listener = new Listener(this, type, onChange);
        _listeners.Add(listener);
        return listener;
    }

    public bool HasListeners(NamedOptions options) => _listeners.All.Any(listener => listener.Type == options.Type);

    /// <summary>
    /// Queues a notice if the options changed, or if the app asked for a reload and has not yet heard of them in this round.
    /// Only one thread at a time may call this.
    /// </summary>
    public void Queue(NamedOptions options, bool hasChanged, bool wasRequested, int round)
    {
        var hasHeard = _lastRounds.GetValueOrDefault(options, -1) == round;
        var isDue = hasChanged || (wasRequested && !hasHeard);
        if (!isDue) return;
        _lastRounds[options] = round;
        _queue.Enqueue(options);
    }

    public void Deliver()
    {
        while (_queue.TryDequeue(out var options))
        {
            var listeners = _listeners.All.Where(listener => listener.Type == options.Type);
            foreach (var listener in listeners) log.Guard(() => listener.OnChange(options.Name));
        }
    }

    private sealed class Listener(ChangeNotices owner, Type type, Action<string> onChange) : IDisposable
    {
        public Type Type => type;

        public Action<string> OnChange => onChange;

        public void Dispose() => owner._listeners.Remove(this);
    }
}
