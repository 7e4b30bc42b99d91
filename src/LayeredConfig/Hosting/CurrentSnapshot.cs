using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Reloading;
using LayeredConfig.Saving;
using LayeredConfig.Sources;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>How a container makes options, with the app's callbacks and validators.</summary>
/// <param name="Make">Makes one object.</param>
/// <param name="HasCallbacks">Whether the app has a callback that changes the object.</param>
/// <param name="IsRunning">Whether the calling code is a callback or a validator, or a task that one started.</param>
/// <param name="CheckApp">Checks the configuration that other code reads.</param>
internal sealed record OptionsCallbacks(
    OptionsMaker Make, Func<NamedOptions, bool> HasCallbacks, Func<bool> IsRunning, Func<MergedConfig, CheckOccasion, Report> CheckApp);

/// <summary>
/// The last good configuration of one container, or of a builder with none. It loads each change and offers it to a <see cref="Reloader"/>.
/// Each container has its own, since each has its own callbacks and validators.
/// </summary>
internal sealed class CurrentSnapshot : IDisposable
{
    private const int StockWatcherLagMilliseconds = 250;

    private readonly BuilderLoader _loader;
    private readonly OptionsCallbacks? _callbacks;
    private readonly IDisposable _subscription;
    private readonly ChangeNotices _notices;
    private readonly BackgroundWatch _watch;
    private readonly Ambient<CurrentSnapshot> _refreshing = new();
    private Reloader? _reloader;
    private long _wrappedWrites;

    // Fires when a provider has a change that has not been offered yet.
    private volatile IChangeToken _token;
    private volatile bool _hasFinished;
    private volatile bool _isDisposed;
    private volatile bool _isCheckingApp;
    private volatile bool _isHostBuilt;
    private volatile bool _hasStarted;
    private IReadOnlyList<ConfigDiagnostic> _warningsOfStart = [];
    private volatile WarnedLoad? _warned;

    /// <param name="loader">Loads the configuration.</param>
    /// <param name="callbacks">Null with no container.</param>
    public CurrentSnapshot(BuilderLoader loader, OptionsCallbacks? callbacks)
    {
        _loader = loader;
        _callbacks = callbacks;
        Plan = loader.Setup.Plan;
        _notices = new ChangeNotices(Log);
        _watch = new BackgroundWatch(() => Log.Guard(OnFilesChanged));
        _token = loader.Chain.GetChangeToken();
        _subscription = ChangeToken.OnChange(loader.Chain.GetChangeToken, OnProvidersChanged);
    }

    /// <summary>Some options objects may have been replaced, by those of this evaluation.</summary>
    public event Action<Evaluation>? Published;

    /// <summary>Some key has changed, and none of the root's providers has said so.</summary>
    public event Action? KeysChanged;

    public event Action? Disposed;

    /// <summary>The host's services have all started. What a listener throws fails the start.</summary>
    public event Action? Started;

    public LoadPlan Plan { get; }

    public ConfigLog Log { get; } = new();

    /// <summary><c>IConfiguration</c> shows this one. False for a container that the app built early, which may lack providers and callbacks.</summary>
    public bool IsShown { get; set; }

    /// <summary>The app holds an <see cref="EffectiveConfig"/>, whose objects must be the ones that the monitors give.</summary>
    public bool WasHandedOut { get; set; }

    /// <summary>The evaluation of a reload, for the callbacks that are part of it.</summary>
    public Evaluation? Candidate => _reloader?.Candidate;

    /// <summary>Those of the library's sources that the app has moved inside a source of its own. Their problems are this one's to tell.</summary>
    public List<CurrentSnapshot> Wrapped { get; set; } = [];

    public ConfigException? LastRejection =>
        CatchUp(withAllWrites: true)?.LastRejection ?? Wrapped.ConvertAll(inner => inner.LastRejection).Find(rejection => rejection is not null);

    public bool HasListeners => _notices.HasAnyListener;

    /// <summary>No change is waiting to be loaded, and the calling code is no part of a reload.</summary>
    public bool IsSettled => _reloader is { Candidate: null } reloader && !_token.HasChanged && !LacksWrites(reloader);

    public Saver Saver => new(() => _loader.Load(Plan), Maker) { LastGood = () => Current.Merged, Saved = OnSaved };

    /// <summary>The last good evaluation or, for a callback in a reload, the one that it is part of.</summary>
    public Evaluation Current => Candidate ?? (CatchUp(withAllWrites: true) ?? Start()).Current;

    private OptionsMaker Maker => _callbacks?.Make ?? Evaluation.BindAndValidate;

    private bool IsInsideCallback => Candidate is not null || _callbacks?.IsRunning() == true;

    /// <summary>The last good tree; null until someone has asked for options.</summary>
    public MergedConfig? LastGood(bool withAllWrites) => CatchUp(withAllWrites)?.Current.Merged;

    /// <summary>Calls back with the options' name whenever options of this type change.</summary>
    public IDisposable Subscribe(Type type, Action<string> onChange)
    {
        Start();
        return _notices.Subscribe(type, onChange);
    }

    /// <summary>The current object if it has been made, without following any change.</summary>
    public object? Peek(NamedOptions options) => _reloader?.Current.Peek(options);

    /// <summary>One options object. Other types' callbacks are not run for it, since they may need a service that is waiting for this.</summary>
    /// <exception cref="ConfigException">The configuration has never been valid.</exception>
    public object Get(NamedOptions options)
    {
        var evaluation = Current;
        if (evaluation.Peek(options) is { } ready && !evaluation.HasErrors) return ready;
        var instance = evaluation.Make(options);
        if (IsInsideCallback && instance is not null) return instance;
        if (IsInsideCallback) evaluation.Conclude();
        if (evaluation.HasErrors || CommandFor(evaluation) is not null) return Finish().InstanceOf(options) ?? instance!;
        Announce();
        return instance!;
    }

    /// <summary>Makes and validates every options object, and answers a built-in flag.</summary>
    /// <exception cref="ConfigException">The configuration has never been valid.</exception>
    public Snapshot Finish()
    {
        var evaluation = Candidate is null ? Current : _reloader!.Current;
        if (evaluation.Snapshot is { } finished) return WithAppsWarnings(finished);
        if (Candidate is null && IsInsideCallback)
            throw new InvalidOperationException("An options callback or validator cannot depend on EffectiveConfig, which is made from its result.");

        // The check of the app reports these problems together with its own.
        if (_isCheckingApp) return evaluation.Finish();

        var command = CommandFor(evaluation);
        if (_callbacks is not null && command?.Flag == BuiltInFlag.Check) evaluation = evaluation.With(CheckApp(evaluation, CheckOccasion.Command));
        var terminal = _hasFinished ? null : Plan.Terminal;
        var snapshot = terminal?.Finish(evaluation, command, _callbacks is null) ?? evaluation.Finish();
        _hasFinished = true;
        Announce();
        return WithAppsWarnings(snapshot);
    }

    /// <summary>All that must hold before a host makes its hosted services.</summary>
    /// <exception cref="ConfigException">The configuration is not valid.</exception>
    public void CheckBeforeStart()
    {
        LookForSilentChanges();
        var evaluation = Current;
        if (Plan.ChecksAllOptions && CommandFor(evaluation) is null)
        {
            var report = CheckApp(evaluation, CheckOccasion.Admission);
            if (report.HasErrors) _ = Plan.Terminal?.Finish(evaluation.With(report), null, false) ?? evaluation.With(report).Finish();

            // Code that runs during the start may yet read a key that seems mistyped, so those warnings wait.
            _warningsOfStart = Report.Of(report.Items.Where(item => item.Problem.IsOfTrimming), report.Redaction).ToDiagnostics();
            _reloader!.CheckApp = merged => _callbacks!.CheckApp(merged, CheckOccasion.Admission);
        }

        Finish();
    }

    /// <summary>The host has started, or has failed to. Logs the near misses among the keys that it has read.</summary>
    public void EndStart(bool hasSucceeded)
    {
        _hasStarted = true;
        Announce();
        if (hasSucceeded) Started?.Invoke();
    }

    /// <summary>Runs an object's callbacks again, since what they read may have changed. Listeners wait for <see cref="Notify"/>.</summary>
    public void Remake(NamedOptions options)
    {
        var before = Peek(options);
        Refresh();
        if (Peek(options) == before && !IsInsideCallback) _reloader!.Remake(options);
    }

    /// <summary>Finds what <c>Set</c> or <c>Load</c> has changed in a provider, which fires no token for that.</summary>
    public void LookForSilentChanges()
    {
        if (IsInsideCallback) return;
        var wrappedWrites = Wrapped.Count == 0 ? 0 : Wrapped.Sum(inner => inner._loader.Writes.Count);
        if (wrappedWrites == _wrappedWrites && _loader.Last?.Providers.HaveChangedSilently() != true) return;
        _wrappedWrites = wrappedWrites;
        _loader.Expire();
        Reload();
    }

    /// <summary>Reads the providers again, and tells the listeners what changed.</summary>
    public void Reload()
    {
        Refresh();
        Notify();
    }

    /// <summary>Tells the listeners of the changes that they have not heard of.</summary>
    public void Notify()
    {
        if (!IsInsideCallback) _notices.Deliver();
    }

    /// <summary>The host has been built. From now on, changes are reported to its log and its meter.</summary>
    public void ReportTo(ILogger logger, ReloadMeter meter)
    {
        foreach (var inner in Wrapped) inner.ReportTo(logger, meter);
        _isHostBuilt = true;
        Log.Meter = meter;
        Log.SendTo(logger);
        Announce();
    }

    /// <summary>Logs the warnings that are new, and watches the files that were read.</summary>
    public void Announce()
    {
        if (_reloader is not { IsInUse: true, Current.HasErrors: false } reloader || !IsShown) return;
        var evaluation = reloader.Current;
        Log.Warn([.. evaluation.Snapshot?.Warnings ?? evaluation.Conclude(), .. AppsWarnings(evaluation.Merged)]);
        _watch.Follow(reloader.Latest.Files.Watched);
    }

    public void Dispose()
    {
        _isDisposed = true;
        Disposed?.Invoke();
        _subscription.Dispose();
        _watch.Dispose();
        Log.Meter?.Dispose();
    }

    private Reloader Start()
    {
        if (_reloader is not null) return _reloader;
        _token = _loader.Chain.GetChangeToken();
        var reloader = new Reloader(_loader.Load(Plan), Maker, options => _callbacks?.HasCallbacks(options) == true, _notices, Log)
        {
            IsRunning = () => _isHostBuilt,
        };
        return Interlocked.CompareExchange(ref _reloader, reloader, null) ?? reloader;
    }

    private Report CheckApp(Evaluation evaluation, CheckOccasion occasion)
    {
        _isCheckingApp = true;
        try
        {
            return _callbacks!.CheckApp(evaluation.Merged, occasion);
        }
        finally
        {
            _isCheckingApp = false;
        }
    }

    private IReadOnlyList<ConfigDiagnostic> AppsWarnings(MergedConfig merged)
    {
        if (!_hasStarted) return [];
        if (_warned is { } known && known.Merged == merged) return known.Warnings;
        return (_warned = new WarnedLoad(merged, [.. _warningsOfStart, .. _callbacks!.CheckApp(merged, CheckOccasion.Running).ToDiagnostics()])).Warnings;
    }

    private Snapshot WithAppsWarnings(Snapshot snapshot) =>
        AppsWarnings(snapshot.Merged) is { Count: > 0 } more ? snapshot with { Warnings = [.. snapshot.Warnings, .. more] } : snapshot;

    private BuiltInCommand? CommandFor(Evaluation evaluation) => IsShown ? evaluation.Merged.Command : null;

    private bool LacksWrites(Reloader reloader) => reloader.Latest.Inputs.Writes < _loader.Writes.Count;

    // A token's listeners run in no fixed order, and the app's must not see old values. So a reader that notices a change loads it.
    private Reloader? CatchUp(bool withAllWrites)
    {
        if (_reloader is not { } reloader) return null;
        if (_token.HasChanged && _refreshing.Value is null) Refresh();
        if (withAllWrites && LacksWrites(reloader)) Reload();
        return reloader;
    }

    // True if any key has another value.
    private bool Refresh()
    {
        if (_reloader is not { } reloader || _isDisposed || IsInsideCallback) return false;
        using var scope = _refreshing.Enter(this);
        var token = _loader.Chain.GetChangeToken();
        var before = reloader.Latest;
        var hasChanged = reloader.Offer(_loader.Load(Plan), checksAll: IsShown);
        Published?.Invoke(reloader.Current);
        _token = token;
        if (reloader.Latest != before) Announce();
        return hasChanged;
    }

    private void OnProvidersChanged()
    {
        if (IsShown && _loader.HighestOwnProvider is null) _loader.RequestReload();
        if (Refresh() && _loader.Chain.HasTwins) RaiseKeysChanged();
        _notices.Deliver();
    }

    private void OnSaved(string fullPath, ConfigDiagnostic? warning)
    {
        if (warning is not null) Log.WarnOnce(warning);
        ReadAgain([fullPath], changed: [fullPath]);
    }

    private void OnFilesChanged()
    {
        // A stock provider that watches its file is about to load it. Loading it here as well would tell its listeners twice.
        var watching = _loader.ProvidersOf(ChangedFiles()).FindAll(provider => provider.Source.ReloadOnChange);
        if (watching.Count > 0) Thread.Sleep(watching.Max(provider => provider.Source.ReloadDelay) + StockWatcherLagMilliseconds);
        ReadAgain(_reloader!.Latest.Files.Watched.Keys, ChangedFiles());
    }

    private string[] ChangedFiles() => [.. _reloader!.Latest.Files.Watched.Where(file => FileStamp.Of(file.Key) != file.Value).Select(file => file.Key)];

    // A stock provider gives the values of its file, so it must read a changed one too.
    private void ReadAgain(IEnumerable<string> fullPaths, string[] changed)
    {
        _loader.Forget(fullPaths);
        foreach (var provider in _loader.ProvidersOf(changed)) Log.Guard(provider.Load);
        if (Refresh()) RaiseKeysChanged();
        _notices.Deliver();
    }

    private void RaiseKeysChanged() => Log.Guard(() => KeysChanged?.Invoke());

    private sealed record WarnedLoad(MergedConfig Merged, IReadOnlyList<ConfigDiagnostic> Warnings);
}
