using LayeredConfig.Formats;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;

namespace LayeredConfig.Hosting;

/// <summary>A builder's list of sources, read once: which of them the library reads by its own rules, and the level of each.</summary>
internal sealed class BuilderReading
{
    private readonly List<BuiltSource> _built;
    private readonly IConfigurationBuilder _builder;
    private readonly BuilderFacts _facts;
    private readonly ProviderLayers _layers;
    private readonly BuilderArguments _arguments;

    // The list as it was when AddLayeredConfig was first called; null if the app has removed the source that says so.
    private readonly IConfigurationSource[]? _atCall;

    // For each source that stands before the call, its file if it is a stock one.
    private readonly List<FileRequest?> _earlierFiles;

    // The sources before this index are the host's own settings, or were inserted among them.
    private readonly int _lowestEnd;
    private bool _hasEarlierProvider;

    public BuilderReading(BuilderSetup setup, ProviderValues providers, SourceCache cache)
    {
        _built = providers.Sources;
        _builder = setup.Builder;
        _facts = setup.Facts;
        _layers = new ProviderLayers(setup.Plan, providers, cache);
        var call = _built.FindIndex(each => each.Own is { IsFromCall: true, Layer: null });
        _atCall = call < 0 ? null : _built[call].Own!.AddedAfter;
        if (call < 0) call = _built.FindIndex(each => each.Own is { IsFromCall: true });
        _earlierFiles = _built.GetRange(0, Math.Max(call, 0)).ConvertAll(each => StockFiles.RequestFor(each.Source, setup.Builder));
        _arguments = new BuilderArguments(_built, _earlierFiles.Count, setup.Plan.Args);
        _lowestEnd = FindLowestEnd();
        Layout = new HostLayout
        {
            IsHost = _facts.IsHost,
            LoadsAtOnce = setup.Builder is IConfigurationRoot,
            ContentRoot = _facts.ContentRoot,
            EnvironmentName = _facts.CorrectedEnvironment ?? _facts.EnvironmentName,
            LacksEnvironmentFile = _earlierFiles.Exists(IsForWrongEnvironment),
            GetsDefaultLayers = _facts.StartedEmpty && call >= 0,
            KeepsOwnLayers = call >= 0,
            RemovedLayers = [.. Array.FindAll(setup.OwnLayers, id => !IsShown(id))],
            WrappedCommand = setup.WrappedCommand,
            WrappedNamedCommand = setup.WrappedNamedCommand,
            Sources = DescribeAll(),
        };
    }

    public HostLayout Layout { get; }

    /// <summary>The list as it will be once <paramref name="top"/> has been added, with no provider asked for its values.</summary>
    public static HostLayout BeforeBuild(BuilderSetup setup, OwnSource top)
    {
        List<IConfigurationSource> sources = [.. setup.Builder.Sources, top];
        var built = sources.ConvertAll(source => new BuiltSource(source, null) { Own = setup.Own(source) });
        return new BuilderReading(setup, new ProviderValues(built, []), setup.FirstCache).Layout;
    }

    /// <summary>The prefix of a source whose variables the library reads by its own rules; null for any other source.</summary>
    public static string? ReadablePrefixOf(IConfigurationSource? source)
    {
        if (source is not EnvironmentVariablesConfigurationSource variables || BuilderFacts.IsHostVariables(source)) return null;
        if (variables.Prefix is not { Length: > 0 } prefix) return "";

        // The library's prefixes end at a separator.
        if (char.IsLetterOrDigit(prefix[^1]) || prefix.Contains(':')) return null;
        return prefix;
    }

    private bool IsShown(object layerId) => _built.Exists(each => each.Own?.Layer?.Id.Equals(layerId) == true);

    private bool IsBeforeCall(int position) => position < _earlierFiles.Count;

    // The app put it beneath the library's sources after the call.
    private bool IsInserted(int position)
    {
        if (_atCall is null || !IsBeforeCall(position) || _built[position].Source is not { } source) return false;
        return Array.IndexOf(_atCall, source) < 0;
    }

    private bool IsDefaultFile(FileRequest? file) => file is not null && _facts.IsDefaultFile(file.Name);

    private bool IsForWrongEnvironment(FileRequest? file) => file is not null && _facts.IsForWrongEnvironment(file.Name);

    private int FindLowestEnd()
    {
        var earlier = _built.GetRange(0, _earlierFiles.Count);
        var buildersOwn = earlier.FindIndex(each => each.Source?.Equals(_facts.FirstSource) == true);
        var firstDefaultFile = _earlierFiles.FindIndex(buildersOwn + 1, IsDefaultFile);
        if (firstDefaultFile >= 0) return firstDefaultFile;
        if (!_facts.IsHost) return buildersOwn + 1;
        var hostVariables = earlier.FindIndex(each => each.Source is EnvironmentVariablesConfigurationSource { Prefix: Assumptions.HostPrefix });
        return Math.Max(buildersOwn, hostVariables) + 1;
    }

    private List<LayerSource> DescribeAll()
    {
        var layers = new List<LayerSource>();
        for (var position = 0; position < _built.Count; position++)
        {
            if (_built[position].Own is not null || Describe(position) is not { } layer) continue;
            layers.Add(layer with
            {
                Position = position,
                Name = _built[position].Provider?.ToString() ?? layer.Name,
                Level = LevelByPlace(position, layer) ?? layer.Level,
                IsInserted = IsInserted(position),
            });
        }

        if (_layers.OfWrites() is { } writes) layers.Add(writes);
        return layers;
    }

    private Precedence? LevelByPlace(int position, LayerSource layer)
    {
        if (IsAmongDefaultFiles(position, layer)) return Precedence.AmongDefaultFiles;
        return KeepsPlaceAboveVariables(position, layer) ? Precedence.AboveVariables : null;
    }

    // The host's own files stand before its variables. One that is added again after those has no such claim.
    private bool IsAmongDefaultFiles(int position, LayerSource layer)
    {
        if (!_facts.IsHost || layer.Level is not (Precedence.ProgramFiles or Precedence.EarlierProviders)) return false;
        var variables = _built.FindIndex(_lowestEnd, each => ReadablePrefixOf(each.Source) is not null);
        return position < variables && _earlierFiles.Take(variables).Skip(position).Any(IsDefaultFile);
    }

    // Whoever inserts a source after the variables means it to beat them. It stays beneath the command line.
    private bool KeepsPlaceAboveVariables(int position, LayerSource layer)
    {
        if (!IsInserted(position) || layer is VariablesSource or ArgumentsSource) return false;
        var lastVariables = _built.FindLastIndex(_earlierFiles.Count - 1, each => ReadablePrefixOf(each.Source) is not null);
        return lastVariables >= 0 && position > lastVariables && position >= _lowestEnd;
    }

    // Null for a source that is read at another position, or not at all.
    private LayerSource? Describe(int position)
    {
        // A host has its arguments in the list twice, so what stands before its files was meant to be low. Elsewhere the kind decides.
        var isAmongHostSettings = _facts.IsHost && position < _lowestEnd;
        var keepsPlace = isAmongHostSettings || !IsBeforeCall(position);
        var built = _built[position];
        if (_arguments.At(position) is { } read)
        {
            var level = keepsPlace ? LevelAt(position, Precedence.Arguments) : Precedence.Arguments;
            var arguments = _layers.WithChanges(read with { Level = level }, built.Capture);
            return arguments.Position == position ? arguments : OnlyChangesOf(arguments, built);
        }

        var isSecret = _layers.IsMarkedSecret(built.Provider);
        if (IsBeforeCall(position) && _earlierFiles[position] is { } file) return DescribeFile(file with { IsSecret = file.IsSecret || isSecret }, position);
        if (!keepsPlace && !isSecret && ReadablePrefixOf(built.Source) is { } prefix)
            return new VariablesSource(prefix) { Level = Precedence.Variables, Captured = _layers.VariablesIn(built.Capture, prefix) };
        return DescribeOther(position);
    }

    // Of a source that is read at a later position, this one still gives what code has set on its provider.
    private static ProviderSource? OnlyChangesOf(LayerSource source, BuiltSource built) =>
        source.Changes is { Entries.Count: > 0 } changes ? new ProviderSource(built.Provider!, "Provider", changes) { Level = source.Level } : null;

    private LayerSource? DescribeFile(FileRequest file, int position)
    {
        // Apps often add appsettings.json a second time.
        var isAddedAgain = _earlierFiles.FindLastIndex(later => FilePaths.AreSame(later?.FullPath, file.FullPath)) > position;
        if (IsForWrongEnvironment(file)) return null;
        var source = _layers.WithChanges(new FileSource(file) { Level = LevelOfFile(file, position) }, _built[position]);
        return isAddedAgain && IsDefaultFile(file) ? OnlyChangesOf(source, _built[position]) : source;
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
        var built = _built[position];
        var level = LevelAt(position, built.Source switch
        {
            CommandLineConfigurationSource => Precedence.Arguments,
            EnvironmentVariablesConfigurationSource => Precedence.Variables,
            _ => Precedence.EarlierProviders,
        });

        // A web host ends its list with a chained source of its own.
        _hasEarlierProvider |= level == Precedence.EarlierProviders && SourceDecorators.OriginalOf(built.Source) is not ChainedConfigurationSource;
        var layer = _layers.Of(built.Capture, value => IsReadElsewhere(value, position));
        return new ProviderSource((object?)built.Source ?? built.Provider!, "Provider", layer) { Level = level, StockFile = LaterFileAt(position) };
    }

    // Its provider's first reading stands, unless that gave nothing.
    private FileRequest? LaterFileAt(int position)
    {
        if (IsBeforeCall(position) || _built[position] is not { Capture: { } capture } built) return null;
        return StockFiles.RequestFor(built.Source, _builder) is { HasErrorHandler: false } file ? file with { IsAlreadyRead = !built.HasReloaded && capture.Values.Count > 0 } : null;
    }

    // A provider may only pass on the arguments, or what the library's own providers told it.
    private bool IsReadElsewhere(CapturedValue value, int position)
    {
        if (IsBeforeCall(position) && _arguments.IsStockReading(value)) return true;
        return _built[position].PassesOn(value.Key);
    }

    private Precedence LevelAt(int position, Precedence usual)
    {
        if (!IsBeforeCall(position)) return Precedence.LaterProviders;
        return position < _lowestEnd ? Precedence.Lowest : usual;
    }
}
