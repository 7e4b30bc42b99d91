using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

internal sealed record JsonFormat : FileFormat
{
    public static JsonFormat Instance { get; } = new();

    public override string Name => "json";

    public override Layer Read(SourceText text, FileRequest request, FileStore files, Report report) => JsonReader.Read(text, report);
}
