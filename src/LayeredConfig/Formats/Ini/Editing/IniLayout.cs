using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Decides where in an INI file a value goes, and spaces it as the lines round it are spaced.</summary>
internal sealed class IniLayout(IniOutline outline, IniTextChanges changes)
{
    // Only so many are looked at for a model, so that an edit's cost does not grow with the file.
    private const int NearestStatements = 100;

    public static string IndentOf(IniStatement? key)
    {
        if (key is not { StartsLine: true }) return "";
        var beforeKey = key.Text[..key.Line.KeyStart];
        return string.IsNullOrWhiteSpace(beforeKey) ? beforeKey : "";
    }

    /// <summary>Takes out a statement's lines. A header that shares its line with a key stays.</summary>
    public static TextEdit RemovalOf(IniStatement statement)
    {
        if (statement.StartsLine) return TextEdit.Removal(0, Lines.Next(statement.Text, statement.End));
        return TextEdit.Removal(statement.Line.KeyStart, statement.End);
    }

    /// <summary>Null unless the line ends in a comment.</summary>
    public static TextEdit? RemovalButComment(IniStatement statement)
    {
        if (statement.Line.ValueEnd >= statement.End) return null;
        var comment = statement.Text.AsSpan(statement.Line.ValueEnd..statement.End).TrimStart();
        return comment is [';' or '#', ..] ? TextEdit.Removal(statement.IsKey ? statement.Line.KeyStart : 0, statement.End - comment.Length) : null;
    }

    /// <summary>Adds a key to the section that has most of its path, or to a new section at the end. Gives the statement that it follows.</summary>
    public IniStatement Insert(string key, string value)
    {
        var parts = IniOutline.Split(key);
        var matches = outline.Candidates(parts).OrderBy(block => block.Position).ToLookup(block => block.Match(parts));
        var matchedParts = matches.Select(match => match.Key).Where(count => count < parts.Count).Max();
        var block = matches[matchedParts].Last();
        var rest = parts[matchedParts..];

        // A quoted last part may have dots in it, and then counts as several parts.
        var written = PartsAsFileSpellsThem(key);
        var leaf = written[^1];
        var leafParts = leaf.Name.Split('.', ':').Length;
        var namesSection = written.Count == 2 && written[0].Name.Contains(':') && rest.Count > leafParts;
        if (namesSection || (rest.Count > leafParts && !TakesDottedKeys(block))) return AppendSection(written, SeparatorOf(block), value);
        if (matches[matchedParts].Count() > 1 && !outline.Dialect.LastKeyWins) throw outline.Ambiguous(key, block);

        var isQuotedLeaf = rest.Count == leafParts && leaf.IsQuoted;
        return AddKeys(block, isQuotedLeaf ? Spell(leaf) : string.Join('.', rest), (name, separator) => Line(name, separator, value));
    }

    /// <summary>Adds lines at the end of a block, after any include so as to win over that. Gives the statement that they follow.</summary>
    /// <param name="block">The block.</param>
    /// <param name="key">The key.</param>
    /// <param name="lines">Makes them, from the indented key and the separator.</param>
    public IniStatement AddKeys(IniBlock block, string key, Func<string, string, string> lines)
    {
        var last = outline.Backwards(block).First();
        changes.AddKeys(last, lines(IndentOf(outline.Backwards(block).FirstOrDefault(statement => statement.IsKey)) + key, SeparatorOf(block)));
        return last;
    }

    private static string Line(string key, string separator, string value) => key + (value.Length == 0 ? separator.TrimEnd() : separator) + value + "\n";

    private static string Spell(KeyPart part) => part.IsQuoted ? KeySyntax.Quote(part.Name) : part.Name;

    /// <summary>Changes the value on a line, and keeps its key and its comment.</summary>
    public static TextEdit Replacement(IniStatement key, string value)
    {
        var start = key.Line.ValueStart;
        var end = key.Line.ValueEnd;
        if (key.Line.Has(EntryFlags.Bare)) return new TextEdit(start, end, " = " + value);

        // In "80 #note" the note is a comment. With a space after its marker it stays one, whatever the new value is.
        var marker = FindCommentAfterOneWord(key);
        if (marker >= 0) return new TextEdit(start, marker + 1, $"{value} {key.Text[marker]} ");

        if (value.Length > 0 && IsEmptyAfterSpacedSeparator(key)) value = " " + value;
        if (Punctuation.IsCommentMarker(key.Text.ElementAtOrDefault(end))) value += " ";
        return new TextEdit(start, end, value);
    }

    private static int FindCommentAfterOneWord(IniStatement key)
    {
        if (!key.Line.Has(EntryFlags.AmbiguousComment) || key.Line.Text is not null) return -1;
        var value = key.Line.RawValue(key.Text);
        var comment = TrailingComment.Find(value);
        if (comment <= 0) return -1;

        var isOneWord = !value[..comment].TrimEnd().Contains(' ');
        return isOneWord ? key.Line.ValueStart + comment : -1;
    }

    // The line is "key =", which should become "key = value". The old value may be on the lines below.
    private static bool IsEmptyAfterSpacedSeparator(IniStatement key)
    {
        var old = key.Line.RawValue(key.Text);
        if (old is not ([] or ['\r' or '\n', ..])) return false;
        return key.Text.AsSpan(0, key.Line.ValueStart) is [.., var before, '=' or ':'] && char.IsWhiteSpace(before);
    }

    // Beside [program:web], the key program:worker.command is the "command" of a new [program:worker].
    private List<KeyPart> PartsAsFileSpellsThem(string key)
    {
        var lastDot = key.LastIndexOf('.');
        var family = key[..(key.LastIndexOf(':') + 1)];
        if (!key.Contains('"') && lastDot > family.Length && family.Length > 0 && HasFamily(family))
            return [new KeyPart(key[..lastDot]), new KeyPart(key[(lastDot + 1)..])];
        return KeySyntax.Split(key, null, KeyStyle.Quotes | KeyStyle.Dots);
    }

    private bool HasFamily(string family)
    {
        // In Python's dialect a colon in a key would end it.
        if (outline.Dialect.ColonSeparator) return true;
        return outline.Blocks.Exists(block => block.Header.Key.StartsWith(family, StringComparison.Ordinal));
    }

    // A section whose keys already have dots takes one more, as do the categories under LogLevel. So does any section of a file that
    // has dots in keys and none in headers, as php.ini does. Elsewhere dots make a section.
    private bool TakesDottedKeys(IniBlock block)
    {
        if (block.Header.IsPreamble || outline.Dialect.IsGit) return false;
        if (block.DottedKeys > 0 || Spelling.Matches(block.Path[^1].Name, "loglevel")) return true;
        return outline is { DottedKeys: > 0, HasDottedHeader: false };
    }

    private IniStatement AppendSection(List<KeyPart> key, string separator, string value)
    {
        var lastKey = outline.Last.Backwards().Take(NearestStatements).FirstOrDefault(statement => statement.IsKey);
        changes.SectionsAtEnd = $"[{HeaderFor(key[..^1])}]\n{Line(IndentOf(lastKey) + Spell(key[^1]), separator, value)}";
        return outline.Last;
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
        var latest = outline.Candidates(anyKeyInSection).FirstOrDefault(block => block.Match(anyKeyInSection) == path.Count - 1);
        var occurrences = latest?.Path[^1].Headers.Count ?? 0;
        return index == occurrences.ToString(CultureInfo.InvariantCulture);
    }

    // As on the section's last line with a value, or the file's if the section is empty.
    private string SeparatorOf(IniBlock block)
    {
        var hasKeys = outline.Backwards(block).Any(statement => statement.IsKey);
        var neighbours = hasKeys ? outline.Backwards(block) : outline.Last.Backwards();
        var model = neighbours.Take(NearestStatements).FirstOrDefault(statement => statement is { IsKey: true, Line.ValueLength: > 0 });
        if (model is null) return " = ";
        return model.Line.ValueStart == model.Line.KeyEnd + 1 ? "=" : " = ";
    }
}
