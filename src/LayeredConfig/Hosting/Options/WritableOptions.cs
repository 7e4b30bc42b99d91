using LayeredConfig.Loading;
using LayeredConfig.Saving;

namespace LayeredConfig.Hosting;

internal sealed class WritableOptions<T>(ReloadCoordinator coordinator, string? name) : IWritableOptions<T>
    where T : class
{
    private NamedOptions Options => coordinator.Current.Merged.Require(typeof(T), name, mayBeNew: true);

    public void Update(Action<T> update) => Update(Saver.AsFunction(update));

    public void Update(Func<T, T> update)
    {
        ArgumentNullException.ThrowIfNull(update);
        coordinator.Saver.Update(Options, copy => update((T)copy));
    }

    public void Reset(string key) => coordinator.Saver.Reset(Options, key);

    public IWritableOptions<T> Named(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return new WritableOptions<T>(coordinator, name);
    }
}
