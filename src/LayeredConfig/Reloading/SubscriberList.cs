namespace LayeredConfig.Reloading;

/// <summary>A list that is read far more often than it changes. Reading takes no lock, so a subscriber may be called, and may unsubscribe, meanwhile.</summary>
internal sealed class SubscriberList<T>
    where T : class
{
    private readonly Lock _gate = new();
    private volatile T[] _all = [];

    public T[] All => _all;

    public void Add(T subscriber)
    {
        lock (_gate) _all = [.. _all, subscriber];
    }

    public void Remove(T subscriber)
    {
        lock (_gate) _all = Array.FindAll(_all, other => other != subscriber);
    }
}
