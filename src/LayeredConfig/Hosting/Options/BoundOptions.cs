using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>The options as they were when first asked for.</summary>
internal sealed class BoundOptions<[DynamicallyAccessedMembers(OptionsBinding.Members)] T>(CurrentSnapshot follower, IServiceProvider services)
    : IOptions<T>
    where T : class
{
    private T? _value;

    public T Value => _value ?? Fetch();

    private T Fetch()
    {
        var current = follower.Plan.Find(typeof(T), Options.DefaultName) is { } unnamed
            ? (T)follower.Get(unnamed)
            : services.GetRequiredService<IOptionsFactory<T>>().Create(Options.DefaultName);

        // What a callback sees in the middle of a reload may yet be refused, so that is not kept.
        if (follower.Candidate is not null) return current;
        return Interlocked.CompareExchange(ref _value, current, null) ?? current;
    }
}

/// <summary>Makes a new object from the last good tree, as <c>IOptionsSnapshot&lt;T&gt;</c> does for each scope. Other names are the stock factory's.</summary>
internal sealed class BoundOptionsFactory<[DynamicallyAccessedMembers(OptionsBinding.Members)] T>(CurrentSnapshot follower, IServiceProvider scope)
    : IOptionsFactory<T>
    where T : class
{
    public T Create(string name)
    {
        if (follower.Find(typeof(T), name) is not { } options) return new OptionsCallbacks<T>(scope).CreateAsStock(name);
        follower.LookForUnheardWrites();
        var shared = follower.Get(options);
        if (follower.Candidate is not null) return (T)shared;
        var evaluation = new Evaluation(follower.Current.Merged, new ContainerOptions(scope).Make);
        var instance = evaluation.Make(options);
        if (evaluation.HasErrors) evaluation.Conclude();
        return (T)instance!;
    }
}

/// <summary>
/// Stands where binding was registered among the app's <c>Configure</c> callbacks. The library's own factory binds at that place;
/// a factory of the app's calls this instead.
/// </summary>
internal sealed class BindingStep<T>(CurrentSnapshot follower) : IConfigureNamedOptions<T>
    where T : class
{
    public void Configure(T options) => Configure(Options.DefaultName, options);

    public void Configure(string? name, T options)
    {
        var bound = follower.Find(typeof(T), name) ?? follower.Plan.FindBySection(typeof(T), name ?? "");
        if (bound is null) return;
        var report = new Report();
        new TreeBinder(follower.Current.Merged.Tree, report).Bind(bound.BoundSection, options);
        report.ThrowIfFailed();
    }
}

/// <summary>Fires when the unnamed options change, for a monitor of the app's own.</summary>
internal sealed class BoundChangeTokenSource<T>(CurrentSnapshot follower) : IOptionsChangeTokenSource<T>
{
    private ConfigurationReloadToken _token = new();
    private int _isSubscribed;

    public string Name => Options.DefaultName;

    public IChangeToken GetChangeToken()
    {
        if (Interlocked.Exchange(ref _isSubscribed, 1) == 0) follower.Subscribe(typeof(T), OnChange);
        return _token;
    }

    private void OnChange(string name)
    {
        if (name == Name) Interlocked.Exchange(ref _token, new ConfigurationReloadToken()).OnReload();
    }
}
