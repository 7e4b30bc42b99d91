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

    public bool IsFlag => Name.StartsWith('-');
}

/// <summary>
/// What to offer at each place on a command line. State 0 is the start, and a command's name leads to another. So a script needs no
/// parser: it follows the words before the cursor from state to state.
/// </summary>
internal sealed class CompletionStates
{
    // No state has this number, so nothing is offered after "--".
    private static readonly Candidate EndOfFlags = Word("--", "", next: -1) with { IsHidden = true };

    private readonly ConfigSchema _schema;
    private readonly List<HelpOption> _options;

    public CompletionStates(ConfigSchema schema)
    {
        _schema = schema;

        // A key in a collection has an index or a name in it, which only the user knows.
        _options = HelpOption.ListFor(schema).FindAll(option => !option.IsInCollection);
        AddCommand(null);
    }

    /// <summary>The candidates of each state.</summary>
    public List<List<Candidate>> All { get; } = [];

    private static Candidate Word(string name, string? about, int? next) => new(name, OnOneLine(about), [], TakesValue: false) { Next = next };

    private static string OnOneLine(string? about) => Display.Escape(about?.ReplaceLineEndings(" ") ?? "");

    private static IEnumerable<Candidate> CandidatesOf(HelpOption option)
    {
        var choices = option.Choices.Select(Display.Escape).ToList();
        var takesValue = !option.Shape.IsSwitch && !option.IsCounter && option.ImplicitValue is null;
        List<string> names = ["--" + option.FlagName, .. option.Aliases];
        if (option.IsSwitchOnByDefault) names.Add("--no-" + option.FlagName);
        return names.Select(name => new Candidate(name, OnOneLine(option.Member?.Description), choices, takesValue));
    }

    private static Candidate CandidateOf(BuiltInFlag flag) => new("--" + flag.Name, flag.Description, flag.Choices ?? [], flag.NeedsValue || flag.Choices is not null);

    private int Add(IEnumerable<Candidate> candidates)
    {
        var state = All.Count;
        All.Add([]);
        All[state].AddRange(candidates.DistinctBy(candidate => candidate.Name));
        return state;
    }

    private int AddCommand(MemberPath? command)
    {
        var flags = HelpOption.FlagsAfter(_schema.Commands?.WithDefaults(command), _options).SelectMany(CandidatesOf);
        return Add(flags.Concat(HelpWriter.BuiltIn(_schema, command).Select(CandidateOf)).Concat(WordsAfter(command)).Append(EndOfFlags));
    }

    private IEnumerable<Candidate> WordsAfter(MemberPath? command)
    {
        if (_schema.Commands is not { } commands) yield break;
        foreach (var inner in commands.Under(command).Where(inner => !inner.Member.IsHidden))
        {
            var next = AddCommand(inner);
            foreach (var name in CommandSet.NamesOf(inner)) yield return Word(name, HelpRow.DescriptionOf(inner), next);
        }

        if (command is null && commands.HasConfigCommand) yield return Word(CommandSet.ConfigWord, BuiltInFlag.ConfigCommand.Description, AddConfigCommand());
    }

    private int AddConfigCommand()
    {
        var end = Add([]);
        var keys = Add(_options.Select(option => Word(option.Key, option.Member?.Description, end)));
        var keysToSet = Add(_options.Select(option => Word(option.Key, option.Member?.Description, AddValuesOf(option, end))));
        var origins = Add([new Candidate(ConfigVerb.OriginsFlag, "Show where each value came from.", [], TakesValue: false)]);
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
