using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Hosting;

/// <summary>
/// The library's presence on one configuration builder, over all calls of <c>AddLayeredConfig</c>. It only ever appends sources:
/// inserting or removing one would make a <see cref="ConfigurationManager"/> load every other again.
/// </summary>
internal sealed class Installation
{
    private HostBuilderContext? _context;
    private RootState? _session;

    private Installation(IConfigurationBuilder builder) => Builder = builder;

    public IConfigurationBuilder Builder { get; }

    public LoadPlan Plan { get; private set; } = new();

    public BuilderFacts Facts { get; private set; } = null!;

    /// <summary>A host's services validate the configuration. Without them, building it does.</summary>
    public bool HasServices { get; set; }

    /// <summary>The ids of the library's own layers that were given a source.</summary>
    public List<object> OwnLayers { get; } = [];

    /// <summary>Every cache for this builder stems from this one, so that all share the texts of pipes.</summary>
    public SourceCache FirstCache { get; } = new();

    public bool IsPresent => Builder.Sources.Any(source => source is OwnSource { IsFromCall: true });

    /// <summary>One call of <c>AddLayeredConfig</c>.</summary>
    public static Installation Install(IConfigurationBuilder builder, HostParts? host, Func<LoadPlan, LoadPlan> configure)
    {
        var installation = Find(builder, host) ?? new Installation(builder);
        host?.Properties[typeof(Installation)] = installation;
        installation.Add(host, configure);
        return installation;
    }

    /// <summary>The session that a source belongs to as it is built. A manager has one; each build of another builder has its own.</summary>
    public RootState SessionFor(OwnSource source)
    {
        if (Builder is IConfigurationRoot) return _session!;
        if (_session is null || _session.HasBuilt(source)) _session = NewSessionOfBuild();
        return _session;
    }

    /// <summary>The session of a host's configuration, even if none of the library's sources is left in it.</summary>
    public RootState SessionOf(IConfiguration configuration)
    {
        if (Builder is IConfigurationRoot) return _session!;
        var root = (IConfigurationRoot)configuration;
        return root.Providers.OfType<OwnProvider>().FirstOrDefault()?.Session ?? new RootState(this, _ => new RootChain(Builder, root));
    }

    private static Installation? Find(IConfigurationBuilder builder, HostParts? host)
    {
        if (builder.Sources.FirstOrDefault(source => source is OwnSource) is OwnSource own) return own.Installation;
        return host?.Properties.TryGetValue(typeof(Installation), out var known) == true ? (Installation)known! : null;
    }

    private void Add(HostParts? host, Func<LoadPlan, LoadPlan> configure)
    {
        var isFirst = !IsPresent;
        if (isFirst) StartAfresh(host);
        else if (host is not null && !HasServices) Facts = BuilderFacts.Of(Builder, host) with { StartedEmpty = Facts.StartedEmpty };
        _context ??= host?.Context;
        HasServices |= host is not null;

        var prefixed = Builder.Sources.LastOrDefault(source => BuilderReading.ReadablePrefixOf(source) is { Length: > 0 });
        Plan = configure(Plan).Complete(BuilderReading.ReadablePrefixOf(prefixed) ?? "");
        var cache = _session is not null && Builder is IConfigurationRoot ? _session.Feed.Cache : FirstCache.Emptied();
        var loader = new Loader(Plan, new LoadInputs(Describe(Plan), cache));
        loader.AnswerEarly();
        if (host is not null && CorrectEnvironment(host.Environment, loader.EnvironmentArgument))
            loader = new Loader(Plan, new LoadInputs(Describe(Plan), cache));

        if (Builder is not IConfigurationRoot && _context is null) SourceTaps.Install(Builder.Sources);
        if (isFirst) StockFileErrors.Install(this);
        AppendSources(LayersToShow(loader, cache), isFirst);
        if (Builder is IConfigurationRoot) _session!.AfterCall();
    }

    // After the app has cleared the sources, what an earlier call bound stays bound, and what it read is gone.
    private void StartAfresh(HostParts? host)
    {
        Plan = Plan.WithoutSources();
        Facts = BuilderFacts.Of(Builder, host);
        OwnLayers.Clear();
        if (Builder is not IConfigurationRoot manager) return;
        _session ??= new RootState(this, _ => new RootChain(Builder, manager));
        _session.Feed.Writes.AddEarlier(new RootChain(Builder, manager).List(), Facts.FirstSource, Builder);
    }

    private HostLayout Describe(LoadPlan plan) => BuilderReading.BeforeBuild(this, plan).Layout;

    // A host that read the same argument and has another environment was told so by the program.
    private bool CorrectEnvironment(IHostEnvironment environment, string? argument)
    {
        if (argument is null || argument == environment.EnvironmentName) return false;
        if (Describe(Plan).Arguments.Exists(source => source.StockGives(HostDefaults.EnvironmentKey, argument))) return false;
        environment.EnvironmentName = argument;
        Facts = Facts with { CorrectedEnvironment = argument };
        return true;
    }

    // Code that walks the providers takes the last to be the highest. So the app's layers that outrank one of ours are shown again above it.
    private List<LayerSource> LayersToShow(Loader loader, SourceCache cache)
    {
        var layers = new List<LayerSource>();
        foreach (var layer in loader.Sources)
        {
            if (IsAbsentFile(layer, cache)) continue;
            if (layers.Count == 0 && !NeedsProvider(layer)) continue;
            if (!layers.Exists(other => other.Id.Equals(layer.Id))) layers.Add(layer);
        }

        return layers;
    }

    private bool NeedsProvider(LayerSource layer) => IsReadByLibrary(layer) && !IsShown(layer);

    private bool IsShown(LayerSource layer) => Builder.Sources.Any(source => source is LayerProviderSource shown && shown.Layer.Id.Equals(layer.Id));

    // A manager reads a file as its source is added, and any other builder only as it builds.
    private bool IsAbsentFile(LayerSource source, SourceCache cache)
    {
        if (source.File is not { } request) return false;
        var isMissing = Builder is IConfigurationRoot ? cache.File(request.FullPath).IsMissing : !File.Exists(request.FullPath);
        return isMissing && request.IsOptional;
    }

    private bool IsReadByLibrary(LayerSource layer) => layer switch
    {
        { IsOwn: true } => true,
        VariablesSource => Plan.Variables is not null,
        ArgumentsSource => Plan.Bindings.Length > 0,
        _ => false,
    };

    private void AppendSources(List<LayerSource> layers, bool isFirst)
    {
        foreach (var layer in layers)
        {
            Builder.Add(new LayerProviderSource(this, layer));
            if (layer.IsOwn) OwnLayers.Add(layer.Id);
        }

        if (isFirst || layers.Count > 0) Builder.Add(new MergedProviderSource(this, isFromCall: true));
    }

    private RootState NewSessionOfBuild()
    {
        var sources = Builder.Sources.ToList();
        return new RootState(this, session => IsInHostsRoot(session, out var root)
            ? new RootChain(Builder, root)
            : new BuildChain(Builder, sources, session));
    }

    // An app may also build the configuration early for itself, and that root is not the host's.
    private bool IsInHostsRoot(RootState session, out IConfigurationRoot root)
    {
        root = (_context?.Configuration as IConfigurationRoot)!;
        return root is not null && root.Providers.OfType<OwnProvider>().Any(provider => provider.Session == session);
    }
}
