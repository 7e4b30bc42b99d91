using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>Chooses what help says, from the schema alone, so it works whatever state the configuration is in.</summary>
/// <param name="schema">The schema.</param>
/// <param name="program">What the user types to start it.</param>
/// <param name="width">Of the terminal.</param>
/// <param name="command">The command that help is asked for; null for the program.</param>
internal sealed class HelpWriter(ConfigSchema schema, string program, int width, MemberPath? command = null)
{
    private const string UsageLabel = "Usage: ";

    private readonly List<HelpOption> _options = HelpOption.ListFor(schema, command);
    private readonly string _commandKey = command?.Path ?? "";

    private List<HelpOption> Positionals =>
        [.. _options.Where(option => option.IsPositional && option.Command == _commandKey).OrderBy(option => option.Member!.Positional!.Order)];

    /// <summary>The built-in flags that none of the program's own options has taken the name of.</summary>
    public static IEnumerable<BuiltInFlag> BuiltIn(ConfigSchema schema, MemberPath? command)
    {
        var lookup = new FlagLookup(schema.Root, schema).Enter(command, command);
        return BuiltInFlag.Of(schema).Where(flag => !IsTaken(flag.Name, lookup));
    }

    /// <summary>The other names of a built-in flag that none of the program's own options has taken.</summary>
    public static IEnumerable<string> AliasesOf(BuiltInFlag flag, ConfigSchema schema)
    {
        var given = schema.BuiltInAliases.Where(pair => pair.Value == flag.Name).Select(pair => pair.Key);
        return (flag == BuiltInFlag.Help ? given.Prepend("-h") : given).Distinct().Where(alias => new FlagLookup(schema.Root, schema).ByAlias(alias).Count == 0);
    }

    /// <exception cref="ConfigException">There is no such section.</exception>
    public string Write(string? description, string? section)
    {
        if (section is not null) return WriteSection(section);
        return command is null ? WriteProgram(description) : WriteCommand(command);
    }

    public string WriteConfigCommand()
    {
        var page = Start(BuiltInFlag.ConfigCommand.Description, [$"{program} {CommandSet.ConfigWord} <command>"]);
        page.WriteGroups([new HelpGroup("Commands", About: null, [.. ConfigVerb.All.Select(verb => new HelpRow(verb.Usage, verb.Description))])]);
        if (schema.HasProjectFile) page.WriteGroups([new HelpGroup("Options", About: null, [.. ConfigVerb.Scopes.Select(scope => new HelpRow(scope.Name, scope.Description))])]);
        page.WriteFiles(schema.ListFiles());
        return page.ToString();
    }

    private static bool IsTaken(string name, FlagLookup lookup)
    {
        if (lookup.ByAlias("--" + name).Count > 0) return true;
        if (lookup.ByPath(name) is not { Member: not null } target) return false;

        // A section takes no value, so its name is free for a flag.
        var isSection = target.Shape is { Kind: ShapeKind.Object, Converter: null };
        return !isSection;
    }

    private string WriteProgram(string? description)
    {
        var page = Start(schema.Root?.Description ?? description, Usage());
        var general = new HelpGroup("General", About: null, [.. BuiltIn(schema, null).Select(flag => HelpRow.For(flag, schema))]);
        if (BuiltInFlag.HasHelpCommand(schema)) general.Rows.Add(new HelpRow("help <command>", BuiltInFlag.HelpCommandDescription));
        page.WriteGroups([.. OwnGroups(), general]);
        page.WriteFiles(schema.ListFiles());
        return page.ToString();
    }

    // The built-in flags and the outer sections are on the program's page only, so that a command's own stand out.
    private string WriteCommand(MemberPath asked)
    {
        var page = Start(HelpRow.DescriptionOf(asked), Usage());
        var outer = HelpOption.FlagsAfter(asked, _options).FindAll(option => option.Command != _commandKey && (option.Section == option.Command || option.Aliases.Count > 0));
        var help = HelpRow.For(BuiltInFlag.Help, schema) with { About = $"Show this help. '{program} --help' has the other general options." };
        page.WriteGroups([.. OwnGroups(), new HelpGroup("General", About: null, [.. RowsFor(outer), help])]);
        return page.ToString();
    }

    private string WriteSection(string section)
    {
        var flags = _options.FindAll(option => !option.IsPositional && (IsIn(option, section) || IsIn(option, $"{_commandKey}.{section}")));
        if (flags.Count == 0) throw NoSuchSection(section);

        var page = new HelpPage(width);
        page.WriteGroups([.. GroupBySection(flags)]);
        return page.ToString();
    }

    private HelpPage Start(string? about, IEnumerable<string> usage)
    {
        var page = new HelpPage(width);
        if (!string.IsNullOrEmpty(about))
        {
            page.WriteParagraph(about, hangingIndent: 0);
            page.WriteBlankLine();
        }

        page.WriteParagraph(UsageLabel + string.Join(' ', usage), UsageLabel.Length);
        return page;
    }

    private IEnumerable<string> Usage()
    {
        string[] start = [program, CommandSet.WordsOf(command), "[options]"];
        if (schema.Commands?.Under(command) is not [_, ..]) return [.. start, .. Positionals.Select(UsageOf)];
        return [.. start, schema.Commands.DefaultUnder(command) is null ? "<command>" : "[<command>]"];
    }

    private IEnumerable<HelpGroup> OwnGroups()
    {
        var commands = (schema.Commands?.Under(command) ?? []).Where(inner => !inner.Member.IsHidden).Select(HelpRow.ForCommand).ToList();
        if (command is null && schema.Commands is { HasConfigCommand: true }) commands.Add(new HelpRow(CommandSet.ConfigWord, BuiltInFlag.ConfigCommand.Description));
        var flags = _options.Where(option => !option.IsPositional && option.Command == _commandKey);
        return [new HelpGroup("Commands", About: null, commands), new HelpGroup("Arguments", About: null, RowsFor(Positionals)), .. GroupBySection(flags)];
    }

    private ConfigException NoSuchSection(string section)
    {
        var suggestion = Spelling.Closest(section, _options.Select(option => HelpOption.WithoutIndexes(option.Section)).Distinct());
        return Report.Failure(Problem.UnknownKey(ConfigSeverity.Error, "section", Display.Shorten(section), suggestion));
    }

    // The options outside any section come first.
    private IEnumerable<HelpGroup> GroupBySection(IEnumerable<HelpOption> options) => options
        .GroupBy(option => option.Section)
        .OrderBy(group => group.Key != _commandKey)
        .Select(group => group.Key == _commandKey
            ? new HelpGroup("Options", About: null, RowsFor(group))
            : new HelpGroup($"Options in [{HelpOption.WithoutIndexes(group.Key)}]", group.First().SectionDescription, RowsFor(group)));

    private List<HelpRow> RowsFor(IEnumerable<HelpOption> options) => [.. options.Select(option => HelpRow.For(option, schema))];

    private static string UsageOf(HelpOption positional)
    {
        var placeholder = HelpRow.Placeholder(positional);
        return positional.IsRequired ? placeholder : $"[{placeholder}]";
    }

    // Both end in a dot, so that "log" does not match "logging.level".
    private static bool IsIn(HelpOption option, string section)
    {
        var key = Spelling.Relax(HelpOption.WithoutIndexes(option.Key)) + ".";
        var prefix = Spelling.Relax(section.Replace(':', '.')) + ".";
        return key.StartsWith(prefix, StringComparison.Ordinal);
    }
}
