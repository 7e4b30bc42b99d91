using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>Loads one configuration as its sources are now. It knows which files must be read again, and gives the last load if nothing has changed.</summary>
internal sealed class BuilderLoader(Installation installation, Func<ProviderChain> findChain) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly AsyncLocal<bool> _isLoading = new();
    private readonly Lazy<ProviderChain> _chain = new(findChain, LazyThreadSafetyMode.PublicationOnly);
    private List<StockFile> _stockFiles = [];
    private LoadInputs _inputs = new(HostLayout.None, installation.FirstCache.Emptied());
    private volatile Loaded? _last;

    public ProviderChain Chain => _chain.Value;

    public IndexerWrites Writes { get; } = new();

    public SourceCache Cache => _inputs.Cache;

    /// <summary>The calling code is a provider, or a default's constructor, that a load has called.</summary>
    public bool IsLoading => _isLoading.Value;

    /// <summary>What the other providers held at the latest load, accepted or not.</summary>
    public IReadOnlyList<ProviderCapture> Captures => _last?.Reading.Captures ?? [];

    public MergedConfig Load(LoadPlan plan)
    {
        var wasLoading = _isLoading.Value;
        _isLoading.Value = true;
        try
        {
            var built = Chain.List();
            var providers = built.FindAll(each => each.Provider is not (null or OwnProvider)).ConvertAll(each => each.Provider!);
            var inputs = BeginLoad(providers);
            return Load(plan, inputs, new BuilderReading(installation, plan, built, Writes.Standing(providers)));
        }
        finally
        {
            _isLoading.Value = wasLoading;
        }
    }

    /// <summary>The next load reads these files again.</summary>
    public void Forget(IEnumerable<string> fullPaths)
    {
        lock (_gate) _inputs = _inputs with { Cache = _inputs.Cache.Without(fullPaths) };
    }

    /// <summary>The next load reads every file and variable again.</summary>
    public void ForgetAll()
    {
        lock (_gate) _inputs = _inputs with { Cache = _inputs.Cache.Emptied() };
    }

    /// <summary>The app has called <see cref="IConfigurationRoot.Reload"/>.</summary>
    public void RequestReload()
    {
        Writes.DoubtAll();
        lock (_gate)
        {
            // A stock file provider announces its reload before ours is asked, and has begun the round already.
            var round = _stockFiles.Count > 0 ? _inputs.ReloadRound : _inputs.ReloadRound + 1;
            _inputs = _inputs with { Cache = _inputs.Cache.Emptied(), ReloadRequests = _inputs.ReloadRequests + 1, ReloadRound = round };
        }
    }

    public void Dispose()
    {
        if (_chain.IsValueCreated) (Chain as IDisposable)?.Dispose();
    }

    private MergedConfig Load(LoadPlan plan, LoadInputs inputs, BuilderReading reading)
    {
        var last = _last;
        var areProvidersSame = last is not null && last.Merged.Inputs.Writes == inputs.Writes && reading.SameAs(last.Reading);
        if (areProvidersSame && last!.Merged.Inputs.Cache == inputs.Cache) return last.Merged;
        var merged = new Loader(plan, inputs with { Host = areProvidersSame ? last!.Merged.Inputs.Host : reading.Layout }).Load();
        lock (_gate)
        {
            if (_last is null || _last.Merged.Inputs.Version < inputs.Version) _last = new Loaded(reading, merged);
        }

        return merged;
    }

    private LoadInputs BeginLoad(List<IConfigurationProvider> providers)
    {
        var files = providers.FindAll(provider => provider is FileConfigurationProvider);
        lock (_gate)
        {
            var isNewRound = _stockFiles is [{ Token.HasChanged: true }, ..];
            var reloaded = _stockFiles.FindAll(file => file.Token.HasChanged);
            _stockFiles = files.ConvertAll(file => new StockFile(((FileConfigurationProvider)file).Source, file.GetReloadToken()));
            if (reloaded.Count > 0) _inputs = _inputs with { Cache = _inputs.Cache.Without(PathsOf(reloaded)) };
            var round = isNewRound ? _inputs.ReloadRound + 1 : _inputs.ReloadRound;
            return _inputs = _inputs with { Version = _inputs.Version + 1, Writes = Writes.Count, ReloadRound = round };
        }
    }

    private IEnumerable<string> PathsOf(List<StockFile> files) =>
        files.Select(file => StockFiles.RequestFor(file.Source, installation.Builder)?.FullPath).OfType<string>();

    /// <summary>A file provider's source, with the token that fires when the provider has read it again.</summary>
    private sealed record StockFile(FileConfigurationSource Source, IChangeToken Token);

    private sealed record Loaded(BuilderReading Reading, MergedConfig Merged);
}
