using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>How to treat one file, and the files that it includes.</summary>
/// <param name="Name">The path as it was written, which messages show.</param>
/// <param name="FullPath">Where it is.</param>
/// <param name="Kind">How its keys behave.</param>
internal sealed record FileRequest(string Name, string FullPath, SourceKind Kind)
{
    public bool IsOptional { get; init; }

    public bool IsWatched { get; init; }

    /// <summary>How long a stock provider that watches the file too may take to read a change; zero if none does.</summary>
    public TimeSpan StockWatcherDelay { get; init; }

    public bool IsSecret { get; init; }

    /// <summary>A stock provider holds an earlier version of it, and only that counts.</summary>
    public bool IsAlreadyRead { get; init; }

    /// <summary>The app's own handler decides what an unreadable or emptied file means.</summary>
    public bool HasErrorHandler { get; init; }

    /// <summary>Null if nobody named one.</summary>
    public FileFormat? Format { get; init; }

    /// <summary>Where the file was asked for, if that was in another source.</summary>
    public SourceSpan NamedAt { get; init; }

    public bool IsRequiredByProgram => this is { IsOptional: false, NamedAt.Source: null };
}
