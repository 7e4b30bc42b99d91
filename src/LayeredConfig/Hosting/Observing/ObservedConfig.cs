using LayeredConfig.Checking;
using LayeredConfig.Loading;
using LayeredConfig.Reloading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>The configuration of one container, as the library observes it. It refuses nothing, and logs what it finds.</summary>
internal sealed class ObservedConfig : ILiveConfig, IDisposable, IAsyncDisposable
{
    private readonly Observer _observer;
    private readonly IConfigurationRoot _root;
    private readonly AppCheck _app;

    // Options are made in a scope, so that a callback may use scoped services.
    private readonly AsyncServiceScope _scope;

    // Any thread may replace this. Of two that do so at once, either's result will serve.
    private volatile Observed? _last;
    private volatile bool _hasStarted;
    private IDisposable? _subscription;
    private bool _isAnswering;

    public ObservedConfig(Observer observer, IConfigurationRoot root, IServiceCollection descriptors, IServiceProvider services)
    {
        (_observer, _root, _scope) = (observer, root, services.CreateAsyncScope());
        _app = new AppCheck(_scope.ServiceProvider, descriptors, observer.Reads, isBound: (_, _) => false);
        observer.Plan.Schema.Secrets.LearnOf(() => OtherOptions.TypesIn(descriptors));
    }

    public event Action? Started;

    public ConfigLog Log { get; } = new();

    public ConfigException? LastRejection => null;

    public void ReportTo(ILogger logger, IServiceProvider services) => Log.SendTo(logger);

    public Snapshot Finish()
    {
        if (_observer.Command is { } command && !_isAnswering) Answer(command);
        return _last is { } last && _observer.IsCurrent(last.Load) ? last.Snapshot : Observe(_hasStarted ? CheckOccasion.Running : null);
    }

    public void CheckBeforeStart()
    {
        if (_observer.Command is not null) Finish();
    }

    public void EndStart(bool hasSucceeded)
    {
        LogFindings();
        _hasStarted = true;
        _subscription ??= ChangeToken.OnChange(_root.GetReloadToken, LogFindings);
        if (hasSucceeded) Started?.Invoke();
    }

    public ValueTask DisposeAsync()
    {
        _subscription?.Dispose();
        return _scope.DisposeAsync();
    }

    // The scope's own Dispose throws for a service that can be disposed only asynchronously.
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    private void LogFindings() => Log.Guard(() => Log.Warn(Observe(CheckOccasion.Observing).Warnings));

    // The answer makes the app's options, whose callbacks may ask for this configuration in turn.
    private void Answer(BuiltInCommand command)
    {
        _isAnswering = true;
        var evaluation = new Evaluation(_observer.Load(_root).Merged, Evaluation.BindAndValidate);
        if (_observer.Plan.OccasionOf(command) is { } occasion) evaluation = evaluation.With(_app.Run(evaluation.Merged, occasion));
        _observer.Plan.Terminal!.Finish(evaluation, command, true);
    }

    private Snapshot Observe(CheckOccasion? occasion)
    {
        var load = _observer.Load(_root);
        var findings = occasion is null ? null : _app.Run(load.Merged, occasion.Value);
        var snapshot = new Snapshot(load.Merged, [], findings?.Report.ToDiagnostics() ?? []) { Catalog = findings?.Catalog };
        _last = new Observed(load, snapshot);
        return snapshot;
    }

    private sealed record Observed(BuilderLoad Load, Snapshot Snapshot);
}
