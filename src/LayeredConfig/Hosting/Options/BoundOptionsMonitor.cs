using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Loading;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>
/// The last good options, as a layer over the stock monitor. That keeps its cache and the app's change tokens, and this is its factory:
/// it hands over each validated object once, and has one made anew if it is asked again.
/// </summary>
internal sealed class BoundOptionsMonitor<[DynamicallyAccessedMembers(OptionsBinding.Members)] T> : IOptionsMonitor<T>, IOptionsFactory<T>, IDisposable
    where T : class
{
    private readonly CurrentSnapshot _follower;
    private readonly IServiceProvider _services;
    private readonly IOptionsMonitorCache<T> _cache;
    private readonly OptionsMonitor<T> _stock;

    // By the name that was asked for: the object that the cache got, or null where the stock factory made it.
    private readonly ConcurrentDictionary<string, HandedOver?> _handedOver = new();

    public BoundOptionsMonitor(CurrentSnapshot follower, IServiceProvider services)
    {
        _follower = follower;
        _services = services;
        _cache = services.GetRequiredService<IOptionsMonitorCache<T>>();
        var appsTokens = services.GetServices<IOptionsChangeTokenSource<T>>().Where(source => source is not BoundChangeTokenSource<T>);
        _stock = new OptionsMonitor<T>(this, appsTokens, _cache);
        follower.Published += DropReplaced;
    }

    public T CurrentValue => Get(Options.DefaultName);

    public T Get(string? name)
    {
        if (_follower.Find(typeof(T), name) is not { } options) return _stock.Get(name);
        if (_follower.Candidate is not null) return (T)_follower.Get(options);
        _follower.CatchUp();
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
    }

    public IDisposable? OnChange(Action<T, string?> listener) =>
        new Subscription(_follower.Subscribe(typeof(T), name => listener(Get(name), name)), _stock.OnChange(listener));

    public void Dispose() => _stock.Dispose();

    T IOptionsFactory<T>.Create(string name)
    {
        if (_follower.Find(typeof(T), name) is not { } options)
        {
            var dependsOnTree = _follower.Plan.HasFamilyOf(typeof(T)) || _follower.Plan.FindBySection(typeof(T), name) is not null;
            if (dependsOnTree) _handedOver[name] = null;
            return _services.GetRequiredService<IOptionsFactory<T>>().Create(name);
        }

        var instance = _follower.Get(options);
        if (instance == _handedOver.GetValueOrDefault(name)?.Instance) instance = _follower.Remake(options);
        _handedOver[name] = new HandedOver(options, instance);
        return (T)instance;
    }

    private void DropReplaced(Evaluation current)
    {
        foreach (var (name, handed) in _handedOver)
        {
            if (handed is null || current.Peek(handed.Options) != handed.Instance) _cache.TryRemove(name);
        }
    }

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
