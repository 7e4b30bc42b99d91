using LayeredConfig.Diagnostics;

namespace LayeredConfig.Formats;

/// <summary>
/// An added format's parser holds a tree of its own, many times the size of the file. This refuses a file that would not fit before
/// that parser takes the memory that the rest of the process needs.
/// </summary>
internal static class MemoryNeed
{
    // A smaller file fits anywhere, and is spared the question to the runtime.
    private const int SmallestToCheck = 256 << 10;

    // The file's bytes, its text, and the texts of its keys and values.
    private const int BytesPerCharacter = 8;

    // Measured with Tomlyn and YamlDotNet, on files of short sections.
    private const int BytesPerTomlValue = 1500;
    private const int BytesPerValue = 450;

    /// <summary>Null if the text should fit.</summary>
    public static Problem? Refusal(string text, string format)
    {
        if (text.Length < SmallestToCheck) return null;
        var values = text.AsSpan().CountAny("\n,");
        var needed = ((long)text.Length * BytesPerCharacter) + ((long)values * (format == KnownFormat.Toml.Name ? BytesPerTomlValue : BytesPerValue));
        var available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return needed > available ? Problem.TooLargeForMemory(format, needed, available) : null;
    }
}
