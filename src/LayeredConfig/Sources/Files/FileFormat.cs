using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>
/// A syntax that files are written in. This, with <see cref="Entry"/> and <see cref="LayerRules"/>, is all that a format needs.
/// </summary>
internal abstract record FileFormat
{
    /// <summary>Its name in messages, in lower case.</summary>
    public abstract string Name { get; }

    /// <summary>Says what a text means. Never throws for bad input, but adds to the report.</summary>
    /// <param name="text">The whole text.</param>
    /// <param name="request">How the file was asked for, which holds for the files that it includes too.</param>
    /// <param name="files">Reads the files that it includes.</param>
    /// <param name="report">Where problems go.</param>
    public abstract Layer Read(SourceText text, FileRequest request, FileStore files, Report report);
}
