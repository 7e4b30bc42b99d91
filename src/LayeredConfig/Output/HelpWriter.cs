using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>Chooses what help says, from the schema alone, so it works whatever state the configuration is in.</summary>
internal sealed class HelpWriter(ConfigSchema schema, string program, int width)
{
    private const string UsageLabel = "Usage: ";

    private readonly List<HelpOption> _options = HelpOption.ListFor(schema);

    private IEnumerable<HelpOption> Flags => _options.Where(option => !option.IsPositional);

    private IEnumerable<HelpOption> Positionals =>
        _options.Where(option => option.IsPositional).OrderBy(option => option.Member!.Positional!.Order);

    /// <summary>The built-in flags that none of the program's own options has taken the name of.</summary>
    public static IEnumerable<BuiltInFlag> BuiltIn(ConfigSchema schema)
    {
        var lookup = new FlagLookup(schema.Root, schema);
        return BuiltInFlag.Of(schema).Where(flag => !IsTaken(flag.Name, lookup));
    }

    /// <exception cref="ConfigException">There is no such section.</exception>
    public string Write(string? description, string? section) => section is null ? WriteAll(description) : WriteSection(section);

    private static bool IsTaken(string name, FlagLookup lookup)
    {
        if (lookup.ByAlias("--" + name).Count > 0) return true;
        if (lookup.ByPath(name) is not { Member: not null } target) return false;

        // A section takes no value, so its name is free for a flag.
        var isSection = target.Shape is { Kind: ShapeKind.Object, Converter: null };
        return !isSection;
    }

    private string WriteAll(string? description)
    {
        var page = new HelpPage(width);
        var about = schema.Root?.Description ?? description;
        if (!string.IsNullOrEmpty(about))
        {
            page.WriteParagraph(about, hangingIndent: 0);
            page.WriteBlankLine();
        }

        var positionals = Positionals.ToList();
        var usage = positionals.Select(UsageOf).Prepend($"{program} [options]");
        page.WriteParagraph(UsageLabel + string.Join(' ', usage), UsageLabel.Length);

        var arguments = new HelpGroup("Arguments", About: null, RowsFor(positionals));
        var general = new HelpGroup("General", About: null, [.. BuiltIn(schema).Select(flag => HelpRow.For(flag, schema))]);
        page.WriteGroups([arguments, .. GroupBySection(Flags), general]);
        page.WriteFiles(schema.Files);
        return page.ToString();
    }

    private string WriteSection(string section)
    {
        var flags = Flags.Where(option => IsIn(option, section)).ToList();
        if (flags.Count == 0) throw NoSuchSection(section);

        var page = new HelpPage(width);
        page.WriteGroups([.. GroupBySection(flags)]);
        return page.ToString();
    }

    private ConfigException NoSuchSection(string section)
    {
        var suggestion = Spelling.Closest(section, _options.Select(option => HelpOption.WithoutIndexes(option.Section)).Distinct());
        return Report.Failure(Problem.UnknownKey(ConfigSeverity.Error, "section", Display.Shorten(section), suggestion));
    }

    // The options outside any section come first.
    private IEnumerable<HelpGroup> GroupBySection(IEnumerable<HelpOption> options) => options
        .GroupBy(option => option.Section)
        .OrderBy(group => group.Key.Length > 0)
        .Select(group => new HelpGroup(TitleOf(group.Key), group.First().SectionDescription, RowsFor(group)));

    private List<HelpRow> RowsFor(IEnumerable<HelpOption> options) => [.. options.Select(option => HelpRow.For(option, schema))];

    private static string TitleOf(string section) => section.Length == 0 ? "Options" : $"Options in [{HelpOption.WithoutIndexes(section)}]";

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
