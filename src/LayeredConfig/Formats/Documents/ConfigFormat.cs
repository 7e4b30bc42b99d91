using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;

namespace LayeredConfig;

/// <summary>
/// A file format of nested sections and lists, for <see cref="LayeredConfigBuilder.AddFormat"/>. It says only what a text means, and where.
/// Encodings, precedence, conversion, secrets and reloading are the library's.
/// </summary>
public abstract class ConfigFormat
{
    /// <summary>The deepest nesting that is accepted. A reader that recurses stops here, with <see cref="DepthError"/>.</summary>
    public const int MaxDepth = Limits.Depth;

    /// <param name="name">What messages call it, such as <c>YAML</c>.</param>
    /// <param name="extensions">Those of its files, such as <c>.yaml</c>.</param>
    protected ConfigFormat(string name, params string[] extensions)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(extensions);
        if (!extensions.All(extension => extension.StartsWith('.'))) throw new ArgumentException("An extension starts with '.'.", nameof(extensions));
        Name = name;
        Extensions = [.. extensions];
    }

    internal string Name { get; }

    internal string[] Extensions { get; }

    /// <summary>What <see cref="Read"/> throws for a mistake in the text.</summary>
    /// <param name="cause">What is wrong. It must not quote the text, which may be secret; the report quotes what it safely can.</param>
    /// <param name="offset">Where in the text.</param>
    public static Exception SyntaxError(string cause, int offset) => new DocumentException(format => Problem.Invalid(format, cause), offset);

    /// <summary>What <see cref="Read"/> throws where the text nests deeper than <see cref="MaxDepth"/>.</summary>
    public static Exception DepthError(int offset) => new DocumentException(_ => Problem.TooDeep(), offset);

    /// <summary>The section that a file's whole text gives. It may be called from several threads at once.</summary>
    public abstract ConfigNode Read(string text);
}
