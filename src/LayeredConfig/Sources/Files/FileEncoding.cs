using System.Buffers;
using System.Text;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>How a file was saved, so that it can be read, and written again with the same bytes.</summary>
internal sealed class FileEncoding
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly Encoding _encoding;
    private readonly byte[] _mark;

    // For a file that is not all UTF-8: the bytes of each line with more than ASCII in it.
    private Dictionary<string, Queue<byte[]>>? _legacyLines;

    private FileEncoding(Encoding encoding, byte[] mark) => (_encoding, _mark) = (encoding, mark);

    public static FileEncoding Default => new(Utf8, []);

    /// <summary>The offset in the text of the first character read as Windows-1252, or -1.</summary>
    public int LegacyAt { get; private set; } = -1;

    private static Encoding Windows1252 =>
        CodePagesEncodingProvider.Instance.GetEncoding(1252, EncoderFallback.ExceptionFallback, DecoderFallback.ReplacementFallback)!;

    /// <summary>Null, with a <paramref name="problem"/>, for bytes that are not text.</summary>
    public static string? Decode(ReadOnlySpan<byte> bytes, string path, out FileEncoding encoding, out Problem? problem)
    {
        encoding = Detect(bytes);
        bytes = bytes[encoding._mark.Length..];
        string? text = null;
        var isUtf8 = encoding._encoding == Utf8;
        if (!isUtf8 || !bytes.Contains((byte)0))
        {
            try
            {
                text = isUtf8 && !System.Text.Unicode.Utf8.IsValid(bytes) ? encoding.DecodeLegacy(bytes) : encoding._encoding.GetString(bytes);
            }
            catch (DecoderFallbackException) when (encoding._mark.Length > 0)
            {
                problem = Problem.BadEncoding(path, encoding._encoding.WebName.ToUpperInvariant());
                return null;
            }
            catch (DecoderFallbackException)
            {
                // The pattern of zero bytes only looked like UTF-16.
            }
        }

        var isBinary = text is null || text.Contains('\0')
            || ((encoding.LegacyAt >= 0 || (!isUtf8 && encoding._mark.Length == 0)) && HasManyControls(text));
        problem = isBinary ? Problem.IsBinary(path) : null;
        return isBinary ? null : text;
    }

    /// <summary>A new line with this text would read back the same.</summary>
    public bool CanWrite(string line)
    {
        if (_legacyLines is null || Ascii.IsValid(line)) return true;
        try
        {
            return !System.Text.Unicode.Utf8.IsValid(Windows1252.GetBytes(line));
        }
        catch (EncoderFallbackException)
        {
            return false;
        }
    }

    public byte[] Encode(string text)
    {
        if (_legacyLines is null) return [.. _mark, .. _encoding.GetBytes(text)];
        var known = _legacyLines.ToDictionary(pair => pair.Key, pair => new Queue<byte[]>(pair.Value));
        var bytes = new List<byte>(_mark);
        for (var at = 0; at < text.Length;)
        {
            var end = Lines.End(text, at);
            var line = text[at..end];
            bytes.AddRange(known.TryGetValue(line, out var saved) && saved.TryDequeue(out var original)
                ? original
                : (CanWrite(line) ? Windows1252 : Utf8).GetBytes(line));
            at = Lines.Next(text, end);
            bytes.AddRange(Utf8.GetBytes(text[end..at]));
        }

        return [.. bytes];
    }

    private static bool HasManyControls(string text) =>
        text.Take(4096).Count(c => c < ' ' && c is not ('\t' or '\n' or '\r' or '\f' or '\x1A')) * 50 > Math.Min(text.Length, 4096);

    private static FileEncoding Detect(ReadOnlySpan<byte> bytes)
    {
        if (bytes is [0xEF, 0xBB, 0xBF, ..]) return new FileEncoding(Utf8, [0xEF, 0xBB, 0xBF]);
        var head = bytes[..Math.Min(bytes.Length, 4096)];
        return bytes is [0xFF or 0xFE, ..] || head.Contains((byte)0) ? DetectWide(head) : Default;
    }

    private static FileEncoding DetectWide(ReadOnlySpan<byte> head)
    {
        if (head is [0xFF, 0xFE, 0, 0, ..] or [0, 0, 0xFE, 0xFF, ..])
            return new FileEncoding(new UTF32Encoding(head[0] == 0, false, true), head[..4].ToArray());
        if (head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..])
            return new FileEncoding(new UnicodeEncoding(head[0] == 0xFE, false, true), head[..2].ToArray());

        // With no mark, the zero halves of ASCII characters tell UTF-16 and its byte order.
        int even = 0, odd = 0;
        for (var i = 0; i + 1 < head.Length; i += 2)
        {
            if (head[i] == 0) even++;
            if (head[i + 1] == 0) odd++;
        }

        var isWide = Math.Max(even, odd) * 16 > head.Length && Math.Min(even, odd) * 4 < Math.Max(even, odd);
        return isWide ? new FileEncoding(new UnicodeEncoding(even > odd, false, true), []) : Default;
    }

    // A stray byte among UTF-8 characters is read alone. Where most are not UTF-8, the few that look so are chance.
    private static string DecodeLine(ReadOnlySpan<byte> raw, Encoding legacy)
    {
        var mixed = new StringBuilder();
        var balance = 0;
        for (var rest = raw; !rest.IsEmpty;)
        {
            var isUtf8 = Rune.DecodeFromUtf8(rest, out var rune, out var length) == OperationStatus.Done;
            mixed.Append(isUtf8 ? rune.ToString() : legacy.GetString(rest[..length]));
            balance += !isUtf8 ? -length : length > 1 ? 1 : 0;
            rest = rest[length..];
        }

        return balance >= 0 ? mixed.ToString() : legacy.GetString(raw);
    }

    // Line by line, because a file edited on two systems has lines of both kinds.
    private string DecodeLegacy(ReadOnlySpan<byte> bytes)
    {
        var legacy = Windows1252;
        var text = new StringBuilder(bytes.Length);
        _legacyLines = [];
        while (bytes.IndexOfAnyInRange((byte)0x80, (byte)0xFF) is var high and >= 0)
        {
            var start = bytes[..high].LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            var end = bytes[high..].IndexOfAny((byte)'\n', (byte)'\r') is var length and >= 0 ? high + length : bytes.Length;
            var raw = bytes[start..end];
            var isUtf8 = System.Text.Unicode.Utf8.IsValid(raw);
            if (!isUtf8 && LegacyAt < 0) LegacyAt = text.Length + high;
            var line = isUtf8 ? Utf8.GetString(raw) : DecodeLine(raw, legacy);
            if (!_legacyLines.TryGetValue(line, out var saved)) _legacyLines[line] = saved = new Queue<byte[]>();
            saved.Enqueue(raw.ToArray());
            text.Append(Utf8.GetString(bytes[..start])).Append(line);
            bytes = bytes[end..];
        }

        return text.Append(Utf8.GetString(bytes)).ToString();
    }
}
