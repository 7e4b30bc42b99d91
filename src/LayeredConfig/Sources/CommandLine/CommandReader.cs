using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>Reads the bare arguments that name commands. They end at the first that does not.</summary>
internal sealed class CommandReader
{
    private readonly CommandSet _commands;
    private readonly ArgumentRules _rules;
    private readonly FlagLookup _lookup;
    private readonly ArgumentStream _stream;
    private readonly ArgumentValues _values;
    private readonly Report _report;
    private bool _hasEnded;
    private bool _asksForHelp;
    private ConfigVerb? _scope;

    public CommandReader(CommandSet commands, ArgumentRules rules, ArgumentStream stream, ArgumentValues values, Report report)
    {
        (_commands, _rules, _lookup, _stream, _values, _report) = (commands, rules, rules.Lookup, stream, values, report);
        _lookup.Enter(named: null, commands.WithDefaults(null));
    }

    /// <summary>The arguments after <c>config</c>; null unless that is the command.</summary>
    public List<string>? ConfigWords { get; private set; }

    private ConfigVerb? Verb => ConfigWords is null ? null : ConfigVerb.Of(ConfigWords);

    /// <summary>Takes what only looks like a flag or a response file after <c>config</c>, such as the value in <c>set args -x</c>.</summary>
    public bool TryReadConfigWord(Token token)
    {
        var isValue = Verb == ConfigVerb.Set && ConfigWords!.Count == ConfigVerb.Set.Operands.Length && token.Text != "--help";
        var isOwnFlag = Verb == ConfigVerb.List && token.Text == ConfigVerb.OriginsFlag;
        if (TryReadScope(token)) return true;
        if (isValue || isOwnFlag) ConfigWords!.Add(token.Text);
        return isValue || isOwnFlag;
    }

    /// <summary>False if the argument is left for the positionals.</summary>
    public bool TryRead(Token token)
    {
        if (ConfigWords is not null)
        {
            ReadAfterConfig(token);
            return true;
        }

        if (_hasEnded) return false;
        if (TryEnter(token.Text)) return true;
        var expectsCommand = _lookup.NamedCommand is null || _commands.Under(_lookup.NamedCommand).Length > 0;
        if (token.Text == BuiltInFlag.Help.Name && expectsCommand && _rules.HasHelpCommand) return _asksForHelp = true;
        _hasEnded = true;
        var named = _lookup.NamedCommand;
        if (_lookup.Positionals().Count == 0) return _commands.VisibleNamesUnder(named) is [_, ..] known && Refuse(token, known);

        var isTakenByDefaultCommand = _lookup.ChosenCommand != named;
        if (isTakenByDefaultCommand && Suggest(token.Text, _commands.VisibleNamesUnder(named), allowPrefix: false) is { } meant)
            _report.Add(Problem.MayMeanCommand(Shown(token), CommandSet.WordsOf(_lookup.ChosenCommand), meant), token.SpanOf(token.Text.Length, _stream.Order));
        return false;
    }

    /// <summary>What the arguments ask of the library, given the built-in flag among them.</summary>
    public BuiltInCommand? Conclude(BuiltInCommand? flag)
    {
        if (_asksForHelp) flag = new BuiltInCommand(BuiltInFlag.Help, null);
        if (flag is null && ConfigWords is null && _values.Entries.Exists(IsGivenByPath)) WarnOfOtherCommandsFlags();
        if (ConfigWords is null) return flag is null ? null : flag with { NamedCommand = _lookup.NamedCommand };
        if (flag?.Flag == BuiltInFlag.Help) return flag with { ConfigWords = ConfigWords };
        if (flag is not null) Fail(Problem.StrayArgument(ConfigSeverity.Error, $"'--{flag.Flag.Name}' with {CommandSet.ConfigWord}", null), new Token(""));

        var lacksOperand = Verb is not null && ConfigWords.Count <= Verb.Operands.Length;
        if (lacksOperand) Fail(Problem.MissingOperand($"{CommandSet.ConfigWord} {Verb!.Usage}"), new Token(""));
        return new BuiltInCommand(Verb is null ? BuiltInFlag.NoCommand : BuiltInFlag.ConfigCommand, null) { ConfigWords = ConfigWords, Scope = _scope };
    }

    // An option of the program's own with that name wins, but a section such as Git's [user] does not.
    private bool TryReadScope(Token token)
    {
        if (ConfigWords is null || Array.Find(ConfigVerb.Scopes, scope => scope.Name == token.Text) is not { } chosen) return false;
        if (!_rules.HasProjectFile || _lookup.ByPath(token.Text[2..]) is { IsSection: false, Shape.Kind: not ShapeKind.Dictionary }) return false;
        if (_scope is not null && _scope != chosen) Fail(Problem.StrayArgument(ConfigSeverity.Error, $"'{chosen.Name}' with {_scope.Name}", null), token);
        _scope = chosen;
        return true;
    }

    private static bool IsGivenByPath(Entry entry) => entry.Source.HasLines || entry.Source.Name.Contains('.') || entry.Source.Name.Contains(':');

    // By its whole path, such a flag is a valid setting, which only a dump or a save would use.
    private void WarnOfOtherCommandsFlags()
    {
        foreach (var entry in _values.Entries)
        {
            var owner = KeyPath.Root(_rules.Root).Follow(entry.Key.ToString(), FlagLookup.Style).Upwards.FirstOrDefault(step => step.Member?.Command is not null);
            var command = owner is null ? null : Array.Find(_commands.All, known => Spelling.Matches(string.Join('.', owner.Names), Spelling.Relax(known.Path)));
            if (command is null || _lookup.ChosenCommand?.IsAtOrUnder(command.Path) == true || _report.HasErrors) continue;
            _report.Add(Problem.OfCommandNotChosen($"--{entry.Key}", CommandSet.WordsOf(command)), entry.KeySpan, entry.Key.ToString());
        }
    }

    // The commands inside a default one can be named without it.
    private bool TryEnter(string word)
    {
        var parent = _lookup.NamedCommand;
        if (parent is null && _commands.HasConfigCommand && word == CommandSet.ConfigWord)
        {
            ConfigWords = [];
            Enter(null, null);
            return true;
        }

        do
        {
            if (_commands.Find(parent, word) is not { } command) continue;
            Enter(command, _commands.WithDefaults(command));
            return true;
        }
        while ((parent = _commands.DefaultUnder(parent)) is not null);
        return false;
    }

    // Until now the default command's flags were known, so those that were given turn out to be another command's.
    private void Enter(MemberPath? named, MemberPath? chosen)
    {
        var assumed = _lookup.ChosenCommand;
        _lookup.Enter(named, chosen);
        for (; assumed is not null && chosen?.IsAtOrUnder(assumed.Path) != true; assumed = assumed.Command)
        {
            foreach (var entry in _values.Entries.FindAll(entry => entry.Key.StartsWith(assumed.Path + ".")))
            {
                var flag = entry.Source.HasLines ? entry.RawKey.ToString() : entry.Source.Name;
                if (flag.TrimStart('-').StartsWith(assumed.Path + ".", StringComparison.Ordinal)) continue;
                _report.Add(Problem.OptionOfOtherCommand(ConfigSeverity.Error, flag, [CommandSet.WordsOf(assumed)]), entry.KeySpan, flag);
            }
        }
    }

    private void ReadAfterConfig(Token token)
    {
        ConfigWords!.Add(token.Text);
        if (Verb is not { } verb) Refuse(token, ConfigVerb.Names);
        else if (ConfigWords.Count > verb.Operands.Length + 1) Fail(Problem.StrayArgument(ConfigSeverity.Error, $"after {verb.Usage}", null), token);
    }

    // The arguments after it were meant for that command, and would only be reported as well.
    private bool Refuse(Token token, List<string> known)
    {
        Fail(Problem.UnknownCommand(Shown(token), Suggest(token.Text, known, allowPrefix: true), known), token);
        while (_stream.Peek() is not null) _stream.Take();
        _asksForHelp = false;
        return true;
    }

    // What is missing from the options is not reported too, since the arguments may have been meant to give it.
    private void Fail(Problem problem, Token token)
    {
        _report.Add(problem, token.SpanOf(0, _stream.Order));
        _report.IsIncomplete = true;
    }

    private string Shown(Token token)
    {
        var mayBeSecret = _values.FollowsSecret || RandomText.LooksRandom(token.Text) || EmbeddedPasswords.AreIn(token.Text);
        return mayBeSecret ? "(withheld)" : Display.Value(token.BeforeEquals);
    }

    private string? Suggest(string word, List<string> known, bool allowPrefix) =>
        word == BuiltInFlag.Help.Name && _rules.FindBuiltIn(word) is not null ? "--help" : Spelling.Closest(word, known, allowPrefix);
}
