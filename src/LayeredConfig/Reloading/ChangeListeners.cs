using LayeredConfig.Loading;

namespace LayeredConfig.Reloading;

/// <summary>Those who asked to hear of changed options. One that throws does not keep the news from the others.</summary>
internal sealed class ChangeListeners
{
    private readonly List<Listener> _all = [];

    public IDisposable Add(Type type, Action<object, string> callback)
    {
        var listener = new Listener(_all, type, callback);
        lock (_all) _all.Add(listener);
        return listener;
    }

    public void Notify(OptionsSlot slot, object options, Action<Exception> onFailure)
    {
        List<Listener> listeners;
        lock (_all) listeners = _all.FindAll(listener => listener.Type == slot.Binding.Model.Type);
        foreach (var listener in listeners)
        {
            try
            {
                listener.Callback(options, slot.Name);
            }
            catch (Exception e) when (e is not OutOfMemoryException)
            {
                onFailure(e);
            }
        }
    }

    private sealed class Listener(List<Listener> all, Type type, Action<object, string> callback) : IDisposable
    {
        public readonly Type Type = type;

        public readonly Action<object, string> Callback = callback;

        public void Dispose()
        {
            lock (all) all.Remove(this);
        }
    }
}
