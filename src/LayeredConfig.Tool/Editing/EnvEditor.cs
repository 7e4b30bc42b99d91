using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Output;
using LayeredConfig.Sources;

namespace LayeredConfig.Tool.Editing;

/// <summary>Changes the text of a <c>.env</c> file, in spellings that a shell reads alike. A change is read back before it is accepted.</summary>
internal sealed class EnvEditor
{
    private readonly string _name;
    private readonly string _text;
    private readonly List<Entry> _variables;

    /// <exception cref="ConfigException">The text is not a valid <c>.env</c> file.</exception>
    public EnvEditor(string name, string text)
    {
        _name = name;
        _text = text;
        _variables = Read(text, out var report);
        report.ThrowIfFailed();
    }

    public string Set(string key, string value)
    {
        var existing = Find(key).LastOrDefault();
        var name = existing?.Key.ToString() ?? ToName(key);
        if (existing is null && !IsShellName(name)) throw EditRefusal.Of(key, "a variable's name has only letters, digits and '_'");
        var edited = (existing is null ? Append(name, EnvWriter.Spell(value)) : Replace(existing, EnvWriter.Spell(value))).ApplyTo(_text);

        var expected = _variables.ConvertAll(variable => variable == existing ? $"{name}={value}" : PairOf(variable));
        if (existing is null) expected.Add($"{name}={value}");
        var readsBack = Read(edited, out var report).Select(PairOf).SequenceEqual(expected) && !report.HasErrors;
        if (!readsBack || value.Contains('\0')) throw EditRefusal.Of(key, "a .env file has no way to write that value");
        return edited;
    }

    /// <summary>Null if there is no such variable.</summary>
    public string? Remove(string key)
    {
        var lines = Find(key).ConvertAll(variable => TextEdit.Removal(Lines.Start(_text, variable.KeyStart), Lines.Next(_text, Lines.End(_text, variable.ValueEnd))));
        return lines.Count == 0 ? null : TextEdit.ApplyAll(_text, lines);
    }

    private static string PairOf(Entry variable) => $"{variable.Key}={variable.Text}";

    private static string ToName(string key) => string.Join("__", key.Split('.', ':')).Replace('-', '_');

    private static bool IsShellName(string name)
    {
        if (name.Length == 0 || char.IsAsciiDigit(name[0])) return false;
        return name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');
    }

    // A name is found as it is written or, failing that, as a dotted key in any case.
    private List<Entry> Find(string key)
    {
        var exact = _variables.FindAll(variable => variable.Key.SequenceEqual(key));
        var name = ToName(key);
        return exact.Count > 0 ? exact : _variables.FindAll(variable => variable.Key.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    // An empty value is replaced right after the "=", so that a comment keeps the space before it.
    private TextEdit Replace(Entry variable, string spelling)
    {
        if (variable.ValueLength > 0) return new TextEdit(variable.ValueStart, variable.ValueEnd, spelling);
        return TextEdit.Insertion(_text.IndexOf('=', variable.KeyStart) + 1, spelling);
    }

    // The new line has "export" if the last one has.
    private TextEdit Append(string name, string spelling)
    {
        var lineBreak = TextEdit.LineBreakOf(_text);
        var lead = _variables.Count == 0 ? "" : _text[Lines.Start(_text, _variables[^1].KeyStart).._variables[^1].KeyStart];
        if (!Lines.EndsLine(_text)) lead = lineBreak + lead;
        return TextEdit.Insertion(_text.Length, $"{lead}{name}={spelling}{lineBreak}");
    }

    private List<Entry> Read(string text, out Report report)
    {
        report = new Report();
        return EnvFileReader.Read(new SourceText(_name, text, SourceKind.NamedFile) { HasLines = true }, report);
    }
}
