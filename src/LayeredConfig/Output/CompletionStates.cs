using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>A flag or a bare word to offer.</summary>
internal sealed record Candidate(string Name, string About, IReadOnlyList<string> Choices, bool TakesValue)
{
    /// <summary>The state that typing it leads to; null to stay.</summary>
    public int? Next { get; init; }

    /// <summary>It is followed when it is typed, but not offered.</summary>
    public bool IsHidden { get; init; }

    /// <summary>It needs no value, but takes the next word if that is one of its choices.</summary>
    public bool MayTakeChoice { get; init; }

    public bool IsFlag => Name.StartsWith('-');
}

/// <summary>
/// What to offer at each place on a command line. State 0 is the start, and a command's name leads to another. So a script needs no
/// parser: it follows the words before the cursor from state to state.
/// </summary>
internal sealed class CompletionStates
{
    /// <summary>Stands for any word that is no flag and no other candidate.</summary>
    public const string AnyWord = "*";

    // No state has this number, so nothing is offered after "--".
    private static readonly Candidate EndOfFlags = Word("--", "", next: -1) with { IsHidden = true };

    private readonly ConfigSchema _schema;
    private readonly List<HelpOption> _options;

    public CompletionStates(ConfigSchema schema)
    {
        _schema = schema;

        // A key in a collection has an index or a name in it, which only the user knows.
        _options = HelpOption.ListFor(schema).FindAll(option => !option.IsInCollection || option.TakesEntries);
        AddCommand(null);
    }

    /// <summary>The candidates of each state.</summary>
    public List<List<Candidate>> All { get; } = [];

    private static Candidate Word(string name, string? about, int? next) => new(name, OnOneLine(about), [], TakesValue: false) { Next = next };

    private static string OnOneLine(string? about) => Display.Escape(about?.ReplaceLineEndings(" ") ?? "");

    private static IEnumerable<Candidate> CandidatesOf(HelpOption option)
    {
        if (option.TakesEntries) return option.Aliases.Prepend("--" + option.DictionaryFlagName).Select(name => new Candidate(name, OnOneLine(option.Member!.Description), [], TakesValue: true));
        var choices = option.Choices.Select(Display.Escape).ToList();
        var takesValue = !option.Shape.IsSwitch && !option.IsCounter && option.ImplicitValue is null;
        List<string> names = ["--" + option.FlagName, .. option.Aliases];
        if (option.IsSwitchOnByDefault) names.Add("--no-" + option.FlagName);
        return names.Select(name => new Candidate(name, OnOneLine(option.Member?.Description), choices, takesValue));
    }

    private IEnumerable<Candidate> CandidatesOf(BuiltInFlag flag) => HelpWriter.AliasesOf(flag, _schema).Where(alias => alias != "-h").Prepend("--" + flag.Name)
        .Select(name => new Candidate(name, flag.Description, flag.Choices ?? [], flag.NeedsValue) { MayTakeChoice = !flag.NeedsValue });

    private int Add(IEnumerable<Candidate> candidates)
    {
        var state = All.Count;
        All.Add([]);
        All[state].AddRange(candidates.DistinctBy(candidate => candidate.Name));
        return state;
    }

    private int AddCommand(MemberPath? command)
    {
        var chosen = _schema.Commands?.WithDefaults(command);
        List<Candidate> flags = [.. HelpOption.FlagsAfter(chosen, _options).SelectMany(CandidatesOf), .. HelpWriter.BuiltIn(_schema, command).SelectMany(CandidatesOf), EndOfFlags];
        var beforeRest = new FlagLookup(_schema.Root, _schema).Enter(chosen, chosen).Positionals().FindIndex(flag => flag.Member.Positional!.TakesRest);
        return Add(flags.Concat(WordsAfter(command)).Concat(WayToRest(flags, beforeRest)));
    }

    // Each positional leads to a state with the same flags, until the first word of the rest ends them.
    private IEnumerable<Candidate> WayToRest(List<Candidate> flags, int wordsBefore)
    {
        if (wordsBefore >= 0) yield return EndOfFlags with { Name = AnyWord, Next = wordsBefore == 0 ? EndOfFlags.Next : Add(flags.Concat(WayToRest(flags, wordsBefore - 1))) };
    }

    private int AddNamesUnder(MemberPath? command) => Add(_schema.Commands!.VisibleNamesUnder(command).Select(name =>
        _schema.Commands.Find(command, name) is { } inner ? Word(name, HelpRow.DescriptionOf(inner), AddNamesUnder(inner)) : Word(name, BuiltInFlag.ConfigCommand.Description, EndOfFlags.Next)));

    private IEnumerable<Candidate> WordsAfter(MemberPath? command)
    {
        if (_schema.Commands is not { } commands) yield break;
        foreach (var inner in commands.Under(command).Where(inner => !inner.Member.IsHidden))
        {
            var next = AddCommand(inner);
            foreach (var name in CommandSet.NamesOf(inner)) yield return Word(name, HelpRow.DescriptionOf(inner), next);
        }

        if (command is null && commands.HasConfigCommand) yield return Word(CommandSet.ConfigWord, BuiltInFlag.ConfigCommand.Description, AddConfigCommand());
        if (command is null && BuiltInFlag.HasHelpCommand(_schema)) yield return Word(BuiltInFlag.Help.Name, BuiltInFlag.HelpCommandDescription, AddNamesUnder(null));
    }

    private int AddConfigCommand()
    {
        var scopes = (_schema.HasProjectFile ? ConfigVerb.Scopes : []).Select(scope => Word(scope.Name, scope.Description, next: null)).ToList();
        var settings = _options.FindAll(option => !option.IsCommandLineOnly && !option.IsInCollection);
        var end = Add(scopes);
        var keys = Add(settings.Select(option => Word(option.Key, option.Member?.Description, end)).Concat(scopes));
        var keysToSet = Add(settings.Select(option => Word(option.Key, option.Member?.Description, AddValuesOf(option, end))).Concat(scopes));
        var origins = Add([new Candidate(ConfigVerb.OriginsFlag, "Show where each value came from.", [], TakesValue: false), .. scopes]);
        int After(ConfigVerb verb) => verb.Operands.Length switch
        {
            0 => verb == ConfigVerb.List ? origins : end,
            1 => keys,
            _ => keysToSet,
        };

        return Add(ConfigVerb.All.Select(verb => Word(verb.Name, verb.Description, After(verb))));
    }

    private int AddValuesOf(HelpOption option, int end)
    {
        var values = option.Shape.IsSwitch ? ["true", "false"] : option.Choices;
        return values.Count == 0 ? end : Add(values.Select(value => Word(Display.Escape(value), "", end)));
    }
}
