using LayeredConfig.Cataloging;
using LayeredConfig.Checking;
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
    OptionsMaker Make, Func<NamedOptions, bool> HasCallbacks, Func<bool> IsRunning, Func<MergedConfig, CheckOccasion, AppFindings> CheckApp);

/// <summary>
/// The last good configuration of one container, or of a builder with none. It loads each change and hands it to a <see cref="Reloader"/>.
/// Each container has its own, since each has its own callbacks and validators.
/// </summary>
internal sealed class ReloadCoordinator : ILiveConfig, IDisposable
{
    // A callback may be waiting for a thread that reads options, so that thread waits no longer than this, and then loads for itself.
    private static readonly TimeSpan LongestWaitForLoad = TimeSpan.FromSeconds(1);

    private readonly BuilderLoader _loader;
    private readonly OptionsCallbacks? _callbacks;
    private readonly SubscriberList<ReloadCoordinator> _ofRoot;
    private readonly IDisposable _subscription;
    private readonly WaitingChanges _waiting = new();
    private readonly ChangeNotices _notices;
    private readonly Ambient<ReloadContext> _context = new();

    // Held through a load, so that the threads that find one change share it.
    private readonly Lock _loading = new();

    // Any thread may replace the state, through Update, which holds _updating and calls no other code.
    private readonly Lock _updating = new();
    private volatile State _state;

    /// <param name="loader">Loads the configuration.</param>
    /// <param name="callbacks">Null with no container.</param>
    /// <param name="ofRoot">Those that follow one root. This one is among them until it is disposed.</param>
    public ReloadCoordinator(BuilderLoader loader, OptionsCallbacks? callbacks, SubscriberList<ReloadCoordinator> ofRoot)
    {
        (_loader, _callbacks, _ofRoot) = (loader, callbacks, ofRoot);
        Plan = loader.Setup.Plan;
        _notices = new ChangeNotices(Log);
        _state = new State(Phase.Configuring, loader.Chain.GetChangeToken());
        _subscription = ChangeToken.OnChange(loader.Chain.GetChangeToken, OnProvidersChanged);
        ofRoot.Add(this);
    }

    /// <summary>Some options objects may have been replaced, by those of this evaluation.</summary>
    public event Action<Evaluation>? Published;

    public event Action? Started;

    /// <summary>How far the host has come. It only moves on.</summary>
    private enum Phase
    {
        Configuring,

        /// <summary>Changes are logged, and a setting that requires a restart keeps its value.</summary>
        Built,

        /// <summary>The app has read its keys, so those that it did not read can be judged.</summary>
        Started,
        Disposed,
    }

    public LoadPlan Plan { get; }

    public ConfigLog Log { get; } = new();

    /// <summary><c>IConfiguration</c> shows this one. False for a container that the app built early, which may lack providers and callbacks.</summary>
    public bool IsShown { get; set; }

    /// <summary>The app holds an <see cref="EffectiveConfig"/>, whose objects must be the ones that the monitors give.</summary>
    public bool WasHandedOut { get; set; }

    /// <summary>The evaluation of a reload, for the callbacks that are part of it.</summary>
    public Evaluation? Candidate => _context.Value?.Candidate;

    /// <summary>Those of the library's sources that the app has moved inside a source of its own. Their problems are this one's to tell.</summary>
    public List<ReloadCoordinator> Wrapped { get; set; } = [];

    public ConfigException? LastRejection =>
        CatchUp(withAllWrites: true)?.LastRejection ?? Wrapped.ConvertAll(inner => inner.LastRejection).Find(rejection => rejection is not null);

    public bool HasListeners => _notices.HasAnyListener;

    /// <summary>No change is waiting to be loaded, and the calling code is no part of a reload.</summary>
    public bool IsSettled => _state is { Reloader: { } reloader, Token.HasChanged: false } && Candidate is null && !LacksWrites(reloader);

    public Saver Saver => new(() => _loader.Load(Plan), Maker) { LastGood = () => Current.Merged, Saved = OnSaved, Waiting = _waiting };

    /// <summary>The last good evaluation or, for a callback in a reload, the one that it is part of.</summary>
    public Evaluation Current => Candidate ?? (CatchUp(withAllWrites: true) ?? Start()).Current;

    private Reloader? Reloader => _state.Reloader;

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
    public object? Peek(NamedOptions options) => Reloader?.Current.Peek(options);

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

    /// <summary>Makes and validates every options object.</summary>
    public Snapshot Finish()
    {
        var evaluation = Candidate is null ? Current : Reloader!.Current;
        if (evaluation.Snapshot is { } finished) return WithAppsWarnings(finished);
        if (Candidate is null && IsInsideCallback)
            throw new InvalidOperationException("An options callback or validator cannot depend on EffectiveConfig, which is made from its result.");

        // The check of the app reports these problems together with its own.
        if (_context.Value is { IsCheckOfApp: true }) return evaluation.Finish();

        var command = CommandFor(evaluation);
        if (_callbacks is not null && Plan.OccasionOf(command) is { } occasion) evaluation = evaluation.With(CheckApp(evaluation, occasion));
        var terminal = _state.HasAnswered ? null : Plan.Terminal;
        var snapshot = terminal?.Finish(evaluation, command, _callbacks is null) ?? evaluation.Finish();
        Update(state => state with { HasAnswered = true });
        Announce();
        return WithAppsWarnings(snapshot);
    }

    public void CheckBeforeStart()
    {
        LookForSilentChanges();
        var evaluation = Current;
        if (Plan.ChecksAllOptions && CommandFor(evaluation) is null)
        {
            // Code that runs during the start may yet read a key that seems mistyped, so the warnings wait.
            var findings = CheckApp(evaluation, CheckOccasion.Admission);
            if (findings.Report.HasErrors) _ = Plan.Terminal?.Finish(evaluation.With(findings), null, false) ?? evaluation.With(findings).Finish();
            Update(state => state with { WasAdmitted = true });
        }

        Finish();
    }

    public void EndStart(bool hasSucceeded)
    {
        Enter(Phase.Started);
        Announce();
        if (hasSucceeded) Started?.Invoke();
    }

    /// <summary>Runs an object's callbacks again, since what they read may have changed. Listeners wait for <see cref="Notify"/>.</summary>
    public void Remake(NamedOptions options)
    {
        var before = Peek(options);
        Refresh();
        if (Peek(options) == before && !IsInsideCallback) Reloader!.Remake(options);
    }

    /// <summary>Finds what <c>Set</c> or <c>Load</c> has changed in a provider, which fires no token for that.</summary>
    public void LookForSilentChanges()
    {
        if (IsInsideCallback) return;
        var wrappedWrites = Wrapped.Count == 0 ? 0 : Wrapped.Sum(inner => inner._loader.Writes.Count);
        if (wrappedWrites == _state.WrappedWrites && _loader.Last?.Providers.HaveChangedSilently() != true) return;
        Update(state => state with { WrappedWrites = wrappedWrites });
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

    public void ReportTo(ILogger logger, IServiceProvider services) => ReportTo(logger, new ReloadMeter(services));

    private void ReportTo(ILogger logger, ReloadMeter meter)
    {
        foreach (var inner in Wrapped) inner.ReportTo(logger, meter);
        Enter(Phase.Built);
        Log.Meter = meter;
        Log.SendTo(logger);
        Announce();
    }

    /// <summary>Logs the warnings that are new, and watches the files that were read.</summary>
    public void Announce()
    {
        if (Reloader is not { IsInUse: true, Current.HasErrors: false } reloader || !IsShown) return;
        var evaluation = reloader.Current;
        Log.Warn([.. evaluation.Snapshot?.Warnings ?? evaluation.Conclude(), .. CheckedWhileRunning(evaluation.Merged)?.Warnings ?? []]);
        if (reloader.Latest.Files.Watched.Count > 0) Watch()?.Follow(reloader.Latest.Files.Watched);
    }

    public void Dispose()
    {
        Enter(Phase.Disposed);
        _ofRoot.Remove(this);
        _subscription.Dispose();
        _state.Watch?.Dispose();
        Log.Meter?.Dispose();
    }

    private State Update(Func<State, State> change)
    {
        lock (_updating) return _state = change(_state);
    }

    private void Enter(Phase phase) => Update(state => state.Phase < phase ? state with { Phase = phase } : state);

    private FileWatch? Watch() => _state.Watch
        ?? Update(state => state is { Watch: null, Phase: not Phase.Disposed } ? state with { Watch = new FileWatch(Plan.Watching, OnFilesChanged) } : state).Watch;

    private Reloader Start()
    {
        if (Reloader is { } started) return started;
        var token = _loader.Chain.GetChangeToken();
        var reloader = new Reloader(_loader.Load(Plan), Maker, options => _callbacks?.HasCallbacks(options) == true, _context, _notices, Log);
        _loader.IsFollowed = true;
        return Update(state => state.Reloader is null ? state with { Reloader = reloader, Token = token } : state).Reloader!;
    }

    /// <summary>Runs a check of the app, in which bound options that are invalid throw and do not end the process.</summary>
    public AppFindings AsCheckOfApp(Func<AppFindings> check)
    {
        using var scope = _context.Enter(new ReloadContext { IsCheckOfApp = true });
        return check();
    }

    private AppFindings CheckApp(Evaluation evaluation, CheckOccasion occasion) => AsCheckOfApp(() => _callbacks!.CheckApp(evaluation.Merged, occasion));

    // Null until the app has read its keys.
    private WarnedLoad? CheckedWhileRunning(MergedConfig merged)
    {
        if (_state.Phase != Phase.Started && _state.Warned is null) return null;
        if (_state.Warned is { } known && known.Merged == merged) return known;
        var findings = _callbacks!.CheckApp(merged, CheckOccasion.Running);
        var warned = new WarnedLoad(merged, findings.Report.ToDiagnostics(), findings.Catalog);
        Update(state => state with { Warned = warned });
        return warned;
    }

    private Snapshot WithAppsWarnings(Snapshot snapshot) =>
        CheckedWhileRunning(snapshot.Merged) is { } app ? snapshot with { Warnings = [.. snapshot.Warnings, .. app.Warnings], Catalog = app.Catalog } : snapshot;

    private BuiltInCommand? CommandFor(Evaluation evaluation) => IsShown ? evaluation.Merged.Command : null;

    private bool LacksWrites(Reloader reloader) => reloader.Latest.Inputs.Writes < _loader.Writes.Count;

    // A token's listeners run in no fixed order, and the app's must not see old values. So a reader that notices a change loads it.
    private Reloader? CatchUp(bool withAllWrites)
    {
        if (Reloader is not { } reloader) return null;
        if (_state.Token.HasChanged && _context.Value is not { IsCheckOfApp: false }) Refresh(onlyIfAnnounced: true);
        if (withAllWrites && LacksWrites(reloader)) Reload();
        return reloader;
    }

    // True if any key has another value.
    private bool Refresh(bool onlyIfAnnounced = false)
    {
        if (Reloader is not { } reloader || _state.Phase == Phase.Disposed || IsInsideCallback) return false;
        var isOnlyLoad = _loading.TryEnter(LongestWaitForLoad);
        try
        {
            return (!onlyIfAnnounced || _state.Token.HasChanged) && LoadAndApply(reloader);
        }
        finally
        {
            if (isOnlyLoad) _loading.Exit();
        }
    }

    private bool LoadAndApply(Reloader reloader)
    {
        using var scope = _context.Enter(new ReloadContext());
        var token = _loader.Chain.GetChangeToken();
        var before = reloader.Latest;
        Func<MergedConfig, AppFindings>? checkApp = _state.WasAdmitted ? merged => _callbacks!.CheckApp(merged, CheckOccasion.Admission) : null;
        var hasChanged = reloader.TryApply(_loader.Load(Plan), new ReloadRules(ChecksAll: IsShown, IsRunning: _state.Phase >= Phase.Built, checkApp));
        Published?.Invoke(reloader.Current);
        Update(state => state with { Token = token });
        if (reloader.Latest != before) Announce();
        return hasChanged;
    }

    private void OnProvidersChanged()
    {
        if (IsShown && _loader.HighestOwnProvider is null) _loader.RequestReload();
        if (Refresh() && _loader.Chain.HasShadowProviders) RaiseKeysChanged();
        _notices.Deliver();
    }

    private void OnSaved(string fullPath, List<ConfigDiagnostic> warnings)
    {
        warnings.ForEach(Log.WarnOnce);
        Adopt([new WatchedFile(WritableFile.RequestIn(Reloader!.Latest), TextFile.Read(fullPath))]);
    }

    private void OnFilesChanged(List<WatchedFile> changed) => Log.Guard(() => Adopt(changed));

    private void Adopt(List<WatchedFile> changed)
    {
        _loader.Adopt(changed);
        foreach (var provider in _loader.ProvidersWithHandlers(changed)) Log.Guard(provider.Load);
        if (Refresh()) RaiseKeysChanged();
        _notices.Deliver();
    }

    // Some key has changed, and none of the root's providers has said so.
    private void RaiseKeysChanged() => Log.Guard(() => _loader.HighestOwnProvider?.RaiseChanged());

    /// <param name="Phase">How far the host has come.</param>
    /// <param name="Token">Fires when a provider has a change that has not been loaded yet.</param>
    private sealed record State(Phase Phase, IChangeToken Token)
    {
        /// <summary>Has the last good configuration; null until someone asks for options.</summary>
        public Reloader? Reloader { get; init; }

        /// <summary>Null until there is a file to watch.</summary>
        public FileWatch? Watch { get; init; }

        /// <summary>The console has had its chance to answer a built-in flag.</summary>
        public bool HasAnswered { get; init; }

        /// <summary>The whole app was checked at its start, so each reload must pass that check too.</summary>
        public bool WasAdmitted { get; init; }

        public WarnedLoad? Warned { get; init; }

        /// <summary>How many writes the wrapped sources had taken at the last load.</summary>
        public long WrappedWrites { get; init; }
    }

    private sealed record WarnedLoad(MergedConfig Merged, IReadOnlyList<ConfigDiagnostic> Warnings, Catalog Catalog);
}
