using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>The one INI reader: every dialect, layers and <see cref="IniDocument"/> alike. It never throws for bad input.</summary>
internal sealed class IniScanner(string text, IniDialect dialect)
{
    private readonly string[] _comments = dialect.CommentPrefixes.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    // No comment starts with a letter, and no value depends on the next line or has its spaces changed.
    private readonly bool _hasPlainLines = dialect.Continuation != IniContinuation.Indentation
        && dialect.CommentPrefixes is "; # //" or "; # /" or "; #";
    private int _next;

    public readonly string Text = text;

    public readonly IniDialect Dialect = dialect;

    /// <summary>Passes over blank lines and comments. False at the end of the text.</summary>
    public bool Read(out IniLine line)
    {
        line = default;
        while (_next < Text.Length)
        {
            if (_hasPlainLines && TryReadPlain(ref line)) return true;
            var lineStart = _next;
            line.End = Lines.End(Text, lineStart);
            _next = Lines.Next(Text, line.End);
            var start = SkipSpace(lineStart, line.End);
            if (start == line.End || IsComment(start)) continue;
            var end = Dialect.InlineComments == IniInlineComments.AnyHash ? CutAtHash(start, line.End) : line.End;
            end = TrimSpace(start, end);
            if (Text[start] == '[' && ReadHeader(ref line, start, end)) return true;
            if (Text[start] == '!' && Dialect.Includes && ReadDirective(ref line, start, end)) return true;
            ReadSetting(ref line, start, end, start - lineStart);
            _next = Lines.Next(Text, line.End);
            return true;
        }

        return false;
    }

    // A byte-order mark inside the text is what joining two files leaves behind.
    public int SkipSpace(int at, int end)
    {
        while (at < end && (char.IsWhiteSpace(Text[at]) || Text[at] == '\uFEFF')) at++;
        return at;
    }

    public int TrimSpace(int start, int end)
    {
        while (end > start && char.IsWhiteSpace(Text[end - 1])) end--;
        return end;
    }

    public bool IsComment(int at)
    {
        foreach (var prefix in _comments)
        {
            if (prefix[0] == Text[at] && Text.AsSpan(at).StartsWith(prefix, StringComparison.Ordinal)) return true;
        }

        return false;
    }

    /// <summary>Only white space, or a comment, is left on the line.</summary>
    public bool IsRestEmpty(int at, int end) => (at = SkipSpace(at, end)) == end || Text[at] is ';' or '#';

    private static SyntaxFault Resembles(ReadOnlySpan<char> line, int indent) => line switch
    {
        ['<', '<', '<', '<', ..] or ['>', '>', '>', '>', ..] => SyntaxFault.MergeConflict,
        ['{' or '}' or '"', ..] when line.ContainsAny("{}:") => SyntaxFault.LooksLikeJson,
        ['<', .., '>'] => SyntaxFault.LooksLikeXml,
        ['-', ' ', ..] => SyntaxFault.LooksLikeListItem,
        ['!', ..] => SyntaxFault.UnknownDirective,
        [.., ']'] => SyntaxFault.UnopenedHeader,
        _ when line.IndexOf(':') is var colon and > 0 && IsWord(line[..colon].TrimEnd())
            && line[colon..] is not [':', '/', '/', ..] => SyntaxFault.ColonSeparator,
        _ when IsWord(line) => SyntaxFault.LoneWord,
        _ when indent > 0 && (!line.Contains(' ') || !char.IsLetter(line[0])) => SyntaxFault.LooksLikeContinuation,
        _ => SyntaxFault.NoSeparator,
    };

    private static bool IsWord(ReadOnlySpan<char> word)
    {
        foreach (var c in word)
        {
            if (!char.IsLetterOrDigit(c) && c is not ('-' or '_' or '.')) return false;
        }

        return word.Length > 0 && word[0] != '-';
    }

    private static bool IsNameCharacter(char c) => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.';

    // Most lines are "[name]" or "name = value" with nothing to interpret, which one pass can tell. Any other is read from its start again.
    private bool TryReadPlain(ref IniLine line)
    {
        var text = Text.AsSpan();
        var at = _next;
        while (at < text.Length && text[at] is '\n' or '\r') at++;
        _next = at;
        var isHeader = at < text.Length && text[at] == '[';
        var keyStart = isHeader ? ++at : at;
        while (at < text.Length && (IsNameCharacter(text[at]) || (isHeader && text[at] == ':'))) at++;
        var keyEnd = at;
        while (at < text.Length && text[at] == ' ') at++;
        if (keyEnd == keyStart || at == text.Length || text[at++] != (isHeader ? ']' : '=')) return false;
        while (!isHeader && at < text.Length && text[at] == ' ') at++;
        var valueStart = at;
        while (!isHeader && at < text.Length && text[at] is (>= '(' and <= '~' and not (';' or '\\')) or ' ') at++;
        if (at == text.Length || text[at] is not ('\n' or '\r')) return false;
        var valueEnd = at;
        while (valueEnd > valueStart && text[valueEnd - 1] == ' ') valueEnd--;
        line.Kind = isHeader ? IniLineKind.Header : IniLineKind.Value;
        (line.KeyStart, line.KeyLength, line.ValueStart, line.ValueLength, line.End) = (keyStart,
            keyEnd - keyStart, valueStart, valueEnd - valueStart, at);
        _next = at + 1;
        return true;
    }

    private int CutAtHash(int start, int end) => Text.IndexOf('#', start, end - start) is var hash and >= 0 ? hash : end;

    // False when the line is a setting whose key starts with a bracket.
    private bool ReadHeader(ref IniLine line, int start, int end)
    {
        var close = Dialect.HasPlainNames && Text[end - 1] == ']' ? end - 1 : FindHeaderClose(start, end);
        if (close < 0 || (Dialect.HasPlainNames && close != end - 1))
        {
            var span = Text.AsSpan(start, end - start);
            if (span.Contains('=') && (Dialect.HasPlainNames
                || span[..span.IndexOf('=')].TrimEnd() is [.., not ']'] and var key && key.Contains(']') && !key.Contains(' ')))
                return false;
            if (close < 0)
            {
                line.Fail(span.Contains(']') ? SyntaxFault.TextAfterHeader : SyntaxFault.UnclosedHeader, start, end - start);
                return true;
            }
        }

        line.Kind = IniLineKind.Header;
        line.KeyStart = SkipSpace(start + 1, close);
        line.KeyLength = TrimSpace(line.KeyStart, close) - line.KeyStart;
        line.ValueStart = close + 1;
        if (line.KeyLength == 0 && !Dialect.HasPlainNames) line.Fail(SyntaxFault.EmptyHeader, start, end - start);
        if (Dialect.Quotes == IniQuotes.Git) _next = close + 1; // Git allows a setting on the header's line.
        return true;
    }

    private int FindHeaderClose(int start, int end)
    {
        for (var at = start + 1; at < end; at++)
        {
            if (Text[at] == ']' && (Dialect.Quotes == IniQuotes.Git || IsRestEmpty(at + 1, end))) return at;
            if (Text[at] == '"' && QuoteClose(at, end) is var close and >= 0) at = close;
        }

        return -1;
    }

    private int QuoteClose(int open, int end) => (open > 0 && Text[open - 1] == 'e') || Dialect.Quotes == IniQuotes.Git
        ? Escapes.FindClose(Text, open + 1, end)
        : Text.IndexOf('"', open + 1, end - open - 1);

    private bool ReadDirective(ref IniLine line, int start, int end)
    {
        var wordEnd = start;
        while (wordEnd < end && !char.IsWhiteSpace(Text[wordEnd])) wordEnd++;
        var word = Text.AsSpan(start, wordEnd - start);
        var isFolder = word.Equals("!includedir", StringComparison.OrdinalIgnoreCase);
        if (wordEnd == end || !(isFolder || word.Equals("!include", StringComparison.OrdinalIgnoreCase))) return false;
        (line.Kind, line.KeyStart, line.KeyLength) = (isFolder ? IniLineKind.IncludeFolder : IniLineKind.Include, start, word.Length);
        IniValues.Read(this, ref line, wordEnd, end, 0);
        _next = Lines.Next(Text, line.End);
        return true;
    }

    private void ReadSetting(ref IniLine line, int start, int end, int indent)
    {
        var separator = FindSeparator(start, end);
        var keyEnd = TrimSpace(start, separator < 0 ? end : separator);
        var hasComments = Dialect.InlineComments == IniInlineComments.Spaced || Dialect.Quotes == IniQuotes.Git;
        if (hasComments && Text[start] != '"' && CommentInKey(start, keyEnd) is var comment and >= 0)
            (separator, keyEnd) = (-1, TrimSpace(start, comment));
        (line.Kind, line.KeyStart, line.KeyLength) = (IniLineKind.Value, start, keyEnd - start);
        var key = Text.AsSpan(start, keyEnd - start);
        if (separator < 0)
        {
            if (Dialect.BareKeys && IsWord(key)) (line.ValueStart, line.Meaning, line.Text) = (keyEnd, Meaning.Bare, "true");
            else line.Fail(Resembles(key, indent), start, key.Length);
        }
        else if (key.IsEmpty && !Dialect.HasPlainNames)
        {
            line.Fail(Text.AsSpan(start).StartsWith("=======") ? SyntaxFault.MergeConflict : SyntaxFault.EmptyKey, start, end - start);
        }
        else if (key is ['<', _, ..] && Text[end - 1] == '>' && !Dialect.HasPlainNames)
        {
            line.Fail(SyntaxFault.LooksLikeXml, start, end - start);
        }
        else
        {
            IniValues.Read(this, ref line, separator + 1, end, indent);
        }
    }

    private int FindSeparator(int start, int end)
    {
        var last = start + Text.AsSpan(start, end - start).LastIndexOf('=');
        for (var at = start; at < end; at++)
        {
            var c = Text[at];
            if (c == '=' || (c == ':' && Dialect.ColonSeparator)) return at;
            if (c == '"' && Dialect.Quotes == IniQuotes.Standard && QuoteClose(at, end) is var close and >= 0 && close < last) at = close;
        }

        return -1;
    }

    // "verbose ; set level=2 for more" is a lone word and a comment, not a key.
    private int CommentInKey(int start, int end)
    {
        for (var at = start + 1; at < end && Text[at] != '"'; at++)
        {
            if (Text[at] is not (';' or '#')) continue;
            if (Dialect.Quotes == IniQuotes.Git) return at;
            var followsWord = char.IsWhiteSpace(Text[at - 1]) && IsWord(Text.AsSpan(start, at - start).TrimEnd());
            if (followsWord && (at + 1 < end || end == Lines.End(Text, end))) return at;
        }

        return -1;
    }
}
