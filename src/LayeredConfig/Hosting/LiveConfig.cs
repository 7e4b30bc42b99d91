using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Reloading;
using LayeredConfig.Sources;
using LayeredConfig.Terminal;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>
/// The configuration of one builder over time. Until the host starts it is only merged, since services and later providers are still to come.
/// From then on each change makes and validates a whole new snapshot, which replaces the last in one write or not at all.
/// </summary>
internal sealed class LiveConfig : IDisposable
{
    private readonly Lock _gate = new();
    private readonly LayeredConfigBuilder _builder = new();
    private readonly ProviderLayers _providers;
    private readonly Takeover _takeover;
    private readonly ConfigLog _log = new();
    private readonly Dictionary<IConfigurationProvider, IDisposable> _subscriptions = [];

    // The last good sources, and the latest read, which may have been refused.
    private SourceLoader _sources = null!;
    private SourceLoader _latest = null!;
    private volatile EffectiveConfig? _current;
    private volatile Evaluation? _evaluation;
    private volatile TreeView? _draft;
    private LayeredProvider? _provider;
    private IServiceProvider? _root;
    private IServiceScope? _scope;
    private AppCallbacks? _callbacks;
    private FileWatch? _watch;
    private bool _isFresh;
    private bool _isDisposed;

    private LiveConfig(IConfigurationBuilder builder)
    {
        _providers = new ProviderLayers(Plan);
        _takeover = new Takeover(builder, Plan, _providers);
    }

    public LoadPlan Plan => _builder.Plan;

    public readonly ChangeListeners Listeners = new();

    public ConfigException? LastRejection { get; private set; }

    /// <summary>What <c>--environment</c> said, if the host had missed it.</summary>
    public string? CorrectedEnvironment { get; private set; }

    public EffectiveConfig Current => _current ?? Start();

    /// <summary>This thread is running the app's callbacks for a snapshot that is not yet accepted.</summary>
    public bool IsEvaluating => _evaluation is { } evaluation && evaluation.Thread == Environment.CurrentManagedThreadId;

    public TreeView View => IsEvaluating ? _evaluation!.View : _current?.View ?? _draft ?? Draft();

    private bool IsHosted => Plan.Host!.IsHost;

    public static LiveConfig Install(IConfigurationBuilder builder, IHostEnvironment? environment,
        string[]? args, Action<LayeredConfigBuilder>? configure)
    {
        var existing = builder.Sources.OfType<LayeredSource>().FirstOrDefault()?.Live;
        var live = existing ?? new LiveConfig(builder);
        live.Plan.Args = args ?? live.Plan.Args;
        if (existing is null) live.Plan.Host = live._takeover.Run(environment);
        else if (environment is not null) live.Plan.Host!.IsHost = true;
        configure?.Invoke(live._builder);
        live.Prepare(environment);
        if (existing is null) builder.Add(new LayeredSource(live, isFront: false));
        else if (live._provider is not null) live.Load(isFirst: true);
        return live;
    }

    public object Instance(int slot) =>
        IsEvaluating ? _evaluation!.Instance(slot) ?? throw _evaluation.Report.ToException() : Current.Instances[slot];

    public LiveConfig Attach(IServiceProvider root)
    {
        (_root, _scope, _log.Services) = (root, root.CreateScope(), root);
        _callbacks = new AppCallbacks(_scope.ServiceProvider);
        return this;
    }

    public LayeredProvider CreateProvider()
    {
        _isDisposed = false;
        return _provider = new LayeredProvider(this, isFront: false);
    }

    /// <summary>The first load of a provider, or <c>IConfigurationRoot.Reload</c>.</summary>
    public void Load(bool isFirst)
    {
        lock (_gate)
        {
            if (_current is not null)
            {
                Reload(Reread.Everything, raisesToken: false);

                // Building a configuration again must fail as the first build would.
                if (isFirst && !IsHosted && LastRejection is not null) throw LastRejection;
                return;
            }

            if (!_isFresh) _sources = _latest = Read(Reread.Everything);
            (_isFresh, _draft) = (false, null);
            if (!IsHosted) Start();
        }
    }

    public void Write(string key, string? value)
    {
        lock (_gate)
        {
            _providers.Writes.Remove(key);
            _providers.Writes[key] = value;
            _draft = null;
            if (_current is not null && !IsEvaluating) Reload(Reread.Nothing, raisesToken: false);
        }
    }

    /// <summary>Reads the watched files again.</summary>
    public void ReloadFiles() => Reload(Reread.WatchedFiles, raisesToken: true);

    /// <summary>A manager disposes the old provider after building its successor, so only the latest ends things.</summary>
    public void Release(LayeredProvider provider)
    {
        if (provider == _provider) Dispose();
    }

    public void Dispose()
    {
        List<IDisposable?> owned;
        lock (_gate)
        {
            owned = [_watch, .. _subscriptions.Values];
            (_isDisposed, _watch) = (true, null);
            _subscriptions.Clear();
        }

        // Outside the lock: ending a subscription waits for its callback, which may be waiting for the lock.
        foreach (var item in owned) item?.Dispose();
        if (Interlocked.Exchange(ref _scope, null) is IAsyncDisposable scope) scope.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private void Prepare(IHostEnvironment? environment)
    {
        Plan.Complete(isReloadable: true);
        var sources = new SourceLoader(Plan, new FileStore(_latest?.Files) { KeepsAll = true });
        sources.ReadArguments();
        if (sources.Command is not null) ConsoleCommands.RunEarly(Plan, sources.Command);
        if (environment is not null && sources.EnvironmentArgument is { } name && name != environment.EnvironmentName && !_takeover.HostSaw(name))
            environment.EnvironmentName = Plan.Host!.EnvironmentName = CorrectedEnvironment = name;
        sources.ReadRest();
        (_sources, _latest, _isFresh, _current, _draft) = (sources, sources, true, null, null);
    }

    private SourceLoader Read(Reread what)
    {
        var rereadsAll = what == Reread.Everything;
        var sources = new SourceLoader(Plan, new FileStore(_sources.Files, rereadsAll)) { Variables = rereadsAll ? null : _sources.Variables };
        sources.ReadArguments();
        sources.ReadRest();
        return sources;
    }

    private TreeView Draft()
    {
        lock (_gate) return _current?.View ?? (_draft ??= Merge(_sources, out _));
    }

    private List<IConfigurationProvider> LaterProviders() =>
        [.. (_root?.GetService<IConfiguration>() as IConfigurationRoot)?.Providers.SkipWhile(provider => provider != _provider)
            .Where(provider => provider is not LayeredProvider) ?? []];

    private TreeView Merge(SourceLoader sources, out Report report)
    {
        _takeover.Refresh();
        _providers.Begin();
        var later = LaterProviders();
        var layers = new List<Layer>(sources.Layers);
        for (var i = sources.Providers.Count - 1; i >= 0; i--)
        {
            var at = sources.Providers[i].Index;
            foreach (var earlier in sources.Providers[i].Sources) layers.Insert(at++, earlier.Read!());
        }

        foreach (var provider in later) layers.Add(_providers.Read(provider, isLater: true));
        layers.Add(_providers.ReadWrites());
        foreach (var provider in _takeover.Kept.Concat(later).Where(provider => !_isDisposed && !_subscriptions.ContainsKey(provider)))
            _subscriptions[provider] = ChangeToken.OnChange(provider.GetReloadToken, () => Reload(Reread.Nothing, raisesToken: true));
        var view = sources.Merge(layers, out report);
        view.Hidden = _providers.Seen;
        return view;
    }

    private Evaluation Evaluate(SourceLoader sources) => _evaluation = new Evaluation(Plan, Merge(sources, out var report), report, _callbacks);

    private EffectiveConfig Start()
    {
        lock (_gate)
        {
            if (_current is not null) return _current;
            if (IsEvaluating)
                throw new InvalidOperationException("An options callback or validator cannot depend on EffectiveConfig, which is made from its result.");
            try
            {
                var evaluation = Evaluate(_sources);
                _current = Plan.UsesConsole ? ConsoleCommands.Finish(evaluation, _sources.Command, printsWarnings: !IsHosted) : evaluation.Finish();
            }
            finally
            {
                _evaluation = null;
            }

            // From above the later providers, the tree shows their values only once those have been validated.
            if (_root?.GetService<IConfiguration>() is IConfigurationManager manager && LaterProviders().Count > 0)
                manager.Add(new LayeredSource(this, isFront: true));
            _log.Warn(_current.Warnings);
            Watch();
            return _current;
        }
    }

    private void Watch()
    {
        if (!_isDisposed && _latest.Files.Watched.Count > 0) (_watch ??= new FileWatch(ReloadFiles)).Follow(_latest.Files.Watched);
    }

    private void Reload(Reread what, bool raisesToken)
    {
        lock (_gate)
        {
            _draft = null;
            if (_isDisposed || IsEvaluating || _current is not { } before) return;
            EffectiveConfig after;
            Changes changes;
            try
            {
                var sources = what == Reread.Nothing ? _sources : _latest = Read(what);
                after = TryLatest(sources) ?? Evaluate(sources).Finish();
                changes = new Changes(Plan, before, after);
                if (what != Reread.Nothing) _sources = sources;
            }
            catch (Exception e) when (e is not OutOfMemoryException)
            {
                var tree = _evaluation?.View.Tree ?? before.View.Tree;
                Reject(e as ConfigException ?? Report.Failure(Problem.CodeRefused("the configuration", SecretValues.Scrub(e.Message, tree))));
                return;
            }
            finally
            {
                _evaluation = null;
                Watch();
            }

            Accept(before, after, changes, raisesToken);
        }
    }

    // Files that were refused may be right together with a provider's new values. If not, those values still go ahead with the last good files.
    private EffectiveConfig? TryLatest(SourceLoader sources)
    {
        if (sources == _latest) return null;
        try
        {
            var snapshot = Evaluate(_latest).Finish();
            _sources = _latest;
            return snapshot;
        }
        catch (ConfigException)
        {
            return null;
        }
    }

    private void Reject(ConfigException rejection)
    {
        if (rejection.Message != LastRejection?.Message) _log.Rejected(rejection);
        LastRejection = rejection;
    }

    private void Accept(EffectiveConfig before, EffectiveConfig after, Changes changes, bool raisesToken)
    {
        var keys = changes.Keys;
        var recovered = LastRejection is not null && _sources == _latest;
        _current = after;
        if (recovered) LastRejection = null;
        if (keys.Count > 0 || recovered) _log.Reloaded(keys);
        _log.Warn(after.Warnings.ExceptBy(before.Warnings.Select(warning => warning.Message), warning => warning.Message));
        try
        {
            if (keys.Count > 0 && raisesToken) _provider?.RaiseChanged();
        }
        catch (AggregateException e)
        {
            _log.ListenerFailed(e);
        }

        foreach (var slot in changes.Slots) Listeners.Notify(Plan.Slots[slot], after.Instances[slot], _log.ListenerFailed);
    }

    private enum Reread
    {
        Nothing,
        WatchedFiles,
        Everything,
    }
}
