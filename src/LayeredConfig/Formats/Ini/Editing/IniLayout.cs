using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Decides where in an INI file a value goes, and spaces it as the lines round it are spaced.</summary>
internal sealed class IniLayout(IniOutline outline)
{
    private readonly string _text = outline.Source.Text;

    public string LineBreak => TextEdit.LineBreakOf(_text);

    public string IndentOf(IniItem? item)
    {
        if (item is null) return "";
        var beforeKey = _text[Lines.Start(_text, item.Line.KeyStart)..item.Line.KeyStart];
        return string.IsNullOrWhiteSpace(beforeKey) ? beforeKey : "";
    }

    /// <summary>Changes the value on a line, and keeps its key and its comment.</summary>
    public TextEdit Replace(IniLine line, string value)
    {
        var start = line.ValueStart;
        var end = line.ValueEnd;
        if (line.Has(Meaning.Bare)) return new TextEdit(start, end, " = " + value);

        // In "80 #note" the note is a comment. With a space after its marker it stays one, whatever the new value is.
        var marker = FindCommentAfterOneWord(line);
        if (marker >= 0) return new TextEdit(start, marker + 1, $"{value} {_text[marker]} ");

        if (value.Length > 0 && IsEmptyAfterSpacedSeparator(line)) value = " " + value;
        if (end < _text.Length && Punctuation.IsCommentMarker(_text[end])) value += " ";
        return new TextEdit(start, end, value);
    }

    /// <summary>Adds a key to the section that has most of its path, or to a new section at the end.</summary>
    public TextEdit Insert(string key, string value)
    {
        var parts = IniOutline.Split(key);
        var matches = outline.Blocks.ToLookup(block => IniOutline.Match(block, parts));
        var matchedParts = matches.Select(match => match.Key).Where(count => count < parts.Count).Max();
        var block = matches[matchedParts].Last();
        var rest = parts[matchedParts..];

        // A quoted last part may have dots in it, and then counts as several parts.
        var written = PartsAsFileSpellsThem(key);
        var leaf = written[^1];
        var leafParts = leaf.Name.Split('.', ':').Length;
        if (rest.Count > leafParts && !TakesDottedKeys(block)) return AppendSection(written, SeparatorOf(block), value);
        if (matches[matchedParts].Count() > 1) throw outline.Ambiguous(key, block);

        var isQuotedLeaf = rest.Count == leafParts && leaf.IsQuoted;
        return AppendKey(block, isQuotedLeaf ? Spell(leaf) : string.Join('.', rest), value);
    }

    private static string Spell(KeyPart part) => part.IsQuoted ? KeySyntax.Quote(part.Name) : part.Name;

    // Beside [program:web], the key program:worker.command is the "command" of a new [program:worker].
    private List<KeyPart> PartsAsFileSpellsThem(string key)
    {
        var family = key[..(key.LastIndexOf(':') + 1)];
        var lastDot = key.LastIndexOf('.');
        var mayNameSibling = family.Length > 0 && lastDot > family.Length && !key.Contains('"');
        if (mayNameSibling && outline.Blocks.Exists(block => HeaderTextOf(block).StartsWith(family, StringComparison.Ordinal)))
            return [new KeyPart(key[..lastDot]), new KeyPart(key[(lastDot + 1)..])];
        return KeySyntax.Split(key, null, KeyStyle.Quotes | KeyStyle.Dots);
    }

    private string HeaderTextOf(IniBlock block) => block.Header is { } header ? _text[header.KeyStart..header.KeyEnd] : "";

    // A section whose keys already have dots takes one more, as do the categories under LogLevel. So does any section of a file that
    // has dots in keys and none in headers, as php.ini does. Elsewhere dots make a section.
    private bool TakesDottedKeys(IniBlock block)
    {
        if (block.Header is null || outline.Dialect.IsGit) return false;
        if (block.Items.Exists(item => item.Parts.Count > 1) || Spelling.Matches(block.Path[^1].Name, "loglevel")) return true;
        return outline.Items.Any(item => item.Parts.Count > 1) && outline.Blocks.TrueForAll(other => other.Path.Count <= 1);
    }

    private int FindCommentAfterOneWord(IniLine line)
    {
        if (!line.Has(Meaning.AmbiguousComment) || line.Text is not null) return -1;
        var value = line.RawValue(_text);
        var comment = TrailingComment.Find(value);
        if (comment <= 0) return -1;

        var isOneWord = !value[..comment].TrimEnd().Contains(' ');
        return isOneWord ? line.ValueStart + comment : -1;
    }

    // The line is "key =", which should become "key = value".
    private bool IsEmptyAfterSpacedSeparator(IniLine line)
    {
        if (line.ValueLength > 0) return false;
        var followsSeparator = _text[line.ValueStart - 1] is '=' or ':';
        return followsSeparator && char.IsWhiteSpace(_text[line.ValueStart - 2]);
    }

    private TextEdit AppendKey(IniBlock block, string name, string value)
    {
        var lastItem = block.Items.LastOrDefault();
        var separator = SeparatorOf(block);
        if (value.Length == 0) separator = separator.TrimEnd();

        var line = IndentOf(lastItem) + name + separator + value;
        var lastLine = lastItem?.Line ?? block.Header;
        if (lastLine is null) return TextEdit.Insertion(0, line + LineBreak);
        return TextEdit.Insertion(lastLine.Value.End, LineBreak + line);
    }

    private TextEdit AppendSection(List<KeyPart> key, string separator, string value)
    {
        var header = $"[{HeaderFor(key[..^1])}]";
        var line = (Spell(key[^1]) + separator + value).TrimEnd(' ');
        return TextEdit.Insertion(_text.Length, BlankLineAtEnd() + header + LineBreak + line + LineBreak);
    }

    private string BlankLineAtEnd()
    {
        if (_text.Length == 0) return "";
        var endsWithLineBreak = _text[^1] is '\n' or '\r';
        return endsWithLineBreak ? LineBreak : LineBreak + LineBreak;
    }

    private string HeaderFor(List<KeyPart> path)
    {
        if (EndsWithNextIndex(path)) path = path[..^1];
        var names = path.ConvertAll(part => part.Name);
        var isGitSubsection = outline.Dialect.IsGit && names.Count > 1;
        if (isGitSubsection) return $"{names[0]} {GitValues.Quote(string.Join('.', names[1..]))}";
        if (outline.Dialect.HasPlainNames) return string.Join(':', names);
        return string.Join('.', path.Select(Spell));
    }

    // The index one past the last [slave] is written as a new [slave].
    private bool EndsWithNextIndex(List<KeyPart> path)
    {
        var index = path[^1].Name;
        if (path.Count == 1 || !IntegerText.IsDigits(index)) return false;

        List<string> anyKeyInSection = [.. path[..^1].Select(part => part.Name), ""];
        var occurrences = outline.Blocks
            .Where(block => block.Header is not null)
            .Count(block => IniOutline.Match(block, anyKeyInSection) == path.Count - 1);
        return index == occurrences.ToString(CultureInfo.InvariantCulture);
    }

    // As on the section's last line with a value, or the file's if the section is empty.
    private string SeparatorOf(IniBlock block)
    {
        var neighbours = block.Items.Count > 0 ? block.Items : outline.Items;
        var model = neighbours.LastOrDefault(item => item.Line.ValueLength > 0);
        var isUnspaced = model is not null && model.Line.ValueStart == model.Line.KeyEnd + 1;
        return isUnspaced ? "=" : " = ";
    }
}
