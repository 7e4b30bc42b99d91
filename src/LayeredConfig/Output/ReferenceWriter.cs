using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Output;

/// <summary>Writes a Markdown page with a table of keys for each section.</summary>
internal sealed class ReferenceWriter(ConfigSchema schema, string program)
{
    private const string Markup = @"\`*_[]<>|#&~!$";

    private readonly StringBuilder _page = new();

    public string Write(string? description)
    {
        _page.Append("# ").Append(Text(program)).Append(" configuration\n");
        WriteParagraph(schema.Root?.Description ?? description);
        _page.Append(schema.IsOfApp ? "\nA key can be set in a file, where each colon is one level, or by its variable.\n" : "\nA key can be set in a file, and as a flag with `--` before it.\n");
        if (schema.DefaultFile is { } file) _page.Append("\nThe file is ").Append(Code(file)).Append(", unless `--config` names another.\n");
        if (schema.Commands is { All.Length: > 0 } commands) WriteCommands(commands);
        foreach (var section in HelpOption.ListFor(schema).GroupBy(option => option.Section).OrderBy(group => group.Key.Length > 0))
            WriteSection(section);
        return _page.ToString();
    }

    // On one line, with nothing in it that Markdown or HTML would act on.
    private static string Text(string? text)
    {
        var words = (text ?? "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return string.Concat(Display.Escape(string.Join(' ', words)).Select(c => Markup.Contains(c) ? $"\\{c}" : $"{c}"));
    }

    // A code span cannot hold every text inside a table.
    private static string Code(string text)
    {
        var shown = Display.Escape(text);
        return shown.AsSpan().ContainsAny('`', '|') ? Text(text) : $"`{shown}`";
    }

    private string KeyCell(HelpOption option)
    {
        if (option.IsPositional) return Code(option.Key) + (option.Member!.Positional!.TakesRest ? " (the rest of the line)" : " (positional)");
        return string.Join(", ", option.Aliases.Prepend(schema.IsOfApp ? string.Join(':', option.Path) : option.Key).Select(Code));
    }

    private string ValueCell(HelpOption option)
    {
        var value = option.Choices.Count > 0 ? string.Join(", ", option.Choices.Select(Code)) : Text(option.ValueName);
        if (option.IsList) value = $"list of {value}";
        if (!schema.IsOfApp) return value;
        if (option.Range is { } range) value += $", {Text(range)}";
        return option.IsSecret ? $"{value}, **secret**" : value;
    }

    private static string DefaultCell(HelpOption option)
    {
        if (option.IsRequired) return "required";
        return option.Default is null ? "" : Code(option.Default);
    }

    private static string DescriptionCell(HelpOption option)
    {
        var description = Text(option.Member?.Description);
        if (option.IsCommandLineOnly) description = $"{description} (command line only)".TrimStart();
        if (option.RequiresRestart) description = $"{description} (needs restart)".TrimStart();
        return option.OnlyForTags is { } tags ? $"{description} Only for {string.Join(", ", tags.Select(Code))}.".TrimStart() : description;
    }

    private void WriteCommands(CommandSet commands)
    {
        _page.Append("\nAfter a command's name, its keys are flags without their section.\n\n| Command | Section | Description |\n| --- | --- | --- |\n");
        foreach (var command in commands.All.Where(command => !command.IsHidden))
        {
            var words = Code($"{program} {CommandSet.WordsOf(command)}");
            _page.Append("| ").AppendJoin(" | ", words, Code($"[{command.Path}]"), Text(HelpRow.ForCommand(command).About)).Append(" |\n");
        }
    }

    private void WriteSection(IGrouping<string, HelpOption> section)
    {
        var heading = schema.IsOfApp ? string.Join(':', section.First().Path[..section.First().SectionDepth]) : $"[{HelpOption.WithoutIndexes(section.Key)}]";
        if (section.Key.Length > 0) _page.Append("\n## ").Append(Code(heading)).Append('\n');
        WriteParagraph(section.First().SectionDescription);
        _page.Append("\n| Key | Value | Default | Variable | Description |\n| --- | --- | --- | --- | --- |\n");
        foreach (var option in section)
        {
            var variables = string.Join(", ", HelpRow.Variables(option, schema).Select(Code));
            _page.Append("| ").AppendJoin(" | ", KeyCell(option), ValueCell(option), DefaultCell(option), variables, DescriptionCell(option));
            _page.Append(" |\n");
        }
    }

    // At the start of a line, "- " and "1. " would begin a list, and "---" a rule.
    private void WriteParagraph(string? description)
    {
        var text = Text(description);
        if (text.Length == 0) return;
        var firstMark = text.AsSpan().IndexOfAnyExceptInRange('0', '9');
        if (firstMark >= 0 && "-+=.)".Contains(text[firstMark])) text = text.Insert(firstMark, "\\");
        _page.Append('\n').Append(text).Append('\n');
    }
}
