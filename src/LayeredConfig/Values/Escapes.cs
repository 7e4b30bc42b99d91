using System.Globalization;
using System.Text;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>JSON's escapes, which JSON strings and <c>e"…"</c> share. Unlike a JSON library, they carry any UTF-16, a lone surrogate too.</summary>
internal static class Escapes
{
    /// <summary>Text in plain quotes where that is safe, else as <c>e"…"</c>.</summary>
    public static string Quote(string text) => text.Contains('"') || NeedsEscapes(text) ? $"e\"{Encode(text)}\"" : $"\"{text}\"";

    /// <summary>The text has something that plain quotes would lose or that expansion would change.</summary>
    public static bool NeedsEscapes(string text) => Encode(text.Replace('"', ' ').Replace('\\', ' ')).Length != text.Length;

    /// <summary>The inside of a JSON string. The <c>$</c> of <c>${</c> is escaped, so that it is never expanded.</summary>
    public static string Encode(string text)
    {
        var result = new StringBuilder(text.Length + 8);
        for (var i = 0; i < text.Length; i++)
        {
            var c = text[i];
            if (c is '"' or '\\') result.Append('\\').Append(c);
            else if (char.IsSurrogatePair(text, i)) result.Append(c).Append(text[++i]);
            else if (Display.IsInvisible(c) || (c != ' ' && char.IsWhiteSpace(c)) || (c == '$' && i + 1 < text.Length && text[i + 1] == '{'))
                result.Append(Display.EscapeOf(c));
            else result.Append(c);
        }

        return result.ToString();
    }

    /// <summary>Null for a bad escape, whose offset is then <paramref name="fault"/>.</summary>
    public static string? Decode(ReadOnlySpan<char> text, out int fault)
    {
        var result = new StringBuilder(text.Length);
        for (fault = 0; fault < text.Length; fault++)
        {
            if (text[fault] != '\\')
            {
                result.Append(text[fault]);
            }
            else if (fault + 1 < text.Length && "\"\\/bfnrt".IndexOf(text[fault + 1], StringComparison.Ordinal) is var known and >= 0)
            {
                result.Append("\"\\/\b\f\n\r\t"[known]);
                fault++;
            }
            else if (fault + 6 <= text.Length && text[fault + 1] == 'u'
                && ushort.TryParse(text.Slice(fault + 2, 4), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var code))
            {
                result.Append((char)code);
                fault += 5;
            }
            else
            {
                return null;
            }
        }

        return result.ToString();
    }

    public static string DropBackslashes(string text)
    {
        var result = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++) result.Append(text[i] == '\\' && i + 1 < text.Length ? text[++i] : text[i]);
        return result.ToString();
    }

    /// <summary>The first <c>"</c> from <paramref name="start"/> that no backslash protects, or -1.</summary>
    public static int FindClose(ReadOnlySpan<char> text, int start, int end)
    {
        for (var at = start; at < end; at++)
        {
            if (text[at] == '"') return at;
            if (text[at] == '\\') at++;
        }

        return -1;
    }
}
