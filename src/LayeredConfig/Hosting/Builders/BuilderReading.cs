using LayeredConfig.Formats;
using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;

namespace LayeredConfig.Hosting;

/// <summary>
/// A builder's list of sources, read once: which of them the library reads by its own rules, what the others hold, and the level of each.
/// </summary>
internal sealed class BuilderReading
{
    private readonly List<BuiltSource> _built;
    private readonly BuilderFacts _facts;
    private readonly LoadPlan _plan;
    private readonly ProviderLayers _layers;
    private readonly BuilderArguments _arguments;

    // For each source that was added before the call, its file if it is a stock one.
    private readonly List<FileRequest?> _earlierFiles;

    // The sources before this index are the host's own settings, or were inserted among them.
    private readonly int _lowestEnd;
    private bool _hasEarlierProvider;

    public BuilderReading(Installation installation, LoadPlan plan, List<BuiltSource> built, List<IndexerWrite> writes)
    {
        _built = built;
        _facts = installation.Facts;
        _plan = plan;
        _layers = new ProviderLayers(plan, writes);
        var call = built.FindIndex(each => each.Source is OwnSource { IsFromCall: true });
        _earlierFiles = built.GetRange(0, Math.Max(call, 0)).ConvertAll(each => StockFiles.RequestFor(each.Source, installation.Builder));
        _arguments = new BuilderArguments(built, _earlierFiles.Count, plan.Args);
        _lowestEnd = FindLowestEnd();
        Layout = new HostLayout
        {
            IsHost = _facts.IsHost,
            ContentRoot = _facts.ContentRoot,
            EnvironmentName = _facts.CorrectedEnvironment ?? _facts.EnvironmentName,
            LacksEnvironmentFile = _earlierFiles.Exists(IsForWrongEnvironment),
            GetsDefaultLayers = _facts.StartedEmpty && call >= 0,
            KeepsOwnLayers = call >= 0,
            RemovedLayers = installation.OwnLayers.FindAll(id => !IsShown(id)),
            Sources = DescribeAll(),
        };
    }

    public HostLayout Layout { get; }

    /// <summary>What each provider held that the library does not read itself.</summary>
    public List<ProviderCapture> Captures { get; } = [];

    /// <summary>The list as it will be once the call has added its sources, with no provider asked for its values.</summary>
    public static BuilderReading BeforeBuild(Installation installation, LoadPlan plan)
    {
        List<IConfigurationSource> sources = [.. installation.Builder.Sources, new MergedProviderSource(installation, isFromCall: true)];
        return new BuilderReading(installation, plan, sources.ConvertAll(source => new BuiltSource(source, null)), []);
    }

    /// <summary>The prefix of a source whose variables the library reads itself; null for any other source.</summary>
    public static string? ReadablePrefixOf(IConfigurationSource? source)
    {
        if (source is not EnvironmentVariablesConfigurationSource variables || BuilderFacts.IsHostVariables(source)) return null;
        if (variables.Prefix is not { Length: > 0 } prefix) return "";

        // The library's prefixes end at a separator.
        if (char.IsLetterOrDigit(prefix[^1]) || prefix.Contains(':')) return null;
        return prefix;
    }

    public bool SameAs(BuilderReading earlier)
    {
        if (!ReferenceEquals(_plan, earlier._plan) || !_layers.WrittenKeys.SetEquals(earlier._layers.WrittenKeys)) return false;
        if (_built.Count != earlier._built.Count || Captures.Count != earlier.Captures.Count) return false;
        for (var i = 0; i < _built.Count; i++)
        {
            if (_built[i].Provider != earlier._built[i].Provider) return false;
        }

        for (var i = 0; i < Captures.Count; i++)
        {
            if (!Captures[i].SameAs(earlier.Captures[i], _layers.WrittenKeys)) return false;
        }

        return true;
    }

    private bool IsShown(object layerId) => _built.Exists(each => each.Source is LayerProviderSource shown && shown.Layer.Id.Equals(layerId));

    private bool IsBeforeCall(int position) => position < _earlierFiles.Count;

    private bool IsDefaultFile(FileRequest? file) => file is not null && _facts.IsDefaultFile(file.Name);

    private bool IsForWrongEnvironment(FileRequest? file) => file is not null && _facts.IsForWrongEnvironment(file.Name);

    private int FindLowestEnd()
    {
        var earlier = _built.GetRange(0, _earlierFiles.Count);
        var buildersOwn = earlier.FindIndex(each => each.Source?.Equals(_facts.FirstSource) == true);
        var firstDefaultFile = _earlierFiles.FindIndex(buildersOwn + 1, IsDefaultFile);
        if (firstDefaultFile >= 0) return firstDefaultFile;
        if (!_facts.IsHost) return buildersOwn + 1;
        var hostVariables = earlier.FindIndex(each => each.Source is EnvironmentVariablesConfigurationSource { Prefix: "DOTNET_" });
        return Math.Max(buildersOwn, hostVariables) + 1;
    }

    private List<LayerSource> DescribeAll()
    {
        var layers = new List<LayerSource>();
        for (var position = 0; position < _built.Count; position++)
        {
            var (source, provider) = _built[position];
            if (source is OwnSource || Describe(position) is not { } layer) continue;
            layers.Add(layer with { Position = position, Name = provider?.ToString() ?? layer.Name });
        }

        if (_layers.WrittenKeys.Count > 0) layers.Add(_layers.OfWrites());
        return layers;
    }

    // Null for a source that is read at another position, or not at all.
    private LayerSource? Describe(int position)
    {
        // A host has its arguments in the list twice, so what stands before its files was meant to be low. Elsewhere the kind decides.
        var isAmongHostSettings = _facts.IsHost && position < _lowestEnd;
        var keepsPlace = isAmongHostSettings || !IsBeforeCall(position);
        if (_arguments.IsRead(position))
        {
            var level = keepsPlace ? LevelAt(position, Precedence.Arguments) : Precedence.Arguments;
            return _arguments.At(position) is { } arguments ? arguments with { Level = level } : null;
        }

        if (IsBeforeCall(position) && _earlierFiles[position] is { } file) return DescribeFile(file, position);
        if (!keepsPlace && ReadablePrefixOf(_built[position].Source) is { } prefix)
            return new VariablesSource(prefix) { Level = Precedence.Variables };
        return DescribeOther(position);
    }

    private FileSource? DescribeFile(FileRequest file, int position)
    {
        // Apps often add appsettings.json a second time.
        var isAddedAgain = _earlierFiles.FindLastIndex(later => FilePaths.AreSame(later?.FullPath, file.FullPath)) > position;
        if (isAddedAgain && IsDefaultFile(file)) return null;
        if (IsForWrongEnvironment(file)) return null;

        var source = new FileSource(file) { Level = LevelOfFile(file, position) };
        if (!file.HasErrorHandler || _built[position].Provider is not { } provider) return source;
        return source with { AfterHandledError = Read(provider, position) };
    }

    // Stock INI sources are the program's first files, unless that would move one beneath a provider that it was added after.
    private Precedence LevelOfFile(FileRequest file, int position)
    {
        if (position < _lowestEnd) return Precedence.Lowest;
        if (IsDefaultFile(file)) return Precedence.DefaultFiles;
        if (file.Format is IniFormat && !_hasEarlierProvider) return Precedence.ProgramFiles;
        _hasEarlierProvider |= !file.IsSecret;
        return Precedence.EarlierProviders;
    }

    private ProviderSource DescribeOther(int position)
    {
        var (source, provider) = _built[position];
        var level = LevelAt(position, source switch
        {
            CommandLineConfigurationSource => Precedence.Arguments,
            EnvironmentVariablesConfigurationSource => Precedence.Variables,
            _ => Precedence.EarlierProviders,
        });

        // A web host ends its list with a chained source of its own.
        _hasEarlierProvider |= level == Precedence.EarlierProviders && SourceTaps.OriginalOf(source) is not ChainedConfigurationSource;
        var layer = provider is null ? new Layer(LayerRules.Flat, []) : Read(provider, position);
        return new ProviderSource((object?)source ?? provider!, "Provider", layer) { Level = level };
    }

    private Precedence LevelAt(int position, Precedence usual)
    {
        if (!IsBeforeCall(position)) return Precedence.LaterProviders;
        return position < _lowestEnd ? Precedence.Lowest : usual;
    }

    private Layer Read(IConfigurationProvider provider, int position)
    {
        var capture = new ProviderCapture(provider);
        Captures.Add(capture);
        return _layers.Of(capture, value => IsBeforeCall(position) && _arguments.IsStockReading(value));
    }
}
