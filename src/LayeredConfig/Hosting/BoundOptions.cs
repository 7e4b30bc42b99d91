using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>The options as they were when first asked for.</summary>
internal sealed class BoundOptions<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(LiveConfig live) : IOptions<T>
    where T : class
{
    private T? _value;

    // What a callback sees in the middle of a reload may yet be refused, so that is not kept.
    public T Value => _value ?? (live.IsEvaluating ? Current : Interlocked.CompareExchange(ref _value, Current, null) ?? _value);

    private T Current => (T)live.Instance(live.Plan.SlotOf(typeof(T), ""));
}

/// <summary>
/// Makes a new object from the last good configuration, as <c>IOptionsSnapshot&lt;T&gt;</c> does for each scope. Other names are the stock
/// factory's.
/// </summary>
internal sealed class BoundOptionsFactory<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(IServiceProvider services) : IOptionsFactory<T>
    where T : class
{
    public T Create(string name)
    {
        var live = services.GetRequiredService<ConfigMonitor>().Live;
        var slot = live.Plan.SlotOf(typeof(T), name);
        if (slot < 0) return new OptionsCallbacks<T>(services).CreateAsStock(name);
        if (live.IsEvaluating) return (T)live.Instance(slot);
        var evaluation = new Evaluation(live.Plan, live.Current.View, new Report(), new AppCallbacks(services));
        var options = evaluation.Instance(slot);
        evaluation.Conclude();
        return (T)options!;
    }
}

/// <summary>The last good options. Unlike the stock monitor it never rebuilds on read, so a bad file cannot make it throw.</summary>
internal sealed class BoundOptionsMonitor<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T> : IOptionsMonitor<T>, IDisposable
    where T : class
{
    private readonly LiveConfig _live;
    private readonly OptionsMonitor<T> _others;
    private readonly int _unnamed;

    public BoundOptionsMonitor(IServiceProvider services)
    {
        _live = services.GetRequiredService<ConfigMonitor>().Live;
        _unnamed = _live.Plan.SlotOf(typeof(T), "");
        _others = new OptionsMonitor<T>(new BoundOptionsFactory<T>(services),
            services.GetServices<IOptionsChangeTokenSource<T>>().Where(source => !IsBound(source.Name)),
            services.GetRequiredService<IOptionsMonitorCache<T>>());
    }

    public T CurrentValue => (T)_live.Instance(_unnamed);

    public T Get(string? name) => IsBound(name) ? (T)_live.Instance(_live.Plan.SlotOf(typeof(T), name)) : _others.Get(name);

    public IDisposable? OnChange(Action<T, string?> listener) => new Subscription(
        _live.Listeners.Add(typeof(T), (options, name) => listener((T)options, name)),
        _others.OnChange(listener));

    public void Dispose() => _others.Dispose();

    private bool IsBound(string? name) => _live.Plan.SlotOf(typeof(T), name) >= 0;

    private sealed class Subscription(IDisposable bound, IDisposable others) : IDisposable
    {
        public void Dispose()
        {
            bound.Dispose();
            others.Dispose();
        }
    }
}
