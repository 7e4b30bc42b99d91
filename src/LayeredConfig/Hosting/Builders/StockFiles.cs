using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Framework;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.FileProviders;

namespace LayeredConfig.Hosting;

/// <summary>Recognises the stock file sources that the library also reads itself, to know each value's line and each list's end.</summary>
internal static class StockFiles
{
    private const int WatcherLagMilliseconds = 250;

    /// <summary>Null for any other source.</summary>
    public static FileFormat? FormatOf(IConfigurationSource source)
    {
        var original = SourceDecorators.OriginalOf(source)!;
        if (Assumptions.IsJsonFile(original)) return JsonFormat.Instance;
        return Assumptions.IsIniFile(original) ? new IniFormat(IniDialect.TakenOver) : null;
    }

    /// <summary>Null unless the source is a stock one for a file on disk.</summary>
    public static FileRequest? RequestFor(IConfigurationSource? source, IConfigurationBuilder builder)
    {
        if (source is not FileConfigurationSource { Path: { } path } file || FormatOf(source) is not { } format) return null;
        if ((file.FileProvider ?? builder.GetFileProvider()) is not PhysicalFileProvider folder) return null;

        // A file provider gives no path for a file that it hides, or for one outside its folder.
        if (folder.GetFileInfo(path).PhysicalPath is not { } fullPath) return null;
        return new FileRequest(path, fullPath, SourceKind.SharedFile)
        {
            IsOptional = file.Optional,
            IsWatched = file.ReloadOnChange,
            StockWatcherDelay = TimeSpan.FromMilliseconds(file.ReloadOnChange ? file.ReloadDelay + WatcherLagMilliseconds : 0),
            IsSecret = Assumptions.IsUserSecrets(file),
            HasErrorHandler = StockFileErrors.IsHandledByApp(file, builder),
            Format = format,
        };
    }

    /// <summary>What a stock provider would make of the text that the library has read; null if it would fail.</summary>
    public static IDictionary<string, string?>? ReadAsStock(FileRequest request, SourceCache cache)
    {
        var file = cache.File(request.FullPath);
        if (file.Text is null) return file.IsMissing ? new Dictionary<string, string?>() : null;
        return StockReading.Of(file.Text, request.Format);
    }
}
