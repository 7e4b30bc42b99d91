using System.Buffers;
using System.Text;
using System.Text.Unicode;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>
/// The text of a file that is not all UTF-8, with the rest read as Windows-1252. It is decoded line by line, because a file
/// edited on two systems has lines of both kinds.
/// </summary>
internal sealed class LegacyText
{
    // The bytes of each line with more than ASCII in it, so that an unchanged line is saved as it was.
    private readonly Dictionary<string, List<byte[]>> _originalLines = [];

    public LegacyText(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder(bytes.Length);
        var rest = bytes;
        while (true)
        {
            var nonAscii = rest.IndexOfAnyInRange((byte)0x80, (byte)0xFF);
            if (nonAscii < 0) break;

            var lineStart = rest[..nonAscii].LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            var line = FirstLineOf(rest[lineStart..]);
            if (FirstLegacyAt < 0 && !Utf8.IsValid(line)) FirstLegacyAt = text.Length + nonAscii;
            text.Append(Encoding.ASCII.GetString(rest[..lineStart])).Append(DecodeAndRemember(line));
            rest = rest[(lineStart + line.Length)..];
        }

        Text = text.Append(Encoding.ASCII.GetString(rest)).ToString();
    }

    public string Text { get; }

    /// <summary>The offset in the text of the first character beyond ASCII on the first line that is not UTF-8.</summary>
    public int FirstLegacyAt { get; } = -1;

    private static Encoding Windows1252 =>
        CodePagesEncodingProvider.Instance.GetEncoding(1252, EncoderFallback.ExceptionFallback, DecoderFallback.ReplacementFallback)!;

    /// <summary>Windows-1252 has the line's characters, and its bytes for them would not be mistaken for UTF-8.</summary>
    public static bool CanWrite(string line)
    {
        if (Ascii.IsValid(line)) return true;
        try
        {
            return !Utf8.IsValid(Windows1252.GetBytes(line));
        }
        catch (EncoderFallbackException)
        {
            return false;
        }
    }

    /// <summary>
    /// Unchanged lines get their old bytes. New ones are in Windows-1252 if they can be, or else in <paramref name="utf8"/>.
    /// </summary>
    public byte[] Encode(string text, Encoding utf8)
    {
        var unused = _originalLines.ToDictionary(pair => pair.Key, pair => new Queue<byte[]>(pair.Value));
        byte[] EncodeLine(string line)
        {
            if (unused.TryGetValue(line, out var originals) && originals.Count > 0) return originals.Dequeue();
            return CanWrite(line) ? Windows1252.GetBytes(line) : utf8.GetBytes(line);
        }

        var bytes = new List<byte>();
        var start = 0;
        while (start < text.Length)
        {
            var end = Lines.End(text, start);
            var next = Lines.Next(text, end);
            bytes.AddRange(EncodeLine(text[start..end]));
            bytes.AddRange(utf8.GetBytes(text[end..next]));
            start = next;
        }

        return [.. bytes];
    }

    private static ReadOnlySpan<byte> FirstLineOf(ReadOnlySpan<byte> bytes)
    {
        var end = bytes.IndexOfAny((byte)'\n', (byte)'\r');
        return end < 0 ? bytes : bytes[..end];
    }

    // A stray byte among UTF-8 characters is read alone. Where most are not UTF-8, the few that look so are chance.
    private static string DecodeMixed(ReadOnlySpan<byte> line)
    {
        var windows1252 = Windows1252;
        var mixed = new StringBuilder();
        var utf8Characters = 0;
        var strayBytes = 0;
        var rest = line;
        while (!rest.IsEmpty)
        {
            if (Rune.DecodeFromUtf8(rest, out var rune, out var length) == OperationStatus.Done)
            {
                mixed.Append(rune.ToString());
                if (!rune.IsAscii) utf8Characters++;
            }
            else
            {
                mixed.Append(windows1252.GetString(rest[..length]));
                strayBytes += length;
            }

            rest = rest[length..];
        }

        return utf8Characters >= strayBytes ? mixed.ToString() : windows1252.GetString(line);
    }

    private string DecodeAndRemember(ReadOnlySpan<byte> bytes)
    {
        var line = Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : DecodeMixed(bytes);
        _originalLines.TryAdd(line, []);
        _originalLines[line].Add(bytes.ToArray());
        return line;
    }
}
