using LayeredConfig.Loading;
using LayeredConfig.Reloading;
using LayeredConfig.Saving;
using LayeredConfig.Sources;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>
/// Follows a configuration for one container, or for a builder with none: it offers each change to a <see cref="Reloader"/>, and gives
/// the options of the last good one. Each container has its own, since each has its own callbacks and validators.
/// </summary>
internal sealed class CurrentSnapshot : IDisposable
{
    private readonly RootState _session;
    private readonly ContainerOptions? _callbacks;
    private readonly IDisposable _subscription;
    private readonly ChangeNotices _notices;
    private readonly BackgroundWatch _watch;
    private Reloader? _reloader;
    private IChangeToken _token;
    private int _catchingUp;
    private volatile bool _wasReadTooEarly;
    private volatile bool _hasFinished;
    private volatile bool _isDisposed;

    /// <param name="session">The configuration.</param>
    /// <param name="callbacks">The container's callbacks and validators; null with no container.</param>
    public CurrentSnapshot(RootState session, ContainerOptions? callbacks)
    {
        _session = session;
        _callbacks = callbacks;
        Plan = session.Installation.Plan;
        _notices = new ChangeNotices(Log);
        _watch = new BackgroundWatch(() => Log.Guard(OnFilesChanged));
        _token = Feed.Chain.GetChangeToken();
        _subscription = ChangeToken.OnChange(Feed.Chain.GetChangeToken, OnProvidersChanged);
        session.Add(this);
    }

    /// <summary>Some options objects may have been replaced, by those of this evaluation.</summary>
    public event Action<Evaluation>? Published;

    public LoadPlan Plan { get; }

    public ConfigLog Log { get; } = new();

    public Evaluation? Candidate => _reloader?.Candidate;

    public ConfigException? LastRejection => CatchUp(withAllWrites: true)?.LastRejection;

    public bool HasListeners => _notices.HasAnyListener;

    public Saver Saver => new(() => Feed.Load(Plan), Maker) { Saved = path => ReadAgain([path]) };

    private OptionsMaker Maker => _callbacks is null ? Evaluation.BindAndValidate : _callbacks.Make;

    private BuilderLoader Feed => _session.Feed;

    private bool Governs => _session.IsGovernedBy(this);

    private bool IsInsideCallback => _callbacks?.IsRunning == true || Candidate is not null;

    /// <summary>The last good evaluation or, for a callback in a reload, the one that it is part of.</summary>
    public Evaluation Current => Candidate ?? (CatchUp(withAllWrites: true) ?? Start()).Current;

    /// <summary>The last good tree; null until someone has asked for options.</summary>
    public MergedConfig? LastGood(bool withAllWrites) => CatchUp(withAllWrites)?.Current.Merged;

    /// <summary>Follows any change that has been announced and not yet loaded.</summary>
    public void CatchUp() => CatchUp(withAllWrites: true);

    /// <summary>Calls back with the options' name whenever options of this type change.</summary>
    public IDisposable Subscribe(Type type, Action<string> onChange)
    {
        Start();
        return _notices.Subscribe(type, onChange);
    }

    /// <summary>
    /// The options that a name means; null if they are the stock factory's to make. A section's name means the options bound to it,
    /// unless the app configures that name apart.
    /// </summary>
    public NamedOptions? Find(Type type, string? name)
    {
        name ??= "";
        if (Plan.Find(type, name) is { } named) return named;
        if (Plan.HasFamilyOf(type) && Current.Merged.FindChild(type, name) is { } child) return child;
        if (Plan.FindBySection(type, name) is not { } bound) return null;
        return _callbacks?.MayHaveOwnFor(bound, name) == true ? null : bound;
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
        if (evaluation.Snapshot is { } finished) return finished;
        if (_callbacks?.IsRunning == true && Candidate is null)
            throw new InvalidOperationException("An options callback or validator cannot depend on EffectiveConfig, which is made from its result.");
        var terminal = _hasFinished ? null : Plan.Terminal;
        var snapshot = terminal?.Finish(evaluation, CommandFor(evaluation), _callbacks is null) ?? evaluation.Finish();
        _hasFinished = true;
        Announce();
        return snapshot;
    }

    /// <summary>Runs an object's callbacks again, after the app has cleared the monitor's cache or fired a token of its own.</summary>
    public object Remake(NamedOptions options)
    {
        var before = Peek(options);
        Reload();
        if (Peek(options) == before && !IsInsideCallback) _reloader!.Remake(options);
        return Get(options);
    }

    /// <summary>With none of the library's providers left, a write can be found only by looking.</summary>
    public void LookForUnheardWrites()
    {
        if (!_session.HasOwnProvider) Reload();
    }

    /// <summary>Reads the providers again, and tells the listeners what changed.</summary>
    public void Reload()
    {
        Refresh();
        if (!IsInsideCallback) _notices.Deliver();
    }

    /// <summary>Logs the warnings that are new, and watches the files that were read.</summary>
    public void Announce()
    {
        if (_reloader is not { IsInUse: true, Current.HasErrors: false } reloader || !Governs) return;
        Log.Warn(reloader.Current.Snapshot?.Warnings ?? reloader.Current.Conclude());
        _watch.Follow(reloader.Latest.Files.Watched);
    }

    public void Dispose()
    {
        _isDisposed = true;
        _session.Remove(this);
        _subscription.Dispose();
        _watch.Dispose();
    }

    private Reloader Start()
    {
        if (_reloader is not null) return _reloader;
        _token = Feed.Chain.GetChangeToken();
        var reloader = new Reloader(Feed.Load(Plan), Maker, options => _callbacks?.HasAny(options) == true, _notices, Log);
        return Interlocked.CompareExchange(ref _reloader, reloader, null) ?? reloader;
    }

    // An early container may lack providers and callbacks, so it does not answer --dump-config.
    private BuiltInCommand? CommandFor(Evaluation evaluation) => Governs ? evaluation.Merged.Command : null;

    // A token's listeners run in no fixed order, and the app's must not see old values. So the first reader to notice a change loads it.
    private Reloader? CatchUp(bool withAllWrites)
    {
        if (_reloader is not { } reloader) return null;
        var token = _token;
        if (token.HasChanged) RefreshOnce(token);
        else if (_catchingUp > 0 && !IsInsideCallback) _wasReadTooEarly = true;
        if (withAllWrites && reloader.Latest.Inputs.Writes < Feed.Writes.Count) Reload();
        return reloader;
    }

    private void RefreshOnce(IChangeToken token)
    {
        if (IsInsideCallback) return;
        Interlocked.Increment(ref _catchingUp);
        try
        {
            if (Interlocked.CompareExchange(ref _token, Feed.Chain.GetChangeToken(), token) == token) Refresh();
            else _wasReadTooEarly = true;
        }
        finally
        {
            Interlocked.Decrement(ref _catchingUp);
        }
    }

    // True if any key has another value.
    private bool Refresh()
    {
        if (_reloader is not { } reloader || _isDisposed || IsInsideCallback) return false;
        _token = Feed.Chain.GetChangeToken();
        var before = reloader.Latest;
        var hasChanged = reloader.Offer(Feed.Load(Plan), checksAll: Governs);
        Published?.Invoke(reloader.Current);
        if (reloader.Latest != before) Announce();
        return hasChanged;
    }

    private void OnProvidersChanged()
    {
        if (Governs && !_session.HasOwnProvider) Feed.RequestReload();
        Refresh();

        // While another thread was loading this change, a listener may have read the old values.
        var mustRepeat = _wasReadTooEarly && Governs;
        _wasReadTooEarly = false;
        if (mustRepeat) Log.Guard(_session.RaiseChanged);
        _notices.Deliver();
    }

    private void OnFilesChanged() => ReadAgain(_reloader!.Latest.Files.Watched.Keys);

    private void ReadAgain(IEnumerable<string> fullPaths)
    {
        Feed.Forget(fullPaths);
        if (Refresh()) Log.Guard(_session.RaiseChanged);
        _notices.Deliver();
    }
}
