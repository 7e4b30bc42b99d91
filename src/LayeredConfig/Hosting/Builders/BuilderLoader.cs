using LayeredConfig.Loading;
using LayeredConfig.Reloading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>One load of a builder's sources.</summary>
/// <param name="Providers">What its providers held.</param>
/// <param name="Merged">That, merged with the library's own layers.</param>
internal sealed record BuilderLoad(ProviderValues Providers, MergedConfig Merged)
{
    /// <summary>Fires when a provider next announces a change; null once this load is known to be out of date.</summary>
    public IChangeToken? Token { get; init; }

    public long Version { get; init; }

    /// <summary>The keys that opaque providers were asked for by name.</summary>
    public List<string> AskedKeys { get; init; } = [];
}

/// <summary>
/// Loads one configuration as its sources are now. It knows which files must be read again, and gives the last result if nothing has changed.
/// </summary>
internal sealed class BuilderLoader(Func<BuilderSetup> setup, Func<ProviderChain> findChain) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly Ambient<Loading> _loading = new();
    private readonly Lazy<ProviderChain> _chain = new(findChain, LazyThreadSafetyMode.PublicationOnly);
    private List<StockVersion> _stockFiles = [];
    private LoadInputs _inputs = new(HostLayout.None, setup().FirstCache.Emptied());
    private volatile BuilderLoad? _last;

    public BuilderSetup Setup => setup();

    public ProviderChain Chain => _chain.Value;

    public IndexerWrites Writes { get; } = new();

    /// <summary>A coordinator loads each change as it is announced.</summary>
    public bool IsFollowed { get; set; }

    public SourceCache Cache => _inputs.Cache;

    /// <summary>Null once the app has removed them all. The library then hears of no write and no <c>Reload</c> call.</summary>
    public OwnProvider? HighestOwnProvider => (OwnProvider?)Chain.Providers.LastOrDefault(provider => Setup.Own((provider as OwnProvider)?.Source) is not null);

    /// <summary>The latest load, accepted or not; null before the first.</summary>
    public BuilderLoad? Last => _last;

    /// <summary>The calling code is a provider, or a default's constructor, that a load has called.</summary>
    public bool IsLoading => _loading.Value is not null;

    /// <summary>
    /// For a provider that a load is asking, and that reads the library's providers to answer: the sources beneath it, merged.
    /// </summary>
    public BuilderLoad? BeneathCaller => _loading.Value?.Beneath?.Value;

    /// <summary>The last load, unless a change has been announced since.</summary>
    public MergedConfig Latest(bool withAllWrites)
    {
        if (_last is not { Token.HasChanged: false, Merged: var merged } || !ReferenceEquals(merged.Plan, Setup.Plan)) return Load(Setup.Plan);
        return withAllWrites && merged.Inputs.Writes < Writes.Count ? Load(Setup.Plan) : merged;
    }

    /// <summary>Asks every provider for its values again.</summary>
    public MergedConfig Load(LoadPlan plan)
    {
        using var scope = _loading.Enter(new Loading());
        var load = Load(plan, _last, _last?.AskedKeys ?? []);

        // Which keys are bound depends on the elements and entries that the load has found.
        var boundKeys = load.Providers.HasOpaqueProvider ? BoundKeys.In(load.Merged.Tree) : load.AskedKeys;
        if (!boundKeys.SequenceEqual(load.AskedKeys)) load = Load(plan, load, boundKeys);
        lock (_gate)
        {
            if (_last is null || _last.Version < load.Version) _last = load;
        }

        return load.Merged;
    }

    /// <summary>The next load has these versions of some files.</summary>
    public void Adopt(List<WatchedFile> changed) => Change(inputs => inputs with { Cache = inputs.Cache.With(changed) });

    /// <summary>The next load reads every file and variable again.</summary>
    public void ForgetAll() => Change(inputs => inputs with { Cache = inputs.Cache.Emptied() });

    /// <summary>Makes <see cref="Latest"/> load again.</summary>
    public void Expire() => Change(inputs => inputs);

    /// <summary>The app has called <see cref="IConfigurationRoot.Reload"/>.</summary>
    public void RequestReload() => Change(inputs =>
    {
        // A stock file provider announces its reload before ours is asked, and has begun the round already.
        var round = _stockFiles.Count > 0 ? inputs.ReloadRound : inputs.ReloadRound + 1;
        return inputs with { Cache = inputs.Cache.Emptied(), ReloadRequests = inputs.ReloadRequests + 1, ReloadRound = round };
    });

    /// <summary>The stock providers of these files that must read them for themselves, so that the app's handler hears of any error.</summary>
    public List<FileConfigurationProvider> ProvidersWithHandlers(List<WatchedFile> changed) => _stockFiles
        .FindAll(file => RequestOf(file) is { HasErrorHandler: true } request && changed.Exists(other => other.FullPath == request.FullPath))
        .ConvertAll(file => file.Provider);

    public void Dispose()
    {
        if (_chain.IsValueCreated) (Chain as IDisposable)?.Dispose();
    }

    private void Change(Func<LoadInputs, LoadInputs> change)
    {
        lock (_gate)
        {
            _inputs = change(_inputs);
            if (_last is not null) _last = _last with { Token = null };
        }
    }

    private BuilderLoad Load(LoadPlan plan, BuilderLoad? last, List<string> askedKeys)
    {
        var token = Chain.GetChangeToken();
        var built = Chain.List().ConvertAll(each => each with { Own = Setup.Own(each.Source) });
        var appsProviders = built.FindAll(each => each is { Own: null, Provider: not null }).ConvertAll(each => each.Provider!);
        var (inputs, stockFiles) = BeginLoad(appsProviders);
        built = built.ConvertAll(each => each with { HasReloaded = stockFiles.Exists(file => file.Provider == each.Provider && file.HasReloaded) });
        var writes = Writes.Standing(appsProviders);
        var providers = new ProviderValues([], writes);
        foreach (var source in built) providers.Sources.Add(Capture(source, providers, askedKeys, beneath => Merge(plan, inputs, beneath)));

        // A stock provider has read its file again in the middle of this load.
        if (stockFiles.Exists(file => file.HasOtherValues)) return Load(plan, last, askedKeys);

        var before = last?.Merged;
        var isSame = ReferenceEquals(before?.Plan, plan) && before.Inputs.Writes == inputs.Writes && providers.SameAs(last!.Providers);
        var merged = isSame ? WithFilesOf(inputs, before!) : Merge(plan, inputs, providers);
        return new BuilderLoad(providers, merged) { Token = token, Version = inputs.Version, AskedKeys = askedKeys };
    }

    private static MergedConfig WithFilesOf(LoadInputs inputs, MergedConfig before) =>
        before.Inputs.Cache == inputs.Cache ? before : before.LoadAgain(inputs with { Host = before.Inputs.Host });

    private MergedConfig Merge(LoadPlan plan, LoadInputs inputs, ProviderValues providers)
    {
        using var scope = _loading.Enter(new Loading());
        var layout = new BuilderReading(Setup with { Plan = plan }, providers, inputs.Cache).Layout;
        return Loader.Load(new Invocation(plan, inputs with { Host = layout }));
    }

    private BuiltSource Capture(BuiltSource source, ProviderValues soFar, List<string> askedKeys, Func<ProviderValues, MergedConfig> merge)
    {
        if (source.Own is not null || source.Provider is null) return source;
        if (!soFar.HasOwnProvider) return source with { Capture = new ProviderCapture(source.Provider, askedKeys) };

        var beneath = new ProviderValues([.. soFar.Sources], soFar.Writes);
        var loading = new Loading { Beneath = new(() => new BuilderLoad(beneath, merge(beneath)), LazyThreadSafetyMode.PublicationOnly) };
        using var scope = _loading.Enter(loading);
        var capture = new ProviderCapture(source.Provider, askedKeys);
        return source with { Capture = capture, Shown = loading.Beneath.IsValueCreated ? loading.Beneath.Value.Merged.View : null };
    }

    private (LoadInputs Inputs, List<StockVersion> StockFiles) BeginLoad(List<IConfigurationProvider> providers)
    {
        lock (_gate)
        {
            var round = _stockFiles is [{ HasAnnouncedLoad: true }, ..] ? _inputs.ReloadRound + 1 : _inputs.ReloadRound;
            var cache = _inputs.Cache;
            foreach (var file in _stockFiles)
            {
                if (file.ReadAgainIfLoaded(RequestOf(file), Setup.Plan.Watching.Time) is { } newer) cache = cache.With([newer]);
            }

            _stockFiles = providers.FindAll(provider => provider is FileConfigurationProvider).ConvertAll(provider =>
                _stockFiles.Find(file => file.Provider == provider) is { } known
                    ? known.Next(RequestOf(known), cache, IsFollowed && Setup.IsPresent)
                    : new StockVersion((FileConfigurationProvider)provider, cache));
            _inputs = _inputs with { Cache = cache, Version = _inputs.Version + 1, Writes = Writes.Count, ReloadRound = round };
            return (_inputs, _stockFiles);
        }
    }

    private FileRequest? RequestOf(StockVersion file) => StockFiles.RequestFor(file.Provider.Source, Setup.Builder);

    private sealed class Loading
    {
        public Lazy<BuilderLoad>? Beneath { get; init; }
    }
}
