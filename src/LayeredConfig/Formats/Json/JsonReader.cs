using System.Text.Json;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Reads JSON, with comments and trailing commas, into entries that know where in the text they are.</summary>
internal static class JsonReader
{
    private const int NoKey = -1;
    private const int QuotesLength = 2;

    public static Layer Read(SourceText source, Report report)
    {
        if (source.Text.AsSpan().IsWhiteSpace()) report.Add(Problem.EmptyJson(), SourceSpan.Whole(source));
        var entries = new List<Entry>();
        var problem = Read(source, entries, out var failedAt);
        if (problem is not null) ReportFailure(problem, source, failedAt, report);
        if (entries.Count == 0) return new Layer(LayerRules.Document, []);

        var root = entries[0];
        if (root.Kind != EntryKind.BeginObject)
        {
            if (problem is null) ReportFailure(Problem.Syntax(SyntaxFault.JsonRoot), source, root.ValueStart, report);
            return new Layer(LayerRules.Document, []);
        }

        // The root's braces say nothing. After a problem, only the opening one is known to be there.
        var braces = problem is null ? 2 : 1;
        return new Layer(LayerRules.Document, entries.GetRange(1, entries.Count - braces));
    }

    /// <summary>Null for well-formed JSON; else the problem, with the entries that came before it.</summary>
    public static Problem? Read(SourceText source, List<Entry> entries, out int failedAt)
    {
        try
        {
            return ReadTokens(source, entries, out failedAt);
        }
        catch (JsonException e)
        {
            // The exception's own message quotes the text, which may be secret.
            failedAt = Math.Min(OffsetOf(e, source.Text), source.Text.Length);
            return Problem.Syntax(GuessMistake(source.Text, ref failedAt));
        }
    }

    private static void ReportFailure(Problem problem, SourceText source, int at, Report report)
    {
        report.Add(problem, SourceSpan.Unparsed(source, at, 1));
        report.IsIncomplete = true;
    }

    // This loop runs for every token of a file, so it keeps offsets rather than strings, and allocates only the entries.
    private static Problem? ReadTokens(SourceText source, List<Entry> entries, out int failedAt)
    {
        var text = source.Text;
        var reader = CreateReader(text);
        var keyStart = NoKey;
        var keyLength = 0;
        var depth = 0;
        while (reader.Read())
        {
            var token = reader.TokenType;
            var start = (int)reader.TokenStartIndex;
            if (token == JsonTokenType.PropertyName)
            {
                keyStart = start;
                keyLength = reader.ValueSpan.Length + QuotesLength;
                continue;
            }

            if (token is JsonTokenType.StartObject or JsonTokenType.StartArray) depth++;
            else if (token is JsonTokenType.EndObject or JsonTokenType.EndArray) depth--;
            failedAt = start;
            if (depth > Limits.Depth) return Problem.TooDeep();

            entries.Add(ToEntry(source, token, keyStart, keyLength, start, reader.ValueSpan.Length));
            keyStart = NoKey;
        }

        failedAt = text.AsSpan().TrimEnd().Length;
        var unread = text.AsSpan(Math.Min((int)reader.BytesConsumed, text.Length));
        var isComplete = depth == 0 && unread.IsWhiteSpace();
        return isComplete ? null : Problem.Syntax(SyntaxFault.JsonEnd);
    }

    private static Utf8JsonReader CreateReader(string text)
    {
        var options = new JsonReaderOptions
        {
            CommentHandling = JsonCommentHandling.Skip,
            AllowTrailingCommas = true,

            // Beyond our own limit, which has the better message.
            MaxDepth = Limits.Depth + 2,
        };

        // Marked as not the last block, the reader stops at the end instead of throwing for a text with only comments.
        return new Utf8JsonReader(OneBytePerCharacter(text), isFinalBlock: false, new JsonReaderState(options));
    }

    private static Entry ToEntry(SourceText source, JsonTokenType token, int keyStart, int keyLength, int start, int contentLength)
    {
        var meaning = Meaning.Structured;
        string? key = null;
        if (keyStart == NoKey)
        {
            meaning |= Meaning.ArrayElement;
            keyStart = start;
            keyLength = 0;
        }
        else
        {
            meaning |= Meaning.QuotedKey;
            key = Unescape(source.Text.AsSpan(keyStart + 1, keyLength - QuotesLength));
        }

        if (token == JsonTokenType.String)
        {
            var raw = source.Text.AsSpan(start + 1, contentLength);
            var text = Unescape(raw);
            meaning |= Meaning.Quoted;

            // A ${ that appears only after decoding was escaped on purpose, and is not a reference.
            if (text is not null && !raw.Contains("${", StringComparison.Ordinal)) meaning |= Meaning.Literal;
            return Entry.Create(source, EntryKind.Value, keyStart, keyLength, start, contentLength + QuotesLength, meaning, key, text);
        }

        if (token == JsonTokenType.Null) meaning |= Meaning.Null;
        var kind = KindOf(token);
        var length = kind == EntryKind.Value ? contentLength : 1;
        return Entry.Create(source, kind, keyStart, keyLength, start, length, meaning, key);
    }

    private static EntryKind KindOf(JsonTokenType token) => token switch
    {
        JsonTokenType.StartObject => EntryKind.BeginObject,
        JsonTokenType.StartArray => EntryKind.BeginArray,
        JsonTokenType.EndObject or JsonTokenType.EndArray => EntryKind.End,
        _ => EntryKind.Value,
    };

    // Null if there is nothing to decode, so that the entry can point into the source's text.
    private static string? Unescape(ReadOnlySpan<char> raw) => raw.Contains('\\') ? Escapes.Decode(raw, out _) : null;

    // The reader only finds the tokens; their text comes from the string. So each character beyond ASCII can stand as
    // one byte, which makes byte offsets character offsets. The final line break ends any comment or number.
    private static byte[] OneBytePerCharacter(string text)
    {
        var bytes = new byte[text.Length + 1];
        for (var i = 0; i < text.Length; i++)
        {
            var c = text[i];
            bytes[i] = char.IsAscii(c) ? (byte)c : StandInFor(c);
        }

        bytes[^1] = (byte)'\n';

        // The reader counts only line feeds when it says where it failed.
        for (var i = text.IndexOf('\r'); i >= 0; i = text.IndexOf('\r', i + 1))
        {
            var precedesLineFeed = bytes[i + 1] == '\n';
            bytes[i] = precedesLineFeed ? (byte)' ' : (byte)'\n';
        }

        return bytes;
    }

    private static byte StandInFor(char nonAscii)
    {
        var isSpace = char.IsWhiteSpace(nonAscii) || nonAscii == '\uFEFF';
        return isSpace ? (byte)' ' : (byte)'?';
    }

    private static int OffsetOf(JsonException e, string text)
    {
        var at = 0;
        for (var line = 0; line < e.LineNumber; line++) at = Lines.Next(text, Lines.End(text, at));
        return at + (int)(e.BytePositionInLine ?? 0);
    }

    // What the author most likely did, from the character that the reader refused. For a bad escape, "at" moves to its backslash.
    private static SyntaxFault GuessMistake(string text, ref int at)
    {
        if (at == text.Length) return SyntaxFault.JsonEnd;
        var before = text.AsSpan(0, at).TrimEnd();
        if (before.EndsWith('\\'))
        {
            at = before.Length - 1;
            return SyntaxFault.BadEscape;
        }

        var refused = text[at];
        if (refused < ' ') return SyntaxFault.JsonLineBreak;
        if (refused is '\'' or '“' or '”') return SyntaxFault.JsonQuote;
        if (char.IsLetter(refused) && ExpectsKeyOrValue(before)) return SyntaxFault.JsonQuote;
        return StartsKeyOrValue(refused) ? SyntaxFault.JsonComma : SyntaxFault.JsonCharacter;
    }

    private static bool ExpectsKeyOrValue(ReadOnlySpan<char> before) => !before.IsEmpty && "{[,:".Contains(before[^1]);

    private static bool StartsKeyOrValue(char c) => char.IsLetterOrDigit(c) || c is '"' or '{' or '[';
}
