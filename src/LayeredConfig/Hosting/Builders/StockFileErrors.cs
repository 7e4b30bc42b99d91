using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

/// <summary>
/// Keeps a stock provider from throwing for a file that the library also reads. The library may be able to read it, as with repeated
/// sections; if not, it reports the line and keeps the last good values. The app's own handler always has the last word.
/// </summary>
internal sealed class StockFileErrors(IConfigurationBuilder builder, Func<bool> isRead)
{
    /// <param name="builder">Has the sources.</param>
    /// <param name="isRead">Whether the library still reads them, in this builder or inside a source that wraps them.</param>
    public static void Install(IConfigurationBuilder builder, Func<bool> isRead)
    {
        var errors = new StockFileErrors(builder, isRead);
        foreach (var source in builder.Sources)
        {
            if (source is FileConfigurationSource { OnLoadException: null } file && StockFiles.RequestFor(file, builder) is not null)
                file.OnLoadException = errors.Handle;
        }
    }

    public static bool IsHandledByApp(FileConfigurationSource source, IConfigurationBuilder builder)
    {
        if (builder.GetFileLoadExceptionHandler() is not null) return true;
        var hasOnlyOurHandler = source.OnLoadException is { Target: StockFileErrors, HasSingleTarget: true };
        return source.OnLoadException is not null && !hasOnlyOurHandler;
    }

    private void Handle(FileLoadExceptionContext context)
    {
        if (builder.GetFileLoadExceptionHandler() is { } handler) handler(context);
        else if (!IsHandledByApp(context.Provider.Source, builder)) context.Ignore = isRead();
    }
}
