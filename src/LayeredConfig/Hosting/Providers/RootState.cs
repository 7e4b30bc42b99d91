using LayeredConfig.Checking;
using LayeredConfig.Loading;
using LayeredConfig.Reloading;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

/// <summary>What a root shows.</summary>
/// <param name="Merged">The tree: the last good one, or the one that the calling code is helping to evaluate.</param>
/// <param name="Latest">The latest load, accepted or not, which says what the providers hold.</param>
internal readonly record struct ShownConfig(MergedConfig Merged, BuilderLoad Latest);

/// <summary>
/// What the library's providers in one <see cref="IConfigurationRoot"/> share. It passes the root's reloads and writes on to each
/// container's <see cref="ReloadCoordinator"/>, and says which tree the root shows.
/// </summary>
internal sealed class RootState : IDisposable
{
    private readonly Dictionary<OwnSource, OwnProvider> _providers = [];
    private readonly SubscriberList<ReloadCoordinator> _coordinators = new();
    private volatile ReloadCoordinator? _shown;
    private ReloadCoordinator? _withoutServices;

    public RootState(Func<BuilderSetup> setup, Func<RootState, ProviderChain> findChain) => Loader = new BuilderLoader(setup, () => findChain(this));

    public BuilderLoader Loader { get; }

    /// <summary>Hears of the reads, if this is a host's root.</summary>
    public KeyReads Reads { get; } = new();

    /// <summary>With no host to wait for, the root is validated when this source's provider first loads.</summary>
    public OwnSource? StartsAt { get; init; }

    /// <summary>Null unless the root follows its sources by itself, with no host.</summary>
    public ReloadCoordinator? WithoutServices => _withoutServices;

    public OwnProvider? ProviderOf(OwnSource source) => _providers.GetValueOrDefault(source);

    public void Add(OwnProvider provider)
    {
        // A manager builds and loads every provider again when its list is edited.
        if (ProviderOf(provider.Source) is not null) Loader.ForgetAll();
        _providers[provider.Source] = provider;
    }

    /// <summary>Starts to follow the root for one container.</summary>
    public ReloadCoordinator NewCoordinator(OptionsCallbacks? callbacks) => new(Loader, callbacks, _coordinators);

    /// <summary>From now on the root shows what this coordinator accepts or, for null, the latest load.</summary>
    public void Show(ReloadCoordinator? coordinator)
    {
        if (coordinator != _withoutServices) Interlocked.Exchange(ref _withoutServices, null)?.Dispose();
        _shown?.IsShown = false;
        coordinator?.IsShown = true;
        _shown = coordinator;
    }

    /// <exception cref="ConfigException">The configuration is not valid.</exception>
    public void StartWithoutServices()
    {
        var coordinator = _withoutServices = NewCoordinator(callbacks: null);
        coordinator.Log.SendToTrace();
        Show(coordinator);
        coordinator.Finish();
    }

    /// <summary>False for code that a load has called and that has none of the library's providers beneath it.</summary>
    /// <param name="withAllWrites">Also merges the writes that were put off.</param>
    /// <param name="shown">What to show.</param>
    public bool TryShow(bool withAllWrites, out ShownConfig shown)
    {
        if (!Loader.IsLoading)
        {
            shown = new ShownConfig(Candidate() ?? _shown?.LastGood(withAllWrites) ?? Loader.Latest(withAllWrites), Loader.Last!);
            return true;
        }

        var beneath = Loader.BeneathCaller;
        shown = beneath is null ? default : new ShownConfig(beneath.Merged, beneath);
        return beneath is not null;
    }

    public void OnReloadRequested()
    {
        Loader.Chain.Forward(shadow => shadow.Load());
        Loader.RequestReload();
        if (!Loader.Chain.AnnouncesReload) ReloadAll();
    }

    public void OnWrite(string key, string? value)
    {
        Loader.Chain.Forward(shadow => shadow.Set(key, value));
        Loader.Writes.Add(key, value, () =>
        {
            if (MayWait(key)) return;
            Loader.Expire();
            ReloadAll();
        });
    }

    /// <summary>A container's coordinator is left to the container, which may outlive the library's providers.</summary>
    public void Dispose()
    {
        Interlocked.Exchange(ref _withoutServices, null)?.Dispose();
        Loader.Dispose();
    }

    private MergedConfig? Candidate()
    {
        foreach (var coordinator in _coordinators.All)
        {
            if (coordinator.Candidate is { } candidate) return candidate.Merged;
        }

        return null;
    }

    private void ReloadAll()
    {
        foreach (var coordinator in _coordinators.All) coordinator.Reload();
    }

    // Merging a write waits until someone reads its result, so that many writes cost one merge. One to an unbound key cannot be refused,
    // and always waits. The first few to bound keys are each judged at once, as is any that a listener is waiting for.
    private bool MayWait(string key)
    {
        const int ValidatedAtOnce = 64;
        var plan = Loader.Setup.Plan;
        if (plan.Expands) return false;
        if (!plan.Validates(key)) return true;
        return Loader.Writes.KeyCount > ValidatedAtOnce && !_coordinators.All.Any(coordinator => coordinator.HasListeners);
    }
}
