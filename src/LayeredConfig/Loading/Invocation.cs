using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>
/// The first stage of a load. It reads only the arguments, because they name files and the environment, and may ask only for help.
/// From those it lists the sources.
/// </summary>
internal sealed class Invocation
{
    /// <summary>Set by a build with <c>CheckConfigOnBuild</c>, to the folder where it expects the result.</summary>
    public const string BuildCheckVariable = "LAYEREDCONFIG_BUILD_CHECK";

    private readonly SourceOrder _order;
    private readonly List<CommandLine> _commandLines;

    public Invocation(LoadPlan plan, LoadInputs inputs)
    {
        (Plan, Inputs) = (plan, inputs);
        var toRead = inputs.Host.KeepsOwnLayers ? plan : plan.WithoutSources();
        Files = new FileStore(inputs.Cache, inputs.NameOf);
        Variables = new VariableLayers(toRead, inputs, Files, Report);
        _order = new SourceOrder(toRead, inputs.Host, Files, Report);
        _commandLines = CommandLine.SourcesOf(toRead, inputs.Host).ConvertAll(source => ReadCommandLine(source, lower: null));
    }

    public LoadPlan Plan { get; }

    public LoadInputs Inputs { get; }

    public FileStore Files { get; }

    public VariableLayers Variables { get; }

    /// <summary>Where the problems of every stage go.</summary>
    public Report Report { get; } = new();

    public FileRequest? WritableFile => _order.SavedTo;

    /// <summary>What <c>--environment</c> said.</summary>
    public string? EnvironmentArgument => _commandLines.FindLast(line => line.Given.EnvironmentName is not null)?.Given.EnvironmentName;

    /// <summary>Lowest first.</summary>
    public IEnumerable<LayerSource> Sources => _order.List(_commandLines, OverlayFiles);

    public BuiltInCommand? Command => GivenCommand ?? (Plan.Schema.Commands is { } commands ? LackOfCommand(commands) : null);

    /// <inheritdoc cref="FlagLookup.NamedCommand"/>
    public MemberPath? NamedCommand => _commandLines.FindLast(line => line.Given.NamedCommand is not null)?.Given.NamedCommand ?? Inputs.Host.WrappedNamedCommand;

    /// <summary>The program's command whose options are to be made; null if there is none, or <c>config</c> was asked for.</summary>
    public MemberPath? ChosenCommand => GivenCommand?.ConfigWords is null ? Plan.Schema.Commands?.WithDefaults(NamedCommand) : null;

    public OverlayFiles OverlayFiles => field ??= new(Plan.IsLiteral ? null : EnvironmentName(), Plan.UsesProfiles ? Profiles() : null);

    private BuiltInCommand? GivenCommand => _commandLines.Find(line => line.Given.Command is not null)?.Given.Command ?? Inputs.Host.WrappedCommand;

    /// <summary>Answers <c>--help</c> and the like, if the program allows that.</summary>
    public void AnswerEarly()
    {
        var isAskedByBuild = !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(BuildCheckVariable));
        if (isAskedByBuild || Command is { ChecksFiles: true }) Plan.CheckFiles!(Plan, Inputs.Host);
        if (Command is not { } command) return;

        // A mistake in the arguments is more likely to be why they name no command.
        var yieldsToReport = command.Flag == BuiltInFlag.NoCommand && _commandLines.Exists(line => line.Report.HasErrors);
        if (!yieldsToReport) Plan.Terminal?.AnswerEarly(Plan, command);
    }

    /// <summary>Sets an unreadable writable file aside, if the program has asked for that. The result is the plan to load by.</summary>
    public LoadPlan Recover() => Plan.Recovers && _order.Writable is { } file ? UnreadableFile.SetAside(Plan, file, mayMove: Command is null) : Plan;

    /// <summary>What some arguments say, read again if that depends on the layers beneath them.</summary>
    public CommandLine CommandLineOf(ArgumentsSource source, Func<ConfigTree> lower)
    {
        var commandLine = _commandLines.Find(line => ReferenceEquals(line.Source, source))!;
        return commandLine.DependsOnLowerLayers ? ReadCommandLine(source, lower()) : commandLine;
    }

    private List<string> Profiles()
    {
        var given = _commandLines.SelectMany(line => line.Given.Profiles).ToList();
        if (given.Count == 0 && Variables.Profiles() is { } variable) given.Add(variable.Value);
        return [.. given.SelectMany(list => list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))];
    }

    private string EnvironmentName()
    {
        var named = Inputs.Host.EnvironmentName ?? EnvironmentArgument;
        return named ?? Variables.EnvironmentName() ?? "Production";
    }

    private CommandLine ReadCommandLine(ArgumentsSource source, ConfigTree? lower) =>
        CommandLine.Read(source, Plan, Inputs.Host.IsHost, Files, _order.Locate, lower);

    private BuiltInCommand? LackOfCommand(CommandSet commands)
    {
        var needsFurtherCommand = commands.Under(commands.WithDefaults(NamedCommand)).Length > 0;
        if (!needsFurtherCommand || Plan.Terminal is null) return null;
        return new BuiltInCommand(BuiltInFlag.NoCommand, null) { NamedCommand = commands.WithDefaults(NamedCommand) };
    }
}
