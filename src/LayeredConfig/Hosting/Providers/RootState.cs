using LayeredConfig.Loading;
using LayeredConfig.Reloading;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>
/// The library's part in one <c>IConfigurationRoot</c>. It passes the root's reloads and writes on to those who follow it, and says which
/// merged tree the root shows: the last good one of the follower that governs it or, until there is one, the latest.
/// </summary>
internal sealed class RootState : IDisposable
{
    private readonly Dictionary<OwnSource, OwnProvider> _providers = [];
    private readonly SubscriberList<CurrentSnapshot> _followers = new();
    private volatile CurrentSnapshot? _governor;
    private volatile Draft? _draft;
    private CurrentSnapshot? _withoutServices;

    public RootState(Installation installation, Func<RootState, ProviderChain> findChain)
    {
        Installation = installation;
        Feed = new BuilderLoader(installation, () => findChain(this));
    }

    public Installation Installation { get; }

    public BuilderLoader Feed { get; }

    /// <summary>False once the app has cleared its sources: the library then hears of no write and no <c>Reload</c> call.</summary>
    public bool HasOwnProvider => Feed.Chain.Providers.Any(provider => provider is OwnProvider);

    public bool HasBuilt(OwnSource source) => _providers.ContainsKey(source);

    public OwnProvider? ProviderOf(OwnSource source) => _providers.GetValueOrDefault(source);

    public void Add(OwnProvider provider)
    {
        // A manager builds and loads every provider again when its list is edited.
        if (HasBuilt(provider.Source)) Feed.ForgetAll();
        _providers[provider.Source] = provider;
    }

    public void Add(CurrentSnapshot follower) => _followers.Add(follower);

    public void Remove(CurrentSnapshot follower) => _followers.Remove(follower);

    /// <summary>From now on the root shows what this follower accepts.</summary>
    public void Govern(CurrentSnapshot follower)
    {
        if (follower != _withoutServices) Interlocked.Exchange(ref _withoutServices, null)?.Dispose();
        _governor = follower;
    }

    public bool IsGovernedBy(CurrentSnapshot follower) => _governor == follower;

    /// <summary>Null for code that a load itself has called, which sees only the other providers.</summary>
    /// <param name="withAllWrites">Also merges the writes that were put off.</param>
    public MergedConfig? Visible(bool withAllWrites = false)
    {
        if (Feed.IsLoading) return null;
        foreach (var follower in _followers.All)
        {
            if (follower.Candidate is { } candidate) return candidate.Merged;
        }

        return _governor?.LastGood(withAllWrites) ?? Latest(withAllWrites);
    }

    /// <summary>A manager is always built, so a call on one with no host validates at once.</summary>
    public void AfterCall()
    {
        Interlocked.Exchange(ref _withoutServices, null)?.Dispose();
        _governor = null;
        if (!Installation.HasServices) StartWithoutServices();
    }

    public void OnFirstLoad(MergedProvider provider)
    {
        var builder = Installation.Builder;
        var isPlainBuild = !Installation.HasServices && builder is not IConfigurationRoot;
        if (isPlainBuild && provider.Source == builder.Sources.OfType<MergedProviderSource>().Last()) StartWithoutServices();
    }

    public void OnReloadRequested()
    {
        Feed.Chain.Forward(twin => twin.Load());
        Feed.RequestReload();
        _draft = null;
        if (Feed.Chain.AnnouncesReload) return;
        foreach (var follower in _followers.All) follower.Reload();
    }

    public void OnWrite(string key, string? value)
    {
        Feed.Chain.Forward(twin => twin.Set(key, value));
        if (!Feed.Writes.Add(key, value, Feed.Chain.GetChangeToken())) return;

        if (MayWait(key)) return;
        _draft = null;
        foreach (var follower in _followers.All) follower.Reload();
    }

    /// <summary>A manager disposes an old provider after building its successor, so only the latest ends things.</summary>
    public void OnDisposed(MergedProvider provider)
    {
        if (ProviderOf(provider.Source) == provider) Dispose();
    }

    /// <summary>A container's follower is left to the container, which may outlive the library's providers.</summary>
    public void Dispose()
    {
        Interlocked.Exchange(ref _withoutServices, null)?.Dispose();
        Feed.Dispose();
    }

    /// <summary>Fires the root's reload token.</summary>
    public void RaiseChanged() => Feed.Chain.Providers.OfType<MergedProvider>().LastOrDefault()?.RaiseChanged();

    // Merging a write waits until someone reads its result, so that many writes cost one merge. One to an unbound key cannot be refused,
    // and always waits. The first few to bound keys are each judged at once, as is any that a listener is waiting for.
    private bool MayWait(string key)
    {
        const int JudgedAtOnce = 64;
        var plan = Installation.Plan;
        if (plan.Expands) return false;
        if (!plan.Schema.Binds(key)) return true;
        return Feed.Writes.KeyCount > JudgedAtOnce && !_followers.All.Any(follower => follower.HasListeners);
    }

    private void StartWithoutServices()
    {
        var follower = _withoutServices = new CurrentSnapshot(this, null);
        follower.Log.SendToTrace();
        Govern(follower);
        follower.Finish();
    }

    private MergedConfig Latest(bool withAllWrites)
    {
        if (_draft is { Token.HasChanged: false } draft && ReferenceEquals(draft.Merged.Plan, Installation.Plan))
        {
            var lacksWrites = withAllWrites && draft.Merged.Inputs.Writes < Feed.Writes.Count;
            if (!lacksWrites) return draft.Merged;
        }

        var token = Feed.Chain.GetChangeToken();
        var merged = Feed.Load(Installation.Plan);
        _draft = new Draft(merged, token);
        return merged;
    }

    private sealed record Draft(MergedConfig Merged, IChangeToken Token);
}
