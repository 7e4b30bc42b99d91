using LayeredConfig.Loading;

namespace LayeredConfig.Reloading;

/// <summary>What a new load must pass, which depends on how far the host has come.</summary>
/// <param name="ChecksAll">Every options type is checked, and not only those in use.</param>
/// <param name="IsRunning">The host has been built, so a setting that requires a restart keeps its value.</param>
/// <param name="CheckApp">Checks what other code makes of the load; null for no such check.</param>
internal sealed record ReloadRules(bool ChecksAll, bool IsRunning, Func<MergedConfig, AppFindings>? CheckApp);

/// <summary>The work on a configuration that the calling code is part of. It crosses the app's callbacks, and the tasks that they start.</summary>
internal sealed class ReloadContext
{
    /// <summary>What is being validated, which such code reads instead of the current configuration.</summary>
    public Evaluation? Candidate { get; init; }

    /// <summary>It is the check of the whole app at its start.</summary>
    public bool IsCheckOfApp { get; init; }
}

/// <summary>
/// Keeps the last good configuration. A new one is evaluated under no lock, and then replaces it in one write or not at all.
/// When several threads reload at once, the one that read its inputs last wins.
/// </summary>
/// <param name="first">The configuration to start from.</param>
/// <param name="make">Makes an options object.</param>
/// <param name="hasCallbacks">Whether the app's code takes part in making an object, which may then differ in more than its settings.</param>
/// <param name="context">Tells a callback which evaluation it is part of.</param>
/// <param name="notices">Hears of changed options.</param>
/// <param name="log">Hears of reloads and refusals.</param>
internal sealed class Reloader(
    MergedConfig first, OptionsMaker make, Func<NamedOptions, bool> hasCallbacks, Ambient<ReloadContext> context, ChangeNotices notices, ConfigLog log)
{
    private readonly Lock _publishing = new();
    private volatile State _state = new(new Evaluation(first, make), first, null, WasInUse: false);

    public Evaluation Current => _state.Current;

    /// <summary>The latest load, which may have been refused.</summary>
    public MergedConfig Latest => _state.Latest;

    public ConfigException? LastRejection => _state.Rejection;

    /// <summary>Something valid has been handed out, so there is a last good configuration to protect.</summary>
    public bool IsInUse => _state.IsInUse;

    /// <summary>Accepts or refuses a new load.</summary>
    /// <param name="latest">The load.</param>
    /// <param name="rules">What it must pass.</param>
    /// <returns>Whether any key now has another value.</returns>
    public bool TryApply(MergedConfig latest, ReloadRules rules)
    {
        var before = Published();
        if (!before.IsOlderThan(latest)) return false;
        var result = before.IsInUse ? Validate(latest, before.Current, rules) : TakeUnchecked(latest);
        for (; before.IsOlderThan(latest); before = Published())
        {
            var changes = result.Accepted is null ? null : new Changes(before.Current, result.Accepted);
            if (!TryPublish(before, latest, result, changes)) continue;
            var status = StatusOf(result.Accepted ?? before.Current, result.Rejection);
            if (before.IsInUse) log.Reloaded(StatusOf(before.Current, before.Rejection), status, changes?.ShownKeys ?? []);
            return changes?.Keys.Count > 0;
        }

        return false;
    }

    /// <summary>Makes one object again from the last good tree, so that its callbacks run again. If it is refused, the old one stays.</summary>
    public void Remake(NamedOptions options)
    {
        var current = Current;
        var candidate = current.Keeping(other => other == options ? null : current);
        var rejection = Check(candidate, [options]);
        lock (_publishing)
        {
            if (_state.Current == current && rejection is null) _state = _state with { Current = candidate };
        }

        if (rejection is not null) log.Refused(rejection);
    }

    // Under the lock, so that its notices are in the queue too.
    private State Published()
    {
        lock (_publishing) return _state;
    }

    // With nothing to protect, the errors of a load are left for whoever first asks for options. Listeners hear only of valid ones.
    private Result TakeUnchecked(MergedConfig latest)
    {
        var candidate = new Evaluation(latest, make);
        var listenedTo = Array.FindAll(latest.Options, notices.HasListeners);
        var isSound = listenedTo.Length == 0 || Check(candidate, listenedTo) is null;
        return new Result(isSound ? candidate : new Evaluation(latest, make), null);
    }

    private Result Validate(MergedConfig latest, Evaluation current, ReloadRules rules)
    {
        // The child of a section may be new, and so is checked though nobody has asked for it.
        bool MustBeChecked(NamedOptions options)
        {
            if (rules.ChecksAll || options.Binding.Children is not null) return true;
            return current.Peek(options) is not null || notices.HasListeners(options);
        }

        var toCheck = Array.FindAll(latest.Options, MustBeChecked);
        var candidate = new Evaluation(latest, make);
        var rejection = latest.RefusalOfEmptiedFiles(current.Merged) ?? Check(candidate, toCheck, rules.CheckApp);
        var accepted = rejection is null ? candidate : WithLastGoodFiles(latest, current.Merged, MustBeChecked, rules);
        if (accepted is null || !rules.IsRunning || RestartSettings.Keep(current.Merged, accepted.Merged) is not { } kept) return new Result(accepted, rejection);

        // The running values must fit the new ones beside them.
        var mixed = new Evaluation(kept, make);
        var misfit = Check(mixed, Array.FindAll(kept.Options, MustBeChecked), rules.CheckApp);
        return new Result(misfit is null ? mixed : null, rejection ?? misfit);
    }

    private static ReloadStatus StatusOf(Evaluation current, ConfigException? rejection) => new(rejection, current.Merged.PendingRestart);

    // A refused file does not hold back a provider's new values, or a write through the indexer.
    private Evaluation? WithLastGoodFiles(MergedConfig latest, MergedConfig lastGood, Predicate<NamedOptions> mustBeChecked, ReloadRules rules)
    {
        if (latest.Inputs.Cache == lastGood.Inputs.Cache || ReferenceEquals(latest.Inputs.Host, lastGood.Inputs.Host)) return null;

        var merged = latest.LoadAgain(latest.Inputs with { Cache = lastGood.Inputs.Cache, Host = latest.Inputs.Host.WithFilesOf(lastGood.Inputs.Host) });
        var candidate = new Evaluation(merged, make);
        return Check(candidate, Array.FindAll(merged.Options, mustBeChecked), rules.CheckApp) is null ? candidate : null;
    }

    private ConfigException? Check(Evaluation candidate, NamedOptions[] toCheck, Func<MergedConfig, AppFindings>? checkApp = null)
    {
        using var scope = context.Enter(new ReloadContext { Candidate = candidate });
        try
        {
            foreach (var options in toCheck) candidate.Make(options);
            (checkApp is null ? candidate : candidate.With(checkApp(candidate.Merged))).Conclude();
            return null;
        }
        catch (ConfigException refusal)
        {
            return refusal;
        }
    }

    private bool TryPublish(State before, MergedConfig latest, Result result, Changes? changes)
    {
        var changed = changes?.Options ?? [];
        var wasRequested = result.Rejection is null && latest.Inputs.ReloadRequests > before.Latest.Inputs.ReloadRequests;
        var current = result.Accepted ?? before.Current;
        if (result.Accepted is not null && !wasRequested) current = KeepUnchanged(before.Current, current, changed);
        var next = new State(current, latest, result.Rejection, before.IsInUse);
        lock (_publishing)
        {
            if (!ReferenceEquals(_state, before)) return false;
            _state = next;
            var made = current.Merged.Options.Where(options => current.Peek(options) is not null);
            foreach (var options in made.Union(changed))
                notices.Queue(options, changed.Contains(options), wasRequested, latest.Inputs.ReloadRound);
            return true;
        }
    }

    private Evaluation KeepUnchanged(Evaluation before, Evaluation after, HashSet<NamedOptions> changed) => after.Keeping(options =>
    {
        if (before.Peek(options) is null || after.Peek(options) is null) return after;
        if (changed.Contains(options) || hasCallbacks(options)) return after;
        return before;
    });

    /// <summary>Both are set when a file was refused but a provider's new values were accepted.</summary>
    private sealed record Result(Evaluation? Accepted, ConfigException? Rejection);

    private sealed record State(Evaluation Current, MergedConfig Latest, ConfigException? Rejection, bool WasInUse)
    {
        public bool IsInUse => WasInUse || Current.HasValidResult;

        public bool IsOlderThan(MergedConfig load) => Latest.Inputs.Version < load.Inputs.Version;
    }
}
