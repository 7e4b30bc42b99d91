using System.Text.Json;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Reads JSON, with comments and trailing commas, into entries that keep their places.</summary>
internal static class JsonReader
{
    public static Layer Read(SourceText source, Report report)
    {
        if (source.Text.AsSpan().IsWhiteSpace()) report.Add(Problem.EmptyJson(), SourceSpan.Whole(source));
        var entries = new List<Entry>();
        var failure = Read(source, entries, out var at);
        if (failure is null && entries is [{ Kind: not EntryKind.BeginObject } root, ..])
        {
            (failure, at) = (Problem.Syntax(SyntaxFault.JsonRoot), root.ValueStart);
            entries.Clear();
        }

        if (failure is not null)
        {
            report.Add(failure, SourceSpan.Unparsed(source, at, 1));
            report.IsIncomplete = true;
        }

        // The root's braces say nothing.
        return new Layer(LayerRules.Document, entries is [{ Kind: EntryKind.BeginObject }, ..]
            ? entries.GetRange(1, entries.Count - (failure is null ? 2 : 1))
            : []);
    }

    /// <summary>Null for well-formed JSON; else the problem, with the entries that came before it.</summary>
    public static Problem? Read(SourceText source, List<Entry> entries, out int failedAt)
    {
        var text = source.Text;
        var bytes = OneBytePerCharacter(text);
        var options = new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, MaxDepth = Limits.Depth + 2 };

        // Marked as not the last block, the reader stops at the end instead of throwing for a text with only comments.
        var reader = new Utf8JsonReader(bytes, isFinalBlock: false, new JsonReaderState(options));
        int keyStart = -1, keyLength = 0, open = 0;
        try
        {
            while (reader.Read())
            {
                var (token, start) = (reader.TokenType, (int)reader.TokenStartIndex);
                if (token == JsonTokenType.PropertyName)
                {
                    (keyStart, keyLength) = (start, reader.ValueSpan.Length + 2);
                    continue;
                }

                open += token is JsonTokenType.StartObject or JsonTokenType.StartArray
                    ? 1
                    : token is JsonTokenType.EndObject or JsonTokenType.EndArray ? -1 : 0;
                failedAt = start;
                if (open > Limits.Depth) return Problem.TooDeep();
                var length = token == JsonTokenType.String ? reader.ValueSpan.Length + 2 : Math.Max(1, reader.ValueSpan.Length);
                entries.Add(ToEntry(source, token, keyStart, keyLength, start, length));
                keyStart = -1;
            }
        }
        catch (JsonException e)
        {
            // The exception's own message quotes the text, which may be secret.
            failedAt = Math.Min(OffsetOf(e, text), text.Length);
            return Problem.Syntax(Classify(text, ref failedAt));
        }

        failedAt = text.AsSpan().TrimEnd().Length;
        var isComplete = open == 0 && text.AsSpan(Math.Min((int)reader.BytesConsumed, text.Length)).IsWhiteSpace();
        return isComplete ? null : Problem.Syntax(SyntaxFault.JsonEnd);
    }

    private static Entry ToEntry(SourceText source, JsonTokenType token, int keyStart, int keyLength, int start, int length)
    {
        var meaning = Meaning.Structured;
        string? key = null, text = null;
        if (keyStart < 0) (keyStart, keyLength, meaning) = (start, 0, meaning | Meaning.ArrayElement);
        else (key, meaning) = (Unescape(source.Text.AsSpan(keyStart + 1, keyLength - 2)), meaning | Meaning.QuotedKey);
        var kind = EntryKind.Value;
        switch (token)
        {
            case JsonTokenType.StartObject: kind = EntryKind.BeginObject; break;
            case JsonTokenType.StartArray: kind = EntryKind.BeginArray; break;
            case JsonTokenType.EndObject or JsonTokenType.EndArray: kind = EntryKind.End; break;
            case JsonTokenType.Null: meaning |= Meaning.Null; break;
            case JsonTokenType.String:
                var raw = source.Text.AsSpan(start + 1, length - 2);
                text = Unescape(raw);
                meaning |= Meaning.Quoted | (text is not null && !raw.Contains("${", StringComparison.Ordinal) ? Meaning.Literal : 0);
                break;
        }

        return Entry.Create(source, kind, keyStart, keyLength, start, kind == EntryKind.Value ? length : 1, meaning, key, text);
    }

    private static string? Unescape(ReadOnlySpan<char> raw) => raw.Contains('\\') ? Escapes.Decode(raw, out _) : null;

    // The reader only finds the tokens; their text comes from the string. So each character beyond ASCII can stand as
    // one byte, which makes byte offsets character offsets. The final line break ends any comment or number.
    private static byte[] OneBytePerCharacter(string text)
    {
        var bytes = new byte[text.Length + 1];
        for (var i = 0; i < text.Length; i++)
            bytes[i] = text[i] < 0x80 ? (byte)text[i] : char.IsWhiteSpace(text[i]) || text[i] == '\uFEFF' ? (byte)' ' : (byte)'?';
        bytes[^1] = (byte)'\n';

        // The reader counts only line feeds when it says where it failed.
        for (var i = text.IndexOf('\r'); i >= 0; i = text.IndexOf('\r', i + 1)) bytes[i] = bytes[i + 1] == '\n' ? (byte)' ' : (byte)'\n';
        return bytes;
    }

    private static int OffsetOf(JsonException e, string text)
    {
        var at = 0;
        for (var line = 0; line < e.LineNumber; line++) at = Lines.Next(text, Lines.End(text, at));
        return at + (int)(e.BytePositionInLine ?? 0);
    }

    private static SyntaxFault Classify(string text, ref int at)
    {
        if (at == text.Length) return SyntaxFault.JsonEnd;
        var before = text.AsSpan(0, at).TrimEnd();
        var c = text[at];
        if (before is [.., '\\'])
        {
            at = before.Length - 1;
            return SyntaxFault.BadEscape;
        }

        if (c < ' ') return SyntaxFault.JsonLineBreak;
        if (c is '\'' or '“' or '”' || (char.IsLetter(c) && before is [.., '{' or ',' or ':' or '['])) return SyntaxFault.JsonQuote;
        return c is '"' or '{' or '[' || char.IsLetterOrDigit(c) ? SyntaxFault.JsonComma : SyntaxFault.JsonCharacter;
    }
}
