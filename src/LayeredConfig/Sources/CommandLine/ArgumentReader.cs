using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>
/// Reads arguments into a layer. The bound type says which flags are switches, which is why no fixed-option parser will do.
/// </summary>
/// <param name="root">The type that the flags name.</param>
/// <param name="schema">The whole schema; null for the options inside one value, which have no built-in or host flags.</param>
/// <param name="stream">The arguments.</param>
/// <param name="report">Where problems go.</param>
internal sealed class ArgumentReader(Shape? root, ConfigSchema? schema, ArgumentStream stream, Report report)
{
    private const string EndOfFlags = "--";

    private CommandReader? _commands;

    public bool UsesConsole { get; init; }

    /// <inheritdoc cref="ArgumentRules.Mappings"/>
    public IDictionary<string, string>? Mappings { get; init; }

    /// <inheritdoc cref="ArgumentRules.IsGenerated"/>
    public bool IsGenerated { get; init; }

    public UnknownKeyPolicy? UnknownKeys { get; init; } = schema?.UnknownKeys;

    /// <summary>Finds the file that <c>--config</c> names.</summary>
    public Func<FileRequest, FileRequest> LocateConfigFile { get; init; } = request => request;

    /// <inheritdoc cref="ArgumentRules.IsKeyOfLowerLayer"/>
    public Func<string, bool> IsKeyOfLowerLayer { get; init; } = _ => false;

    public List<Entry> Entries => Values.Entries;

    public List<FileRequest> ConfigFiles => BuiltIns.ConfigFiles;

    public List<string> Profiles => BuiltIns.Profiles;

    public BuiltInCommand? Command { get; private set; }

    /// <inheritdoc cref="FlagLookup.NamedCommand"/>
    public MemberPath? NamedCommand => Rules.Lookup.NamedCommand;

    public string? EnvironmentName => Flags.EnvironmentName;

    // The parts are made on first use, because they need the properties that an object initializer sets.
    private ArgumentRules Rules => field ??= new(root, schema)
    {
        UsesConsole = UsesConsole,
        Mappings = Mappings,
        IsGenerated = IsGenerated,
        UnknownKeys = UnknownKeys,
        IsKeyOfLowerLayer = IsKeyOfLowerLayer,
    };

    private ArgumentValues Values => field ??= new(Rules, stream, report);

    private BuiltInFlagReader BuiltIns => field ??= new(Rules, stream, Values, LocateConfigFile, report);

    private FlagReader Flags => field ??= new(Rules, stream, Values, BuiltIns, report);

    private BareArguments Bare => field ??= new(Rules, Values, report);

    public void Read()
    {
        if (schema?.Commands is { } commands) _commands = new CommandReader(commands, Rules, stream, Values, report);
        var flagsEnded = false;
        while (stream.Take() is { } token)
        {
            Values.StartArgument();
            if (flagsEnded) ReadAfterFlags(token);
            else if (Bare.HasReachedRest) ReadRest(token);
            else if (token.Text == EndOfFlags) flagsEnded = true;
            else ReadArgument(token);
        }

        Bare.AssignToPositionals();
        Command = _commands is null ? BuiltIns.Command : _commands.Conclude(BuiltIns.Command);
    }

    private void ReadAfterFlags(Token token)
    {
        if (_commands?.ConfigWords is not null) _commands.TryRead(token);
        else Bare.Add(token, stream.Order);
    }

    // The host has read the arguments already, with no knowledge of where the rest starts.
    private void ReadRest(Token token)
    {
        var isHostsSwitch = schema?.HasHost == true && token.IsFlag && ConfigSchema.IsHostIdentity(token.BeforeEquals.TrimStart('-'));
        if (isHostsSwitch) report.Add(Problem.HostReadsRest(token.BeforeEquals), token.SpanOf(token.BeforeEquals.Length, stream.Order));
        Bare.Add(token, stream.Order);
    }

    private void ReadArgument(Token token)
    {
        if (_commands?.TryReadConfigWord(token) == true) return;
        if (Flags.TryReadDashed(token)) return;
        if (BuiltIns.TryReadWindowsHelp(token)) return;
        if (stream.TryOpenResponseFile(token, mustExist: Rules.OwnsFileFlags)) return;
        if (_commands?.ConfigWords is null && Flags.TryReadStockForm(token)) return;
        if (_commands?.TryRead(token) == true) return;

        Bare.Add(token, stream.Order);
        Values.KeepPreviousFlag();
    }
}
