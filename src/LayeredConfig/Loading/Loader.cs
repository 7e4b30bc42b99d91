using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>One load: plan, then layers, then tree. A program with no host, a host's start and a reload all go through it.</summary>
internal sealed class Loader
{
    /// <summary>Set by a build with <c>CheckConfigOnBuild</c>, to the folder where it expects the result.</summary>
    public const string BuildCheckVariable = "LAYEREDCONFIG_BUILD_CHECK";

    private readonly Report _report = new();
    private readonly List<LoadedLayer> _layers = [];
    private readonly LoadPlan _plan;
    private readonly LoadPlan _toRead;
    private readonly LoadInputs _inputs;
    private readonly FileStore _files;
    private readonly SourceOrder _order;
    private readonly VariableLayers _variables;
    private readonly List<CommandLine> _commandLines;

    /// <summary>Reads only the arguments, because they name files and the environment, and may ask only for help.</summary>
    public Loader(LoadPlan plan, LoadInputs inputs)
    {
        _plan = plan;
        _toRead = inputs.Host.KeepsOwnLayers ? plan : plan.WithoutSources();
        _inputs = inputs;
        _files = new FileStore(inputs.Cache, inputs.NameOf);
        _order = new SourceOrder(_toRead, inputs.Host, _files, _report);
        _variables = new VariableLayers(_toRead, inputs, _files, NewResolver, _report);
        _commandLines = CommandLine.SourcesOf(_toRead, inputs.Host).ConvertAll(source => ReadCommandLine(source, lower: null));
    }

    /// <summary>What <c>--environment</c> said.</summary>
    public string? EnvironmentArgument => _commandLines.FindLast(line => line.EnvironmentName is not null)?.EnvironmentName;

    /// <summary>Lowest first.</summary>
    public IEnumerable<LayerSource> Sources => _order.List(_commandLines, Siblings);

    public BuiltInCommand? Command => GivenCommand ?? (_plan.Schema.Commands is { } commands ? LackOfCommand(commands) : null);

    /// <inheritdoc cref="FlagLookup.NamedCommand"/>
    public Flag? NamedCommand => _commandLines.FindLast(line => line.NamedCommand is not null)?.NamedCommand ?? _inputs.Host.WrappedNamedCommand;

    private BuiltInCommand? GivenCommand => _commandLines.Find(line => line.Command is not null)?.Command ?? _inputs.Host.WrappedCommand;

    private Siblings Siblings => field ??= new(_plan.IsLiteral ? null : EnvironmentName(), _plan.UsesProfiles ? Profiles() : null);

    /// <summary>Answers <c>--help</c> and the like, if the program allows that.</summary>
    public void AnswerEarly()
    {
        var isAskedByBuild = !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(BuildCheckVariable));
        if (isAskedByBuild || Command is { ChecksFiles: true }) _plan.CheckFiles!(_plan, _inputs.Host);
        if (Command is not { } command) return;

        // A mistake in the arguments is more likely to be why they name no command.
        var yieldsToReport = command.Flag == BuiltInFlag.NoCommand && _commandLines.Exists(line => line.Report.HasErrors);
        if (!yieldsToReport) _plan.Terminal?.AnswerEarly(_plan, command);
    }

    /// <summary>Sets an unreadable writable file aside, if the program has asked for that. The result is the plan to load by.</summary>
    public LoadPlan Recover() => _plan.Recovers && _order.Writable is { } file ? UnreadableFile.SetAside(_plan, file, mayMove: Command is null) : _plan;

    /// <summary>Never throws for bad input: the problems are in the result's report.</summary>
    public MergedConfig Load()
    {
        try
        {
            return ReadAndMerge();
        }
        catch (OutOfMemoryException)
        {
            _layers.Clear();
            _report.Add(Problem.OutOfMemory());
            _report.IsIncomplete = true;
            return new MergedConfig(_plan, _inputs, Merge(_report, outside: null), _layers, _files, _report, Command);
        }
    }

    private MergedConfig ReadAndMerge()
    {
        foreach (var source in Sources)
        {
            foreach (var layer in _inputs.IsFileCheck ? ReadForCheck(source) : Read(source)) _layers.Add(new LoadedLayer(source, layer));
            if (source.Changes is { } changes && !_inputs.IsFileCheck) _layers.Add(new LoadedLayer(source, changes));
        }

        if (_inputs.Host.KeepsOwnLayers) Siblings.ReportProfilesWithNoFile(_report);
        var outside = _plan.Expands && !_inputs.IsFileCheck
            ? new OutsideValues(_variables.All, _files, _inputs.Cache) { Resolvers = _plan.Resolvers, WatchesFiles = _plan.Reloads }
            : null;
        var passedOver = _plan.Recovers && !_inputs.IsFileCheck ? PassOverMistakes(outside) : PassedOver.Nothing;
        var merged = new MergedConfig(_plan, _inputs, Merge(_report, outside), _layers, _files, _report, Command)
        {
            Outside = outside,
            WritableFile = _order.Writable,
            PassedOver = passedOver,
        };
        if (_inputs.Host.Sources.Count > 0 && !_inputs.IsFileCheck) new StockDifferences(merged).Warn();
        return merged;
    }

    private PassedOver PassOverMistakes(OutsideValues? outside)
    {
        if (_plan.Recovery is { } warning) _report.Add(warning);
        var position = _layers.FindIndex(loaded => loaded.Source.File?.FullPath == _order.Writable?.FullPath);
        if (_order.Writable is not { } file || position < 0) return PassedOver.Nothing;
        var found = PassedOver.Find(_layers[position].Layer, _files.TextOf(file.FullPath)!, LoadWith, _report, out var rest);
        _layers[position] = _layers[position] with { Layer = rest };
        return found;

        MergedConfig LoadWith(Layer layer, Report report)
        {
            _layers[position] = _layers[position] with { Layer = layer };
            return new MergedConfig(_plan, _inputs, Merge(report, outside), _layers, _files, report, Command);
        }
    }

    private bool IsSkipped(FileRequest request) =>
        _plan.SkipsUnreadableFile && request.FullPath == _order.Writable?.FullPath && UnreadableFile.WhyUnreadable(request, _files) is not null;

    private List<string> Profiles()
    {
        var given = _commandLines.SelectMany(line => line.Profiles).ToList();
        if (given.Count == 0 && _variables.Profiles() is { } variable) given.Add(variable.Value);
        return [.. given.SelectMany(list => list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))];
    }

    private string EnvironmentName()
    {
        var named = _inputs.Host.EnvironmentName ?? EnvironmentArgument;
        return named ?? _variables.EnvironmentName() ?? "Production";
    }

    private CommandLine ReadCommandLine(ArgumentsSource source, ConfigTree? lower) =>
        CommandLine.Read(source, _plan, _inputs.Host.IsHost, _files, _order.Locate, lower);

    private BuiltInCommand? LackOfCommand(CommandSet commands)
    {
        var needsFurtherCommand = commands.Under(commands.WithDefaults(NamedCommand)).Length > 0;
        if (!needsFurtherCommand || _plan.Terminal is null) return null;
        return new BuiltInCommand(BuiltInFlag.NoCommand, null) { NamedCommand = commands.WithDefaults(NamedCommand) };
    }

    private ConfigTree Merge(Report report, OutsideValues? outside)
    {
        var tree = Merger.Merge(_layers.ConvertAll(loaded => loaded.Layer), new MergeContext(_plan.Schema, report, new InlineValues()), outside);
        if (_plan.Schema.Commands?.WithDefaults(NamedCommand) is { } chosen && GivenCommand?.ConfigWords is null) tree.Choose(chosen);
        return tree;
    }

    private ConfigTree MergeSoFar() => Merge(new Report(), outside: null);

    private KeyResolver NewResolver() => new(_plan.Schema, () => new TreeView(MergeSoFar()).Values.Keys);

    private IEnumerable<Layer> Read(LayerSource source) => source switch
    {
        FileSource file => ReadFile(file),
        TextSource text => ReadText(text),
        SecretsSource secrets => [new SecretsFolder(_plan.Schema, _files, NewResolver(), _report).Read(secrets.Folder)],
        EnvFileSource file => _variables.Read(file),
        VariablesSource variables => _variables.Read(variables),
        ArgumentsSource arguments => [ReadArguments(arguments)],
        _ => [ReadProvider((ProviderSource)source)],
    };

    private IEnumerable<Layer> ReadForCheck(LayerSource source)
    {
        if (source is not (FileSource or TextSource or SecretsSource)) return [];
        return _plan.Expands ? Read(source).Select(Expander.WithReferencesUnjudged) : Read(source);
    }

    private Layer[] ReadFile(FileSource file)
    {
        var problems = file.AfterHandledError is null ? _report : new Report();
        var request = file.Request with { IsWatched = file.Request.IsWatched || _plan.Reloads };
        if (IsSkipped(request)) return [];
        Layer[] layers = _files.Read(request, problems) is { } text && !file.IsOutOfDate ? [Parse(text, request, problems)] : [];
        if (file.AfterHandledError is null) return layers;
        if (problems.HasErrors) return [file.AfterHandledError];
        _report.Absorb(problems);
        return layers;
    }

    // The file counts only once its provider has failed to read it.
    private Layer ReadProvider(ProviderSource provider)
    {
        if (provider.StockFile is not { } request) return provider.Layer;
        var hasNoKeys = provider.Layer.Entries.Count == 0;
        var text = _files.Read(request, hasNoKeys ? _report : new Report());
        return hasNoKeys && text is not null && StockReading.Of(text.Text, request.Format) is null ? Parse(text, request, _report) : provider.Layer;
    }

    private Layer[] ReadText(TextSource source)
    {
        var planned = source.Planned;
        var text = new SourceText(source.Name, planned.Value.TrimEnd('\x1A'), SourceKind.NamedFile)
        {
            HasLines = true,
            Directory = source.Folder,
            Order = _files.NextOrder(),
        };
        if (text.Text.Length > Limits.FileBytes)
        {
            _report.Add(Problem.FileTooLarge(source.Name));
            return [];
        }

        var request = new FileRequest(source.Name, "", text.Kind) { Format = planned.Format, IsWatched = _plan.Reloads };
        return [Parse(text, request, _report)];
    }

    private Layer ReadArguments(ArgumentsSource source)
    {
        var commandLine = _commandLines.Find(line => ReferenceEquals(line.Source, source))!;
        if (commandLine.DependsOnLowerLayers) commandLine = ReadCommandLine(source, MergeSoFar());
        _report.Absorb(commandLine.Report);
        return commandLine.Layer;
    }

    private Layer Parse(SourceText text, FileRequest request, Report report)
    {
        var format = request.Format ?? DetectedFormat.Default;
        if (format is DetectedFormat detected) format = detected with { Added = _plan.Formats };
        return format.Read(text, request, _files, report);
    }
}
