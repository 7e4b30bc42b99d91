using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>For a file whose format nobody named: its extension decides, or else its first character.</summary>
/// <param name="Fallback">The format of a file that is not recognised as another.</param>
internal sealed record DetectedFormat(IniFormat Fallback) : FileFormat
{
    public static DetectedFormat Default { get; } = new(IniFormat.Of(null));

    /// <summary>The files that are read from a folder.</summary>
    public static string[] Extensions { get; } = [".ini", ".conf", ".json"];

    public override string Name => "detected";

    public override Layer Read(SourceText text, FileRequest request, FileStore files, Report report)
    {
        FileFormat format = IsJson(request.Name, text.Text) ? JsonFormat.Instance : Fallback;
        return format.Read(text, request, files, report);
    }

    private static bool IsJson(string name, string text)
    {
        if (Path.HasExtension(name)) return name.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        return text.AsSpan().TrimStart().StartsWith("{");
    }
}
