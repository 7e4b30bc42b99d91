using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>
/// The library's presence on one configuration builder, over all calls of <c>AddLayeredConfig</c>. It only ever appends sources:
/// inserting or removing one would make a <see cref="ConfigurationManager"/> load every other again.
/// </summary>
internal sealed class Installation
{
    private readonly IConfigurationBuilder _builder;
    private readonly RootBuilds _builds;

    public Installation(IConfigurationBuilder builder)
    {
        _builder = builder;
        Setup = new BuilderSetup(builder, Owner: this);
        _builds = new RootBuilds(() => Setup);
    }

    public BuilderSetup Setup { get; private set; }

    /// <inheritdoc cref="BuilderSetup.HasServices"/>
    public bool HasServices
    {
        get => Setup.HasServices;
        set => Setup = Setup with { HasServices = value };
    }

    /// <summary>After the app has cleared the sources, what an earlier call bound stays bound, and what it read is gone.</summary>
    public LoadPlan PlanToExtend => Setup.IsPresent ? Plan : Plan.WithoutSources();

    private LoadPlan Plan => Setup.Plan;

    private bool IsManager => _builder is IConfigurationRoot;

    /// <summary>The state of a host's configuration, even if none of the library's sources is left in it.</summary>
    public RootState RootOf(IConfiguration configuration) => _builds.RootOf((IConfigurationRoot)configuration);

    /// <inheritdoc cref="ReloadCoordinator.Wrapped"/>
    public List<ReloadCoordinator> WrappedCoordinators() =>
        _builds.Wrapped.ConvertAll(root => root.WithoutServices!).FindAll(coordinator => coordinator is not null);

    /// <summary>From above the later providers, the merged tree shows their values only once those have been validated.</summary>
    public void CoverLaterProviders(IConfiguration configuration)
    {
        if (Plan.Bindings.Length == 0 && !Plan.ChecksAllOptions) return;
        var isCovered = Setup.Own(_builder.Sources.LastOrDefault()) is { Layer: null };
        if (isCovered) return;

        var cover = new OwnSource(Setup, _builds.Build) { IsFromCall = false, AddedAfter = [.. _builder.Sources] };
        if (IsManager) Append([cover]);
        else if (Setup.IsPresent && Assumptions.ProviderListOf(configuration) is { } providers) AppendToBuiltRoot(cover, providers);
    }

    // An IHostBuilder has built its configuration by now. That root does not listen to the new provider, so a lower one speaks for it.
    private void AppendToBuiltRoot(OwnSource cover, List<IConfigurationProvider> providers)
    {
        if (providers.Count != _builder.Sources.Count || providers.FindLast(provider => provider is OwnProvider) is not OwnProvider heard) return;
        Append([cover]);
        var provider = cover.Build(_builder);
        provider.Load();
        providers.Add(provider);
        ChangeToken.OnChange(provider.GetReloadToken, heard.RaiseChanged);
    }

    /// <summary>From now on the library reports what is wrong in the stock files that the builder has.</summary>
    public void TakeOverFileErrors() => StockFileErrors.Install(_builder, () => Setup.IsPresent || _builds.Wrapped.Count > 0);

    /// <summary>One call of <c>AddLayeredConfig</c>, with the plan as it has extended it.</summary>
    public void Add(HostParts? host, LoadPlan plan)
    {
        host?.Properties[typeof(OwnSource)] = this;
        var isFirst = !Setup.IsPresent;
        if (isFirst) StartAfresh(host);
        else if (host is not null && !HasServices) Setup = Setup with { Facts = BuilderFacts.Of(_builder, host) with { StartedEmpty = Setup.Facts.StartedEmpty } };

        var prefixed = _builder.Sources.LastOrDefault(source => BuilderReading.ReadablePrefixOf(source) is { Length: > 0 });
        Setup = Setup with
        {
            Plan = plan.Complete(BuilderReading.ReadablePrefixOf(prefixed) ?? ""),
            Context = Setup.Context ?? host?.Context,
            HasServices = HasServices || host is not null,
        };
        var cache = _builds.OfManager?.Loader.Cache ?? Setup.FirstCache.Emptied();
        var invocation = ReadArguments(host, cache);

        // A manager's providers hold what was there when they were added.
        if (IsManager && ReadsProcessVariables()) cache.ProcessVariables();
        if (!IsManager) BuildChain.KeepStreams(_builder.Sources);
        if (!IsManager && Setup.Context is null) SourceDecorators.Install(_builder.Sources);
        if (isFirst) TakeOverFileErrors();
        AppendSources(LayersToShow(invocation, cache), isFirst);

        // A manager is always built, so a call on one with no host validates at once.
        _builds.OfManager?.Show(null);
        if (HasServices) _builds.OfManager?.Reads.BeginStart();
        else _builds.OfManager?.StartWithoutServices();
    }

    private void StartAfresh(HostParts? host)
    {
        Setup = Setup with { Facts = BuilderFacts.Of(_builder, host), OwnLayers = [] };
        if (_builder is not IConfigurationRoot manager || _builder.Sources is not [var first, ..] || !Assumptions.IsManagersFirstSource(first)) return;
        _builds.OfManager!.Loader.Writes.AddEarlier(manager.Providers.First());
    }

    private Invocation ReadArguments(HostParts? host, SourceCache cache)
    {
        var invocation = new Invocation(Plan, new LoadInputs(Describe(), cache));
        invocation.AnswerEarly();
        Setup = Setup with { WrappedCommand = invocation.Command, WrappedNamedCommand = invocation.NamedCommand, Plan = invocation.Recover() };
        var isCorrected = host is not null && CorrectEnvironment(host.Environment, invocation.EnvironmentArgument);
        return isCorrected ? new Invocation(Plan, new LoadInputs(Describe(), cache)) : invocation;
    }

    private HostLayout Describe() => BuilderReading.BeforeBuild(Setup, NewTop([.. _builder.Sources]));

    private OwnSource NewTop(IConfigurationSource[] addedAfter) => new(Setup, _builds.Build) { AddedAfter = addedAfter };

    // A host that read the same argument and has another environment was told so by the program.
    private bool CorrectEnvironment(IHostEnvironment environment, string? argument)
    {
        if (argument is null || argument == environment.EnvironmentName) return false;
        if (Describe().Arguments.Exists(source => source.StockGives(HostDefaults.EnvironmentKey, argument))) return false;
        environment.EnvironmentName = argument;
        Setup = Setup with { Facts = Setup.Facts with { CorrectedEnvironment = argument } };
        return true;
    }

    private bool ReadsProcessVariables()
    {
        if (Plan.Variables is not null) return false;
        return Plan.Prefixes.Length > 0 || Plan.ReadsUnprefixed || Plan.NamesVariables || Plan.Expands || Setup.Facts.StartedEmpty;
    }

    // Code that walks the providers takes the last to be the highest. So the app's layers that outrank one of ours are shown again above it.
    private List<LayerSource> LayersToShow(Invocation invocation, SourceCache cache)
    {
        var layers = new List<LayerSource>();
        foreach (var layer in invocation.Sources)
        {
            if (IsAbsentFile(layer, cache)) continue;
            if (layers.Count == 0 && !NeedsProvider(layer)) continue;
            if (!layers.Exists(other => other.Id.Equals(layer.Id))) layers.Add(layer);
        }

        return layers;
    }

    private bool NeedsProvider(LayerSource layer) => IsReadByLibrary(layer) && !IsShown(layer);

    private bool IsShown(LayerSource layer) => _builder.Sources.Any(source => Setup.Own(source)?.Layer?.Id.Equals(layer.Id) == true);

    // A manager reads a file as its source is added, and any other builder only as it builds.
    private bool IsAbsentFile(LayerSource source, SourceCache cache)
    {
        if (source.File is not { } request) return false;
        var isMissing = IsManager ? cache.File(request.FullPath).IsMissing : !File.Exists(request.FullPath);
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
        Setup = Setup with { OwnLayers = [.. Setup.OwnLayers, .. layers.FindAll(layer => layer.IsOwn).ConvertAll(layer => layer.Id)] };
        var sources = layers.ConvertAll(layer => new OwnSource(Setup, _builds.Build) { Layer = layer });
        if (isFirst || sources.Count > 0) sources.Add(NewTop([.. _builder.Sources, .. sources]));
        Append(sources);
    }

    private void Append(List<OwnSource> sources)
    {
        foreach (var source in sources) _builder.Add(source);
        _builds.Remember();
    }
}
