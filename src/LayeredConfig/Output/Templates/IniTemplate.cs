using System.Text;
using LayeredConfig.Formats;
using LayeredConfig.Schema;

namespace LayeredConfig.Output;

/// <summary>Writes a starter file in INI. A key has one <c>;</c> before it, and a note or an example two.</summary>
internal sealed class IniTemplate(ConfigSchema schema)
{
    private const string Commented = "; ";
    private const string CommentedTwice = ";; ";

    private readonly StringBuilder _text = new();

    public string Write()
    {
        WriteLines(CommentedTwice, TemplateKey.Wrap(schema.Root?.Description));
        WriteLines(CommentedTwice, ["A line after one ';' holds its default. Lines after two are notes and examples."]);
        foreach (var section in TemplateKey.ListFor(schema).GroupBy(key => key.Option.Section).OrderBy(group => group.Key.Length > 0))
        {
            WriteHeader(section.First().Option);
            foreach (var key in section) WriteKey(key);
        }

        return _text.ToString();
    }

    private static string Spell(IEnumerable<string> parts) =>
        string.Join('.', parts.Select(part => TemplateKey.IsPlaceholder(part) ? part : KeySyntax.Quote(part)));

    private void WriteHeader(HelpOption option)
    {
        if (option.Section.Length == 0) return;
        _text.Append('\n');
        WriteLines(CommentedTwice, TemplateKey.Wrap(option.SectionDescription));
        var header = Spell(option.Path[..option.SectionDepth].Where(part => part != HelpOption.AnyIndex));
        WriteLines(option.IsSectionInDefaults ? "" : CommentedTwice, [$"[{header}]"]);
    }

    private void WriteKey(TemplateKey key)
    {
        _text.Append('\n');
        WriteLines(CommentedTwice, key.Notes);
        var lines = IniWriter.Key(Spell(key.Option.Path[key.Option.SectionDepth..]), " = ", key.Value);
        WriteLines(key.IsExample ? CommentedTwice : Commented, lines.TrimEnd('\n').Split('\n'));
    }

    private void WriteLines(string prefix, IEnumerable<string> lines)
    {
        foreach (var line in lines) _text.Append(prefix).Append(line).Append('\n');
    }
}
