using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>Writes help from the schema alone, so it works whatever state the configuration is in.</summary>
internal sealed class HelpWriter(ConfigSchema schema, string program, int width)
{
    private const int Indent = 2;
    private const int MaxNameColumn = 32;

    private readonly List<HelpOption> _options = HelpOption.ListFor(schema);
    private readonly StringBuilder _text = new();

    /// <summary>The built-in flags that none of the program's own options has taken the name of.</summary>
    public static IEnumerable<BuiltInFlag> BuiltIn(ConfigSchema schema)
    {
        var lookup = new FlagLookup(schema.Root, schema);
        return BuiltInFlag.All.Where(flag => lookup.ByPath(flag.Name) is null or { Shape: { Kind: ShapeKind.Object, Converter: null } }
            && lookup.ByAlias("--" + flag.Name).Count == 0);
    }

    /// <exception cref="ConfigException">There is no such section.</exception>
    public string Write(string? description, string? section)
    {
        var positionals = _options.Where(option => option.Member?.Positional is not null && !option.IsInCollection)
            .OrderBy(option => option.Member!.Positional!.Order).ToList();
        var named = _options.Except(positionals).Where(option => section is null || IsIn(option, section)).ToList();
        if (section is not null && named.Count == 0)
            throw Report.Failure(Problem.UnknownKey(ConfigSeverity.Error, "section", Display.Shorten(section),
                Spelling.Closest(section, _options.Select(option => Title(option.Section)).Distinct())));

        var groups = new List<(string Title, string? About, List<(string Name, string About)> Rows)>();
        if (section is null) groups.Add(("Arguments", null, positionals.ConvertAll(option => (Placeholder(option), About(option)))));
        foreach (var group in named.GroupBy(option => option.Section).OrderBy(group => group.Key.Length > 0))
        {
            var heading = group.Key.Length == 0 ? "Options" : $"Options in [{Title(group.Key)}]";
            groups.Add((heading, SectionAbout(group.Key), [.. group.Select(option => (Name(option), About(option)))]));
        }

        if (section is null)
        {
            groups.Add(("General", null, [.. BuiltIn(schema).Select(flag => (Name(flag), flag.Description))]));
            if ((schema.Root?.Description ?? description) is { Length: > 0 } about) Wrap(about, 0, 0).Append('\n');
            Wrap($"Usage: {program} [options]{string.Concat(positionals.Select(option => " " + (option.IsRequired ? Placeholder(option) : $"[{Placeholder(option)}]")))}", 0, 7);
        }

        var column = groups.SelectMany(group => group.Rows).Select(row => row.Name.Length + Indent + 2)
            .Where(length => length <= Math.Min(MaxNameColumn, width / 2)).DefaultIfEmpty(8).Max();
        foreach (var (title, about, rows) in groups.Where(group => group.Rows.Count > 0))
        {
            if (_text.Length > 0) _text.Append('\n');
            Wrap(about is null ? title + ":" : $"{title}: {about}", 0, Indent);
            foreach (var row in rows) WriteRow(row.Name, row.About, column);
        }

        return _text.ToString();
    }

    private static string Title(string section) => section.Replace(".<n>", "", StringComparison.Ordinal);

    private static bool IsIn(HelpOption option, string section) =>
        (Spelling.Relax(Title(option.Key)) + ".").StartsWith(Spelling.Relax(section.Replace(':', '.')) + ".", StringComparison.Ordinal);

    private static string Placeholder(HelpOption option) =>
        $"<{option.Member!.Option?.ValueName ?? option.Member.Name}>{(option.Shape is { Kind: ShapeKind.List, Converter: null } ? "..." : "")}";

    private static string Name(HelpOption option)
    {
        var settings = option.Member?.Option;
        var own = option.Shape.IsSwitch && option.Default == "true" ? $"--[no-]{option.Key}" : "--" + option.Key;
        var names = string.Join(", ", option.Aliases.Where(alias => alias.Length == 2).Append(own)
            .Concat(option.Aliases.Where(alias => alias.Length > 2 && alias != "--" + option.Key)));
        var value = $"<{ArgumentValues.ValueName(option.Shape, option.Member)}>";
        return settings?.ImplicitValue is not null ? $"{names}[={value}]"
            : option.Shape.IsSwitch ? names
            : $"{names} {value}{(settings?.Multiple == true ? "..." : option.Shape is { Kind: ShapeKind.List, Converter: null } ? ",..." : "")}";
    }

    private static string Sentence(string? text) =>
        text?.Trim() is not { Length: > 0 } trimmed ? "" : char.IsLetterOrDigit(trimmed[^1]) ? trimmed + "." : trimmed;

    private string Name(BuiltInFlag flag)
    {
        var value = flag.Choices is null ? $"<{flag.ValueName}>" : string.Join('|', flag.Choices);
        if (flag == BuiltInFlag.Help) return $"{(new FlagLookup(schema.Root, schema).ByAlias("-h").Count == 0 ? "-h, " : "")}--help [{value}]";
        return flag.ValueName is null ? "--" + flag.Name : flag.NeedsValue ? $"--{flag.Name} {value}" : $"--{flag.Name}[={value}]";
    }

    private string? SectionAbout(string section) =>
        Array.Find(schema.Flags, flag => flag.Path == Title(section).Replace(".<name>", "", StringComparison.Ordinal))?.Member is { } member
            ? member.Description ?? member.Shape.Description
            : null;

    // A no-break space keeps each label with its value until the line is wrapped.
    private string About(HelpOption option)
    {
        var named = option.IsInCollection ? null : option.Member?.Variable;
        var usual = schema.VariableFor(option.Key)?.Replace("<N>", "<n>", StringComparison.Ordinal);
        var variables = new[] { named, usual }.OfType<string>().ToList();
        string?[] notes =
        [
            Sentence(option.Member?.Description),
            option.IsRequired ? "[required]" : null,
            option.Choices.Count > 0 ? $"[choices:\u00A0{string.Join(", ", option.Choices)}]" : null,
            option.Default is not null && !(option.Shape.IsSwitch && option.Default == "false") ? $"[default:\u00A0{option.Default}]" : null,
            option.Member?.Option?.ImplicitValue is { } alone ? $"[alone:\u00A0{alone}]" : null,
            variables.Count > 0 ? $"[env:\u00A0{string.Join(", ", variables)}]" : null,
        ];
        return string.Join(' ', notes.Where(note => !string.IsNullOrEmpty(note)));
    }

    private void WriteRow(string name, string about, int column)
    {
        if (about.Length > 0 && name.Length + Indent + 2 <= column)
        {
            _text.Append(' ', Indent).Append(Display.Escape(name).PadRight(column - Indent));
        }
        else
        {
            _text.Append(' ', Indent);
            Wrap(name, Indent, 2 * Indent);
            if (about.Length == 0) return;
            _text.Append(' ', column);
        }

        Wrap(about, column, column);
    }

    // Goes on from column "at", and starts further lines at "indent".
    private StringBuilder Wrap(string text, int at, int indent)
    {
        var isFirst = true;
        foreach (var word in text.Split([' ', '\n', '\r', '\t'], StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(word => word.Length > width - indent ? word.Split('\u00A0') : [word]))
        {
            var shown = Display.Escape(word).Replace('\u00A0', ' ');
            var breaks = !isFirst && at + 1 + Display.Width(shown) > width;
            if (breaks) _text.Append('\n').Append(' ', indent);
            else if (!isFirst) _text.Append(' ');
            at = (breaks ? indent : isFirst ? at : at + 1) + Display.Width(shown);
            _text.Append(shown);
            isFirst = false;
        }

        return _text.Append('\n');
    }
}
