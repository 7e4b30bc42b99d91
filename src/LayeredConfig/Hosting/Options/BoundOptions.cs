using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Framework;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>The options as they were when first asked for.</summary>
internal sealed class BoundOptions<[DynamicallyAccessedMembers(OptionsType.Members)] T>(ContainerOptions container) : IOptions<T>
    where T : class
{
    private T? _value;

    public T Value => _value ?? Make();

    private T Make()
    {
        var made = new LastGoodOptions<T>(container, scope: null).Create(Options.DefaultName);

        // What a callback sees in the middle of a reload may yet be refused, so that is not kept.
        if (container.Coordinator.Candidate is not null || container.Coordinator.Current.HasErrors) return made;
        return Interlocked.CompareExchange(ref _value, made, null) ?? made;
    }
}

/// <summary>A scope's options. Most scopes ask only for the unnamed ones, and are spared the stock cache.</summary>
internal sealed class ScopeOptions<[DynamicallyAccessedMembers(OptionsType.Members)] T>(IOptionsFactory<T> factory) : IOptionsSnapshot<T>
    where T : class
{
    private T? _unnamed;
    private OptionsManager<T>? _named;

    public T Value => _unnamed ?? Interlocked.CompareExchange(ref _unnamed, factory.Create(Options.DefaultName), null) ?? _unnamed;

    public T Get(string? name) => string.IsNullOrEmpty(name) ? Value : LazyInitializer.EnsureInitialized(ref _named, () => new(factory)).Get(name);
}

/// <summary>Has the options factory make a new object from the last good tree. A name that nothing is bound to is passed straight on.</summary>
/// <param name="container">The container.</param>
/// <param name="scope">Has the callbacks and validators; null for the container's own.</param>
internal sealed class LastGoodOptions<[DynamicallyAccessedMembers(OptionsType.Members)] T>(ContainerOptions container, IServiceProvider? scope)
    : IOptionsFactory<T>
    where T : class
{
    public T Create(string name) => container.Find(typeof(T), name) is { } options
        ? (T)container.MakeNew(options, scope)
        : (scope ?? container.Services).GetRequiredService<IOptionsFactory<T>>().Create(name);
}

/// <summary>Fires when the unnamed options of a bound type change, for a monitor of the app's own.</summary>
internal sealed class BoundChangeTokenSource<T>(ReloadCoordinator coordinator, Type boundType) : IOptionsChangeTokenSource<T>
{
    private ConfigurationReloadToken _token = new();
    private int _isSubscribed;

    public string Name => Options.DefaultName;

    public IChangeToken GetChangeToken()
    {
        if (Interlocked.Exchange(ref _isSubscribed, 1) == 0) coordinator.Subscribe(boundType, OnChange);
        return _token;
    }

    private void OnChange(string name)
    {
        if (name == Name) Interlocked.Exchange(ref _token, new ConfigurationReloadToken()).OnReload();
    }
}
