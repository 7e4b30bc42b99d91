using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>The two columns of help for one option: how to type it, and what it is for.</summary>
internal sealed record HelpRow(string Syntax, string About)
{
    private const int ShortAliasLength = 2;

    public bool IsBuiltIn { get; private init; }

    public static HelpRow For(HelpOption option, ConfigSchema schema, bool namesVariables = true)
    {
        var syntax = option.IsPositional ? Placeholder(option) : FlagNames(option) + ValueSyntax(option);
        return new HelpRow(syntax, string.Join(' ', Notes(option, namesVariables ? Variables(option, schema) : [])));
    }

    public static HelpRow For(BuiltInFlag flag, ConfigSchema schema) => new(SyntaxOf(flag, schema), flag.DescriptionIn(schema)) { IsBuiltIn = true };

    public static HelpRow ForCommand(MemberPath command)
    {
        var about = DescriptionOf(command);
        return new HelpRow(string.Join(", ", CommandSet.NamesOf(command)), command.Member.Command!.IsDefault ? $"{about} [default]" : about);
    }

    public static string DescriptionOf(MemberPath command) => AsSentence((command.Member.Description ?? command.Member.Shape.Description ?? "").Trim());

    /// <summary>How a positional stands in the usage line, such as <c>&lt;file&gt;...</c>.</summary>
    public static string Placeholder(HelpOption positional)
    {
        var name = positional.Member!.Option?.ValueName ?? positional.Member.Name;
        return positional.IsList ? $"<{name}>..." : $"<{name}>";
    }

    private static string FlagNames(HelpOption option)
    {
        if (option.TakesEntries) return string.Join(", ", option.Aliases.OrderBy(alias => alias.Length).Append("--" + option.DictionaryFlagName).Distinct());
        var flag = "--" + option.FlagName;
        var shortAliases = option.Aliases.Where(alias => alias.Length == ShortAliasLength);
        var longAliases = option.Aliases.Where(alias => alias.Length > ShortAliasLength && alias != flag);
        var shownFlag = option.IsSwitchOnByDefault ? $"--[no-]{option.FlagName}" : flag;
        return string.Join(", ", shortAliases.Append(shownFlag).Concat(longAliases));
    }

    private static string ValueSyntax(HelpOption option)
    {
        var value = $"<{option.ValueName}>";
        if (option.TakesEntries) return $" {HelpOption.AnyName}={value}";
        if (option.ImplicitValue is not null) return $"[={value}]";
        if (option.Shape.IsSwitch || option.IsCounter) return "";
        if (option.Member?.Option is { Multiple: true }) return $" {value}...";
        if (option.IsList && option.Member?.NeverSplits != true) return $" {value},...";
        return $" {value}";
    }

    private static string SyntaxOf(BuiltInFlag flag, ConfigSchema schema)
    {
        var value = flag.Choices is null ? $"<{flag.ValueName}>" : string.Join('|', flag.Choices);
        var names = string.Join(", ", HelpWriter.AliasesOf(flag, schema).Append($"--{flag.Name}").OrderBy(name => name.Length > ShortAliasLength));
        if (flag == BuiltInFlag.Help) return $"{names} [{value}]";
        if (flag.ValueName is null) return names;
        return flag.NeedsValue ? $"{names} {value}" : $"{names}[={value}]";
    }

    private static IEnumerable<string> Notes(HelpOption option, List<string> variables)
    {
        var description = option.Member?.Description?.Trim();
        if (!string.IsNullOrEmpty(description)) yield return AsSentence(description);
        if (option.OnlyForTags is { } tags) yield return Note("for", string.Join(", ", tags));
        if (option.IsCounter || option.TakesEntries || option.Member is { NeverSplits: true }) yield return "[repeatable]";
        if (option.Member?.Positional is { TakesRest: true }) yield return "[takes the rest of the line]".Replace(' ', HelpPage.NoBreakSpace);
        if (option.IsCommandLineOnly) yield return "[command line only]".Replace(' ', HelpPage.NoBreakSpace);
        if (option.IsRequired) yield return "[required]";
        if (option.RequiresRestart) yield return $"[needs{HelpPage.NoBreakSpace}restart]";
        if (option.Choices.Count > 0) yield return Note("choices", string.Join(", ", option.Choices.Select(choice => WithSummary(choice, option.Shape))));
        if (option.Default is not null && !option.IsSwitchOffByDefault) yield return Note("default", option.Default);
        if (option.ImplicitValue is not null) yield return Note("alone", option.ImplicitValue);

        if (variables.Count > 0) yield return Note("env", string.Join(", ", variables));
        if (option.Range is { } range) yield return Note("range", range.Replace(' ', HelpPage.NoBreakSpace));
    }

    public static List<string> Variables(HelpOption option, ConfigSchema schema)
    {
        if (option.IsCommandLineOnly) return [];
        var variables = new List<string>();
        if (!option.IsInCollection && option.Member?.Variable is { } declared) variables.Add(declared);
        if (schema.IsOfApp && (option.Shape.FollowsStock || option.Path.Length > 1)) variables.Add(EnvWriter.NameOf(option.Path.Select(part => option.Shape.FollowsStock ? part : part.Replace('-', '_')), schema) + (option is { IsList: true, Shape.FollowsStock: true } ? $"__{HelpOption.AnyIndex}" : ""));
        else if (schema.VariableFor(option.Key) is { } prefixed)
            variables.Add(prefixed.Replace("<N>", HelpOption.AnyIndex, StringComparison.Ordinal));
        return variables;
    }

    // The framework's own summaries are sentences for programmers.
    private static string WithSummary(string choice, Shape shape)
    {
        var converter = shape.Converter ?? shape.Element?.Converter;
        if (converter is null || !converter.TryParseObject(choice, out var value) || value is not Enum member || Machinery.IsMicrosofts(member.GetType())) return choice;
        return XmlDocs.SummaryOf(member) is { } summary ? $"{choice} ({summary.TrimEnd('.')})" : choice;
    }

    private static string AsSentence(string text) => text.Length > 0 && char.IsLetterOrDigit(text[^1]) ? text + "." : text;

    private static string Note(string label, string value) => $"[{label}:{HelpPage.NoBreakSpace}{value}]";
}
