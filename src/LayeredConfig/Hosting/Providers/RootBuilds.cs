using System.Runtime.CompilerServices;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>
/// Builds the providers of one builder's own sources, and says which root each belongs to. A manager is one root. Any other builder
/// makes a root each time that it builds. So do sources that the app has copied or wrapped, which then know nothing of the first root.
/// </summary>
internal sealed class RootBuilds
{
    private readonly Func<BuilderSetup> _setup;

    // For each builder, the root of its latest build.
    private readonly ConditionalWeakTable<IConfigurationBuilder, RootState> _latest = [];

    // How things stood at the last call that found a source still in its builder.
    private readonly Dictionary<OwnSource, LastSeen> _lastSeen = [];

    public RootBuilds(Func<BuilderSetup> setup)
    {
        _setup = setup;
        if (Home is not IConfigurationRoot manager) return;
        OfManager = new RootState(setup, _ => new RootChain(Home, manager));
        ChangeToken.OnChange(manager.GetReloadToken, ReadNewestFile);
    }

    /// <summary>Null unless the builder is a manager.</summary>
    public RootState? OfManager { get; }

    /// <summary>The roots of the sources that the app has moved out of the builder.</summary>
    public List<RootState> Wrapped { get; } = [];

    private IConfigurationBuilder Home => _setup().Builder;

    /// <summary>The state of a host's configuration, even if none of the library's sources is left in it.</summary>
    public RootState RootOf(IConfigurationRoot root) => OfManager ?? FindIn(root) ?? new RootState(_setup, _ => new RootChain(Home, root));

    public void Remember()
    {
        var own = OwnSourcesOf(Home);
        var seen = new LastSeen(_setup(), own.FindLast(source => source.Layer is null)!);
        foreach (var source in own) _lastSeen[source] = seen;
    }

    public IConfigurationProvider Build(OwnSource source, IConfigurationBuilder builder)
    {
        if (builder is not IConfigurationRoot) BuildChain.KeepStreams(builder.Sources.TakeWhile(other => other != source));
        var root = RootFor(source, builder);
        OwnProvider provider = source.Layer is null ? new MergedProvider(source, root) : new LayerProvider(source, root);
        root.Add(provider);
        return provider;
    }

    // A manager's provider reads its file as the source is added. The library reads it then too, so that the two have one version.
    private void ReadNewestFile()
    {
        if (Home.Sources is [.., FileConfigurationSource newest] && StockFiles.RequestFor(newest, Home) is { } file) OfManager!.Loader.Cache.File(file.FullPath);
    }

    private List<OwnSource> OwnSourcesOf(IConfigurationBuilder builder) => [.. builder.Sources.Select(_setup().Own).OfType<OwnSource>()];

    private RootState? FindIn(IConfigurationRoot root) => root.Providers
        .Where(provider => _setup().Own((provider as OwnProvider)?.Source) is not null)
        .Select(provider => (provider as MergedProvider)?.Root ?? ((LayerProvider)provider).Root)
        .FirstOrDefault();

    private RootState RootFor(OwnSource source, IConfigurationBuilder builder)
    {
        var isListed = builder.Sources.Contains(source);
        var isAtHome = isListed && builder == Home;
        if (isAtHome && OfManager is not null) return OfManager;
        if (_latest.TryGetValue(builder, out var root) && root.ProviderOf(source) is null) return root;
        root = isAtHome ? NewRootAtHome() : NewRootElsewhere(builder, isListed, _lastSeen[source]);
        if (!Home.Sources.Contains(source)) Wrapped.Add(root);
        _latest.AddOrUpdate(builder, root);
        return root;
    }

    private RootState NewRootAtHome()
    {
        List<IConfigurationSource> sources = [.. Home.Sources];
        var root = new RootState(_setup, FindChain) { StartsAt = _setup().HasServices ? null : OwnSourcesOf(Home)[^1] };
        if (_setup().HasServices) root.Reads.BeginStart();
        return root;

        // An app may also build the configuration early for itself, and that root is not the host's.
        ProviderChain FindChain(RootState state) => _setup().Context?.Configuration is IConfigurationRoot hosts && FindIn(hosts) == state
            ? new RootChain(Home, hosts)
            : new BuildChain(Home, sources, _setup(), state.ProviderOf);
    }

    // Such a root shows the same keys and reloads them. Making options is left to the host, which sees what a wrapper makes of them.
    private RootState NewRootElsewhere(IConfigurationBuilder builder, bool isListed, LastSeen seen)
    {
        var setup = seen.Setup with { Plan = seen.Setup.Plan.WithoutOptions() };

        // A manager builds each source as it is added, so its list is not whole yet.
        var last = isListed && builder is not IConfigurationRoot ? OwnSourcesOf(builder)[^1] : seen.Top;
        return new RootState(() => setup, state => new BuildChain(builder, Sources(), setup, state.ProviderOf)) { StartsAt = last };

        List<IConfigurationSource> Sources() => isListed ? [.. builder.Sources] : [.. seen.Top.AddedAfter, seen.Top];
    }

    private sealed record LastSeen(BuilderSetup Setup, OwnSource Top);
}
