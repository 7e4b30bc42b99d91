using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>What a list of arguments says.</summary>
/// <param name="Entries">The settings that it gives.</param>
/// <param name="ConfigFiles">The values of <c>--config</c>.</param>
/// <param name="Profiles">The values of <c>--profile</c>.</param>
/// <param name="Command">The built-in flag to answer.</param>
/// <param name="NamedCommand">The program's own command that it names.</param>
/// <param name="EnvironmentName">The value of <c>--environment</c>.</param>
internal sealed record GivenArguments(
    List<Entry> Entries, List<FileRequest> ConfigFiles, List<string> Profiles, BuiltInCommand? Command, MemberPath? NamedCommand, string? EnvironmentName);

/// <summary>
/// Reads arguments into a layer. The bound type says which flags are switches, which is why no fixed-option parser will do.
/// </summary>
internal sealed class ArgumentReader
{
    private const string EndOfFlags = "--";

    private readonly ArgumentRules _rules;
    private readonly ArgumentStream _stream;
    private readonly Report _report;
    private readonly ArgumentValues _values;
    private readonly BuiltInFlagReader _builtIns;
    private readonly FlagReader _flags;
    private readonly BareArguments _bare;
    private readonly CommandReader? _commands;

    public ArgumentReader(ArgumentRules rules, ArgumentStream stream, Report report)
    {
        (_rules, _stream, _report) = (rules, stream, report);
        _values = new ArgumentValues(rules, stream, report);
        _builtIns = new BuiltInFlagReader(rules, stream, _values, report);
        _flags = new FlagReader(rules, stream, _values, _builtIns, report);
        _bare = new BareArguments(rules, _values, report);
        if (rules.Schema?.Commands is { } commands) _commands = new CommandReader(commands, rules, stream, _values, report);
    }

    public GivenArguments Read()
    {
        var flagsEnded = false;
        while (_stream.Take() is { } token)
        {
            _values.StartArgument();
            if (flagsEnded) ReadAfterFlags(token);
            else if (_bare.HasReachedRest) ReadRest(token);
            else if (token.Text == EndOfFlags) flagsEnded = true;
            else ReadArgument(token);
        }

        _bare.AssignToPositionals();
        var command = _commands is null ? _builtIns.Command : _commands.Conclude(_builtIns.Command);
        return new GivenArguments(_values.Entries, _builtIns.ConfigFiles, _builtIns.Profiles, command, _rules.Lookup.NamedCommand, _flags.EnvironmentName);
    }

    private void ReadAfterFlags(Token token)
    {
        if (_commands?.ConfigWords is not null) _commands.TryRead(token);
        else _bare.Add(token, _stream.Order);
    }

    // The host has read the arguments already, with no knowledge of where the rest starts.
    private void ReadRest(Token token)
    {
        var isHostsSwitch = _rules.Schema?.HasHost == true && token.IsFlag && ConfigSchema.IsHostIdentity(token.BeforeEquals.TrimStart('-'));
        if (isHostsSwitch) _report.Add(Problem.HostReadsRest(token.BeforeEquals), token.SpanOf(token.BeforeEquals.Length, _stream.Order));
        _bare.Add(token, _stream.Order);
    }

    private void ReadArgument(Token token)
    {
        if (_commands?.TryReadConfigWord(token) == true) return;
        if (_flags.TryReadDashed(token)) return;
        if (_builtIns.TryReadWindowsHelp(token)) return;
        if (_stream.TryOpenResponseFile(token, mustExist: _rules.OwnsFileFlags)) return;
        if (_commands?.ConfigWords is null && _flags.TryReadStockForm(token)) return;
        if (_commands?.TryRead(token) == true) return;

        _bare.Add(token, _stream.Order);
        _values.KeepPreviousFlag();
    }
}
