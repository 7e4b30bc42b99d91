using System.Text;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>How a file was saved, so that it can be read, and written again with the same bytes.</summary>
internal sealed class FileEncoding
{
    // How much of a file is looked at to guess what it is.
    private const int SampleLength = 4096;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly Encoding _encoding;
    private readonly byte[] _byteOrderMark;

    // For a file that is not all UTF-8.
    private readonly LegacyText? _legacy;

    private FileEncoding(Encoding encoding, byte[] byteOrderMark, LegacyText? legacy = null)
    {
        _encoding = encoding;
        _byteOrderMark = byteOrderMark;
        _legacy = legacy;
    }

    public static FileEncoding Default => new(Utf8, []);

    /// <summary>The offset in the text of the first character read as Windows-1252, or -1.</summary>
    public int LegacyAt => _legacy is null ? -1 : _legacy.FirstLegacyAt;

    private bool IsUtf8 => _encoding == Utf8;

    private bool HasMark => _byteOrderMark.Length > 0;

    // Almost any bytes can be read as Windows-1252, or as UTF-16 with no mark, so success proves little.
    private bool IsGuess => IsUtf8 ? _legacy is not null : !HasMark;

    /// <summary>Null, with a <paramref name="problem"/>, for bytes that are not text.</summary>
    public static string? Decode(ReadOnlySpan<byte> bytes, string path, out FileEncoding encoding, out Problem? problem)
    {
        encoding = Detect(bytes);
        var content = bytes[encoding._byteOrderMark.Length..];
        var text = encoding.IsUtf8 ? DecodeNarrow(content, ref encoding) : encoding.DecodeWide(content);
        problem = LineOfAppendedUtf16(bytes) is { } line ? Problem.MixesUtf16(path, line) : encoding.CheckDecoded(text, path);
        return problem is null ? text : null;
    }

    /// <summary>A new line with this text would read back the same.</summary>
    public bool CanWrite(string line) => _legacy is null || LegacyText.CanWrite(line);

    public byte[] Encode(string text)
    {
        var content = _legacy is null ? _encoding.GetBytes(text) : _legacy.Encode(text, Utf8);
        return [.. _byteOrderMark, .. content];
    }

    // IndexOf, because the runtime ships it precompiled for bytes, where Contains would be compiled at start-up.
    private static bool HasZero(ReadOnlySpan<byte> bytes) => bytes.IndexOf((byte)0) >= 0;

    // Null unless some lines with no zero byte are followed by one in which every other byte is zero.
    private static int? LineOfAppendedUtf16(ReadOnlySpan<byte> bytes)
    {
        var zero = bytes.IndexOf((byte)0);
        if (zero < 6 || bytes[zero..] is not [0, not 0, 0, not 0, 0, ..]) return null;
        var before = bytes[..zero];
        return before is [.., (byte)'\n', _] or [.., (byte)'\n', 0xFF, 0xFE, _] ? before.Count((byte)'\n') + 1 : null;
    }

    private static FileEncoding Detect(ReadOnlySpan<byte> bytes)
    {
        if (bytes is [0xEF, 0xBB, 0xBF, ..]) return new FileEncoding(Utf8, [0xEF, 0xBB, 0xBF]);
        var sample = bytes[..Math.Min(bytes.Length, SampleLength)];
        var mayHaveWideMark = bytes is [0xFF or 0xFE, ..];
        if (!mayHaveWideMark && !HasZero(sample)) return Default;
        return DetectWide(sample);
    }

    private static FileEncoding DetectWide(ReadOnlySpan<byte> sample) => sample switch
    {
        [0xFF, 0xFE, 0, 0, ..] => new FileEncoding(Utf32(bigEndian: false), sample[..4].ToArray()),
        [0, 0, 0xFE, 0xFF, ..] => new FileEncoding(Utf32(bigEndian: true), sample[..4].ToArray()),
        [0xFF, 0xFE, ..] => new FileEncoding(Utf16(bigEndian: false), sample[..2].ToArray()),
        [0xFE, 0xFF, ..] => new FileEncoding(Utf16(bigEndian: true), sample[..2].ToArray()),
        _ => DetectUnmarkedUtf16(sample),
    };

    // With no mark, the zero halves of ASCII characters tell UTF-16 and its byte order.
    private static FileEncoding DetectUnmarkedUtf16(ReadOnlySpan<byte> sample)
    {
        var evenZeros = 0;
        var oddZeros = 0;
        for (var i = 0; i + 1 < sample.Length; i += 2)
        {
            if (sample[i] == 0) evenZeros++;
            if (sample[i + 1] == 0) oddZeros++;
        }

        var more = Math.Max(evenZeros, oddZeros);
        var fewer = Math.Min(evenZeros, oddZeros);
        var areCommon = more * 16 > sample.Length;
        var areOnOneSide = fewer * 4 < more;
        if (!areCommon || !areOnOneSide) return Default;
        return new FileEncoding(Utf16(bigEndian: evenZeros > oddZeros), []);
    }

    private static UnicodeEncoding Utf16(bool bigEndian) => new(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true);

    private static UTF32Encoding Utf32(bool bigEndian) => new(bigEndian, byteOrderMark: false, throwOnInvalidCharacters: true);

    // UTF-8 or, failing that, a mix with Windows-1252, which the encoding must then remember. Null for binary data.
    private static string? DecodeNarrow(ReadOnlySpan<byte> content, ref FileEncoding encoding)
    {
        if (HasZero(content)) return null;
        if (System.Text.Unicode.Utf8.IsValid(content)) return Utf8.GetString(content);

        var legacy = new LegacyText(content);
        encoding = new FileEncoding(Utf8, encoding._byteOrderMark, legacy);
        return legacy.Text;
    }

    // More than one character in fifty.
    private static bool HasManyControls(string text)
    {
        var controls = text.Take(SampleLength).Count(c => c < ' ' && !"\t\n\r\f\u001A".Contains(c));
        return controls * 50 > Math.Min(text.Length, SampleLength);
    }

    private string? DecodeWide(ReadOnlySpan<byte> content)
    {
        try
        {
            return _encoding.GetString(content);
        }
        catch (DecoderFallbackException)
        {
            return null;
        }
    }

    private Problem? CheckDecoded(string? text, string path)
    {
        if (text is null)
        {
            // With no mark, the pattern of zero bytes only looked like UTF-16.
            var contradictsMark = !IsUtf8 && HasMark;
            return contradictsMark ? Problem.BadEncoding(path, _encoding.WebName.ToUpperInvariant()) : Problem.IsBinary(path);
        }

        if (text.Contains('\0')) return Problem.IsBinary(path);
        if (IsGuess && HasManyControls(text)) return Problem.IsBinary(path);
        return null;
    }
}
