using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.FileProviders;

namespace LayeredConfig.Hosting;

/// <summary>Recognises the stock file sources that the library also reads itself, to know each value's line and each list's end.</summary>
internal static class StockFiles
{
    /// <summary>Null for any other source. A subclass may decrypt or fetch, so it is another source.</summary>
    public static FileFormat? FormatOf(IConfigurationSource source)
    {
        // By name, since naming the INI type would load its assembly in every host.
        return SourceTaps.OriginalOf(source)!.GetType().FullName switch
        {
            "Microsoft.Extensions.Configuration.Json.JsonConfigurationSource" => JsonFormat.Instance,
            "Microsoft.Extensions.Configuration.Ini.IniConfigurationSource" => new IniFormat(IniDialect.TakenOver),
            _ => null,
        };
    }

    /// <summary>Null unless the source is a stock one for a file on disk.</summary>
    public static FileRequest? RequestFor(IConfigurationSource? source, IConfigurationBuilder builder)
    {
        if (source is not FileConfigurationSource { Path: { } path } file || FormatOf(source) is not { } format) return null;
        if ((file.FileProvider ?? builder.GetFileProvider()) is not PhysicalFileProvider folder) return null;

        // A file provider gives no path for a file that it hides, or for one outside its folder.
        if (folder.GetFileInfo(path).PhysicalPath is not { } fullPath) return null;
        return new FileRequest(path, fullPath, SourceRole.SharedFile)
        {
            IsOptional = file.Optional,
            IsWatched = file.ReloadOnChange,
            IsSecret = IsUserSecrets(file),
            HasErrorHandler = StockFileErrors.IsHandledByApp(file, builder),
            Format = format,
        };
    }

    public static bool IsUserSecrets(FileConfigurationSource source) => source.Path == "secrets.json";
}
