using System.Globalization;
using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Changes the text of an INI file. Each change is read back before it is accepted, so none can add or alter another key.</summary>
internal sealed class IniEditor(IniOutline outline, FileEncoding encoding)
{
    private readonly string _text = outline.Source.Text;
    private readonly IniDialect _dialect = outline.Dialect;

    private string LineEnd => _text.AsSpan().IndexOfAny('\r', '\n') is var at and >= 0 ? _text[at..Lines.Next(_text, at)] : "\n";

    public IniOutline Set(string key, string value)
    {
        var found = outline.Find(key);
        if (found.Count > 1 && !_dialect.LastKeyWins)
            throw Report.Failure(Problem.Ambiguous(ConfigSeverity.Error, key, [key + ".0", key + ".1"]), key: key);
        var target = found.LastOrDefault();
        if (target is not null && target.Line.ToEntry(outline.Source) is var old && old.Text.SequenceEqual(value) && !old.IsNull)
            return outline;
        foreach (var spelling in Spellings(value, target).Where(encoding.CanWrite).Where(spelling => !spelling.Contains('\0')))
        {
            var (start, end, text) = target is null ? Insertion(key, spelling) : Replacement(target.Line, spelling);
            if (!encoding.CanWrite(text) || TryRead(_text[..start] + text + _text[end..]) is not { } edited) continue;
            var changed = edited.Items.FirstOrDefault(item => target is null
                ? item.Line.KeyStart >= start
                : item.Line.KeyStart == target.Line.KeyStart);
            if (changed?.Line.ToEntry(edited.Source) is { } entry && entry.Text.SequenceEqual(value)
                && !entry.Has(Meaning.Null | Meaning.AmbiguousComment)
                && Summary(edited, [changed]).SequenceEqual(Summary(outline, [target])) && edited.Find(key).Contains(changed)) return edited;
        }

        throw Report.Failure(Problem.CannotEdit(Display.Shorten(key), "this file's dialect or encoding has no way to write that key and value"),
            key: key);
    }

    public IniOutline Remove(string key, List<IniItem> items)
    {
        var text = _text;
        foreach (var item in Enumerable.Reverse(items))
        {
            var start = Lines.Start(text, item.Line.KeyStart);
            var isAlone = text.AsSpan(start, item.Line.KeyStart - start).IsWhiteSpace();
            text = isAlone ? text[..start] + text[Lines.Next(text, item.Line.End)..] : text[..item.Line.KeyStart] + text[item.Line.End..];
        }

        return TryRead(text) is { } edited && Summary(edited, []).SequenceEqual(Summary(outline, [.. items]))
            ? edited
            : throw Report.Failure(Problem.CannotEdit(Display.Shorten(key), "the lines round it would then be read differently"), key: key);
    }

    private static IEnumerable<string> Summary(IniOutline document, IniItem?[] without) =>
        document.Items.Where(item => !without.Contains(item)).Select(item =>
            $"{string.Join('\0', item.Block.Path.Select(step => step.Name))}\0{string.Join('\0', item.Parts)}\0{item.Line.ToEntry(document.Source).Text}");

    private static string AsAscii(string text) => string.Concat(text.Select(c => char.IsAscii(c) ? c.ToString() : Display.EscapeOf(c)));

    // The plainest first, or in quotes if the old value was.
    private IEnumerable<string> Spellings(string value, IniItem? target)
    {
        var wasQuoted = target is not null && (target.Line.Meaning & Meaning.Quoted) != 0;
        var isOneLine = !value.AsSpan().ContainsAny('\n', '\r') && Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(value)) == value;
        return _dialect.Quotes switch
        {
            IniQuotes.Standard => [IniText.Value(value, wasQuoted), $"e\"{AsAscii(Escapes.Encode(value))}\""],
            IniQuotes.Git => wasQuoted || !isOneLine ? [GitValues.Quote(value)] : [value, GitValues.Quote(value)],
            _ when !isOneLine => _dialect.Continuation == IniContinuation.Indentation
                ? [value.Replace("\n", LineEnd + Indent(target) + "    ", StringComparison.Ordinal)]
                : [],
            IniQuotes.Outer => wasQuoted ? [$"\"{value}\""] : [value, $"\"{value}\""],
            _ => [value],
        };
    }

    private IniOutline? TryRead(string text)
    {
        var report = new Report();
        var edited = new IniOutline(new SourceText(outline.Source.Name, text, SourceRole.NamedFile) { HasLines = true }, _dialect, report);
        return report.Errors == 0 ? edited : null;
    }

    private (int Start, int End, string Text) Replacement(IniLine line, string value)
    {
        var (start, end) = (line.ValueStart, line.ValueStart + line.ValueLength);
        if ((line.Meaning & Meaning.Bare) != 0) return (start, end, " = " + value);

        // In "80 #note" the note is a comment, and stays one.
        if ((line.Meaning & Meaning.AmbiguousComment) != 0 && line.Text is null
            && TrailingComment.Find(_text.AsSpan(start, end - start)) is var comment and > 0
            && !_text.AsSpan(start, comment).TrimEnd().Contains(' ')) return (start, start + comment + 1, $"{value} {_text[start + comment]} ");
        var before = line.ValueLength == 0 && value.Length > 0 && _text[start - 1] is '=' or ':' && char.IsWhiteSpace(_text[start - 2]) ? " " : "";
        return (start, end, before + value + (end < _text.Length && _text[end] is ';' or '#' ? " " : ""));
    }

    private (int Start, int End, string Text) Insertion(string key, string value)
    {
        var parts = IniOutline.Split(key);
        var matches = outline.Blocks.Select(block => (Block: block, Length: IniOutline.Match(block, parts)))
            .Where(match => match.Length >= 0 && match.Length < parts.Count).ToList();
        var length = matches.Max(match => match.Length);
        var block = matches.Last(match => match.Length == length).Block;
        var written = KeySyntax.Split(key, null, KeyStyle.Quotes | KeyStyle.Dots);
        var last = written[^1];
        var lastLength = last.Name.Split('.', ':').Length;
        var separator = Separator(block);

        // A section whose keys already have dots takes one more; otherwise the dots make a section.
        var takesDots = block.Header is not null
            && (block.Items.Exists(item => item.Parts.Count > 1) || Spelling.Matches(block.Path[^1].Name, "loglevel"));
        if (parts.Count - length > lastLength && !takesDots)
        {
            var header = $"[{HeaderFor(written[..^1])}]{LineEnd}{(last.IsQuoted ? KeySyntax.Quote(last.Name) : last.Name)}{separator}{value}".TrimEnd(' ');
            return (_text.Length, _text.Length, (_text.Length == 0 ? "" : EndsWithLineBreak ? LineEnd : LineEnd + LineEnd) + header + LineEnd);
        }

        if (matches.Count(match => match.Length == length) > 1) throw outline.Ambiguous(key, block);
        var name = parts.Count - length == lastLength && last.IsQuoted ? KeySyntax.Quote(last.Name) : string.Join('.', parts[length..]);
        var line = $"{Indent(block.Items.LastOrDefault())}{name}{(value.Length == 0 ? separator.TrimEnd() : separator)}{value}";
        return (block.Items.LastOrDefault()?.Line ?? block.Header) is { } after ? (after.End, after.End, LineEnd + line) : (0, 0, line + LineEnd);
    }

    private bool EndsWithLineBreak => _text is [.., '\n' or '\r'];

    // The index one past the last [slave] is a new [slave].
    private string HeaderFor(List<KeyPart> parts)
    {
        List<string> sibling = [.. parts[..^1].Select(part => part.Name), ""];
        if (parts.Count > 1 && IntegerText.IsDigits(parts[^1].Name)
            && outline.Blocks.Count(block => block.Header is not null && IniOutline.Match(block, sibling) == parts.Count - 1)
                .ToString(CultureInfo.InvariantCulture) == parts[^1].Name) parts = parts[..^1];
        if (_dialect.Quotes == IniQuotes.Git && parts.Count > 1)
            return $"{parts[0].Name} {GitValues.Quote(string.Join('.', parts.Skip(1).Select(part => part.Name)))}";
        return _dialect.HasPlainNames
            ? string.Join(':', parts.Select(part => part.Name))
            : string.Join('.', parts.Select(part => part.IsQuoted ? KeySyntax.Quote(part.Name) : part.Name));
    }

    private string Indent(IniItem? item) =>
        item is not null && _text[Lines.Start(_text, item.Line.KeyStart)..item.Line.KeyStart] is var indent && string.IsNullOrWhiteSpace(indent)
            ? indent
            : "";

    private string Separator(IniBlock block) =>
        (block.Items.Count > 0 ? block.Items : outline.Items).LastOrDefault(item => item.Line.ValueLength > 0)?.Line is { } line
            && line.ValueStart - line.KeyStart - line.KeyLength == 1 ? "=" : " = ";
}
