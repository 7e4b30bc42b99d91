using System.Text;
using LayeredConfig.Formats;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Output;

/// <summary>Writes a starter file in JSON. A key has one <c>//</c> before it and an example two; notes are block comments.</summary>
internal sealed class JsonTemplate(ConfigSchema schema)
{
    private const string Commented = "// ";
    private const string CommentedTwice = "// // ";

    private readonly StringBuilder _text = new();

    public string Write()
    {
        WriteNotes(0, TemplateKey.Wrap(schema.Root?.Description));
        WriteNotes(0, ["A line after one // holds its default. Lines after two are examples."]);
        WriteLine(0, "{");
        WriteMembers(TemplateKey.ListFor(schema), depth: 0);
        WriteLine(0, "}");
        return _text.ToString();
    }

    private static string Label(string part) => part == HelpOption.AnyIndex ? "" : QuotedText.ToJson(part) + ": ";

    // The keys all start with the same parts, up to this depth.
    private void WriteMembers(IEnumerable<TemplateKey> keys, int depth)
    {
        foreach (var (index, member) in keys.Where(key => key.Option.Path.Length > depth).GroupBy(key => key.Option.Path[depth]).Index())
        {
            if (index > 0) _text.Append('\n');
            var first = member.First();
            if (first.Option.Path.Length == depth + 1) WriteKey(first, depth);
            else WriteSection([.. member], depth);
        }
    }

    private void WriteSection(List<TemplateKey> keys, int depth)
    {
        var path = keys[0].Option.Path;
        var isList = path[depth + 1] == HelpOption.AnyIndex;
        var prefix = keys.Exists(key => key.Option.DepthInDefaults > depth) && !isList ? "" : CommentedTwice;
        var direct = keys.Find(key => key.Option.Path.Skip(depth + 1).SkipWhile(TemplateKey.IsPlaceholder).Count() == 1);
        if (!TemplateKey.IsPlaceholder(path[depth])) WriteNotes(depth + 1, TemplateKey.Wrap(direct?.Option.SectionDescription));
        WriteLine(depth + 1, prefix + Label(path[depth]) + (isList ? "[" : "{"));
        WriteMembers(keys, depth + 1);
        WriteLine(depth + 1, prefix + (isList ? "]," : "},"));
    }

    private void WriteKey(TemplateKey key, int depth)
    {
        WriteNotes(depth + 1, key.Notes);
        var value = key.Value;
        value.Name = key.Option.Path[depth];
        var parent = new Setting("", value.Name == HelpOption.AnyIndex ? SettingKind.List : SettingKind.Section);
        var written = JsonWriter.Members(parent.WithChildren([value]), JsonStyle.OneLine);
        WriteLine(depth + 1, (key.IsExample ? CommentedTwice : Commented) + written + ",");
    }

    private void WriteNotes(int depth, List<string> notes)
    {
        foreach (var note in notes) WriteLine(depth, $"/* {note.Replace("*/", "* /", StringComparison.Ordinal)} */");
    }

    private void WriteLine(int depth, string line) => _text.Append(' ', 2 * depth).Append(line).Append('\n');
}
