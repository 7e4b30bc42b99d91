using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>
/// The last good options, as a layer over the stock monitor. That keeps its cache and the app's change tokens, and this is its factory:
/// it hands over each validated object once, and has one made anew if it is asked again.
/// </summary>
internal sealed class BoundOptionsMonitor<[DynamicallyAccessedMembers(OptionsType.Members)] T> : IOptionsMonitor<T>, IOptionsFactory<T>, IDisposable
    where T : class
{
    private readonly ContainerOptions _container;
    private readonly ReloadCoordinator _coordinator;
    private readonly IOptionsMonitorCache<T> _cache;

    // Null if the app has a cache of its own.
    private readonly VersionedCache<T>? _versioned;
    private readonly OptionsMonitor<T> _stock;

    // By the name that was asked for: the object that the cache got, or null where nothing is bound to the name.
    private readonly ConcurrentDictionary<string, HandedOver?> _handedOver = new();
    private Unnamed? _unnamed;
    private volatile bool _hasRemade;

    public BoundOptionsMonitor(ContainerOptions container, IServiceProvider services)
    {
        _container = container;
        _coordinator = container.Coordinator;
        _cache = services.GetRequiredService<IOptionsMonitorCache<T>>();
        _versioned = _cache as VersionedCache<T>;
        var appsTokens = services.GetServices<IOptionsChangeTokenSource<T>>().Where(source => !IsFollowedAlready(source));
        _stock = new OptionsMonitor<T>(this, appsTokens, _versioned?.Stock ?? _cache);
        _stock.OnChange((_, _) => NotifyIfRemade());
        _coordinator.Published += DropReplaced;
    }

    public T CurrentValue => _unnamed is { } known && known.CacheVersion == _versioned!.Version && _coordinator.IsSettled ? known.Value : LookUpUnnamed();

    public T Get(string? name)
    {
        if (_container.Find(typeof(T), name ?? Options.DefaultName) is not { } options) return _stock.Get(name);
        if (_coordinator.Candidate is not null) return (T)_coordinator.Get(options);
        _coordinator.LastGood(withAllWrites: true);
        try
        {
            return _stock.Get(name);
        }
        catch (ConfigException)
        {
            // The cache would keep the exception even after the configuration is mended.
            _cache.TryRemove(name);
            throw;
        }
        finally
        {
            NotifyIfRemade();
        }
    }

    public IDisposable? OnChange(Action<T, string?> listener) =>
        new Subscription(_coordinator.Subscribe(typeof(T), name => listener(Get(name), name)), _stock.OnChange(listener));

    public void Dispose() => _stock.Dispose();

    T IOptionsFactory<T>.Create(string name)
    {
        _versioned?.NoteChange();
        if (_container.Find(typeof(T), name) is not { } options)
        {
            var dependsOnTree = _coordinator.Plan.HasFamilyOf(typeof(T)) || _coordinator.Plan.FindBySection(typeof(T), name) is not null;
            if (dependsOnTree) _handedOver[name] = null;
            return _container.Services.GetRequiredService<IOptionsFactory<T>>().Create(name);
        }

        if (_coordinator.Peek(options) is { } made && IsStale(options, name, made))
        {
            _coordinator.Remake(options);
            _hasRemade = true;
        }

        var instance = _coordinator.Get(options);
        _handedOver[name] = new HandedOver(options, instance);
        return (T)instance;
    }

    // A second binding of the same options brings the root's token, which fires for a refused change too.
    private bool IsFollowedAlready(IOptionsChangeTokenSource<T> source)
    {
        if (source is BoundChangeTokenSource<T>) return true;
        var isBound = _coordinator.Plan.Find(typeof(T), source.Name ?? Options.DefaultName) is not null;
        return isBound && source.GetChangeToken() == _container.Loader.Chain.GetChangeToken();
    }

    // The start has made every object, to validate it. The stock monitor would run the callbacks only now, and they may read other state.
    private bool IsStale(NamedOptions options, string name, object made)
    {
        if (made == _handedOver.GetValueOrDefault(name)?.Instance || _container.Loader.Last!.Providers.HaveChangedSilently()) return true;
        if (_coordinator.WasHandedOut || options.Binding.Children is not null || !_container.HasCallbacks(options)) return false;
        return !_handedOver.Any(pair => pair.Value?.Options == options);
    }

    // Remaking may find other changes. A listener cannot be called while the cache is still waiting for the object.
    private void NotifyIfRemade()
    {
        if (_hasRemade && Interlocked.Exchange(ref _hasRemade, false)) _coordinator.Notify();
    }

    private T LookUpUnnamed()
    {
        var version = _versioned?.Version;
        var value = Get(Options.DefaultName);
        if (version is not null && _coordinator.IsSettled) _unnamed = new Unnamed(value, version.Value);
        return value;
    }

    private void DropReplaced(Evaluation current)
    {
        foreach (var (name, handed) in _handedOver)
        {
            if (handed is null || _coordinator.Peek(handed.Options) != handed.Instance) _cache.TryRemove(name);
        }

        // Other code may have put an object into the cache, as asynchronous validation at the start does.
        foreach (var options in current.Merged.Options)
        {
            if (options.Type == typeof(T) && !_handedOver.ContainsKey(options.Name)) _cache.TryRemove(options.Name);
        }
    }

    private sealed record Unnamed(T Value, int CacheVersion);

    private sealed record HandedOver(NamedOptions Options, object Instance);

    private sealed class Subscription(IDisposable ours, IDisposable stock) : IDisposable
    {
        public void Dispose()
        {
            ours.Dispose();
            stock.Dispose();
        }
    }
}
