using System.Globalization;
using LayeredConfig.Diagnostics;

namespace LayeredConfig;

/// <summary>Where a value or a problem came from.</summary>
public sealed record Origin
{
    internal Origin(string source, int line, int column)
    {
        Source = source;
        Line = line;
        Column = column;
    }

    internal static Origin None { get; } = new("", 0, 0);

    /// <summary>
    /// The file as the program named it, the variable, the flag or the provider. Empty for a setting that nothing gave.
    /// </summary>
    public string Source { get; }

    /// <summary>The line, from 1; 0 where the source is not a file.</summary>
    public int Line { get; }

    /// <summary>The column in UTF-16 characters, from 1; 0 where the source is not a file.</summary>
    public int Column { get; }

    /// <summary>The form that editors follow: <c>cluster.ini(14,8)</c>, or the source alone.</summary>
    public override string ToString()
    {
        var source = Display.Escape(Source);
        if (Line == 0) return source;
        return string.Create(CultureInfo.InvariantCulture, $"{source}({Line},{Column})");
    }
}
