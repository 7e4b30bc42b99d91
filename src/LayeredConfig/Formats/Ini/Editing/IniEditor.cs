using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>
/// Changes the text of an INI file. Each change is read back before it is accepted, so none can add or alter another key.
/// </summary>
internal sealed class IniEditor(IniOutline outline, FileEncoding encoding)
{
    private readonly string _text = outline.Source.Text;
    private readonly IniDialect _dialect = outline.Dialect;
    private readonly IniLayout _layout = new(outline);

    public IniOutline Set(string key, string value)
    {
        var isGit = _dialect.IsGit;
        if (isGit) key = GitNames.WithQuotedSubsection(key);
        var found = outline.Find(key);
        if (isGit && !GitNames.IsAllowed(key) && !IsInFileAsWritten(key, found))
            throw CannotEdit(key, "Git needs section.name, each of letters, digits and '-', and a name that starts with a letter");
        if (found.Count > 1 && !_dialect.LastKeyWins)
            throw Report.Failure(Problem.Ambiguous(ConfigSeverity.Error, key, [key + ".0", key + ".1"]), key: key);

        var existing = found.LastOrDefault();
        if (existing is not null && HasValue(outline.EntryOf(existing), value)) return outline;

        foreach (var spelling in Spellings(value, existing).Where(CanWrite))
        {
            var edit = existing is null ? _layout.Insert(key, spelling) : _layout.Replace(existing.Line, spelling);
            if (!encoding.CanWrite(edit.Text)) continue;
            if (TryRead(edit.ApplyTo(_text)) is not { } edited) continue;

            var changed = FindChanged(edited, edit, existing);
            if (changed is null || !ReadsBack(edited, changed, value)) continue;
            if (KeepsOtherKeys(edited, added: changed, removed: [existing]) && edited.Find(key).Contains(changed)) return edited;
        }

        throw CannotEdit(key, "this file's dialect or encoding has no way to write that key and value");
    }

    public IniOutline Remove(string key, List<IniItem> items)
    {
        var edited = TryRead(TextEdit.ApplyAll(_text, items.Select(item => RemovalOf(item.Line))));
        if (edited is not null && KeepsOtherKeys(edited, added: null, removed: [.. items])) return edited;
        throw CannotEdit(key, "the lines round it would then be read differently");
    }

    private static ConfigException CannotEdit(string key, string reason) =>
        Report.Failure(Problem.CannotEdit(Display.Shorten(key), reason), key: key);

    // In Git's dialect a key may share its line with a header, which stays.
    private TextEdit RemovalOf(IniLine line)
    {
        var lineStart = Lines.Start(_text, line.KeyStart);
        var isAlone = _text.AsSpan(lineStart, line.KeyStart - lineStart).IsWhiteSpace();
        return isAlone ? TextEdit.Removal(lineStart, Lines.Next(_text, line.End)) : TextEdit.Removal(line.KeyStart, line.End);
    }

    // The key ends in the very name that the file has, or in the index of one of its lines.
    private static bool IsInFileAsWritten(string key, List<IniItem> found)
    {
        if (found.Count == 0) return false;
        var name = IniOutline.Split(key)[^1];
        return IntegerText.IsDigits(name) || name.Equals(found[^1].Parts[^1], StringComparison.OrdinalIgnoreCase);
    }

    private static bool HasValue(Entry entry, string value) => !entry.IsNull && entry.Text.SequenceEqual(value);

    private static bool ReadsBack(IniOutline edited, IniItem changed, string value)
    {
        var entry = edited.EntryOf(changed);
        return HasValue(entry, value) && !entry.HasAmbiguousComment;
    }

    private static IniItem? FindChanged(IniOutline edited, TextEdit edit, IniItem? existing)
    {
        if (existing is null) return edited.Items.FirstOrDefault(item => item.Line.KeyStart >= edit.Start);
        return edited.Items.FirstOrDefault(item => item.Line.KeyStart == existing.Line.KeyStart);
    }

    // An item's section, key and value as one text that can be compared.
    private static string Fingerprint(IniOutline document, IniItem item)
    {
        var section = string.Join('\0', item.Block.Path.Select(part => part.Name));
        var key = string.Join('\0', item.Parts);
        return $"{section}\0{key}\0{document.EntryOf(item).Text}";
    }

    private static string AsciiEscaped(string value)
    {
        var characters = Escapes.Encode(value).Select(c => char.IsAscii(c) ? c.ToString() : Display.EscapeOf(c));
        return $"e\"{string.Concat(characters)}\"";
    }

    private static bool FitsOnOneLine(string value)
    {
        if (value.AsSpan().ContainsAny('\n', '\r')) return false;

        // Half of a surrogate pair does not survive encoding.
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(value)) == value;
    }

    private bool KeepsOtherKeys(IniOutline edited, IniItem? added, IniItem?[] removed)
    {
        var gone = removed.ToHashSet<IniItem?>(ReferenceEqualityComparer.Instance);
        var before = outline.Items.Where(item => !gone.Contains(item)).Select(item => Fingerprint(outline, item));
        var after = edited.Items.Where(item => item != added).Select(item => Fingerprint(edited, item));
        return before.SequenceEqual(after);
    }

    // A NUL would make the file look binary.
    private bool CanWrite(string spelling) => encoding.CanWrite(spelling) && !spelling.Contains('\0');

    // The ways to write a value that are worth trying: the plainest first, or in quotes if the old value was.
    private string[] Spellings(string value, IniItem? existing)
    {
        var wasQuoted = existing is not null && outline.EntryOf(existing).IsQuoted;
        if (_dialect.Quotes == IniQuotes.Standard) return [IniText.Value(value, wasQuoted), AsciiEscaped(value)];
        if (!FitsOnOneLine(value)) return MultiLineSpellings(value, existing);

        var quoted = _dialect.Quotes switch
        {
            IniQuotes.Git => GitValues.Quote(value),
            IniQuotes.Outer => $"\"{value}\"",
            _ => null,
        };
        if (quoted is null) return [value];
        return wasQuoted ? [quoted] : [value, quoted];
    }

    private string[] MultiLineSpellings(string value, IniItem? existing)
    {
        if (_dialect.IsGit) return [GitValues.Quote(value)];
        if (_dialect.Continuation != IniContinuation.Indentation) return [];

        var indentedBreak = _layout.LineBreak + _layout.IndentOf(existing) + "    ";
        return [value.Replace("\n", indentedBreak, StringComparison.Ordinal)];
    }

    private IniOutline? TryRead(string text)
    {
        var report = new Report();
        var source = new SourceText(outline.Source.Name, text, SourceRole.NamedFile) { HasLines = true };
        var edited = new IniOutline(source, _dialect, report);
        return report.Errors == 0 ? edited : null;
    }
}
