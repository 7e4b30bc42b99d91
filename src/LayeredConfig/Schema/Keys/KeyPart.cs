namespace LayeredConfig.Schema;

/// <summary>One part of a key, as written but for its quotes.</summary>
internal sealed record KeyPart(string Name, bool IsQuoted = false);

/// <summary>How a source writes its keys.</summary>
[Flags]
internal enum KeyStyle
{
    /// <summary>Colons split, and dots split where a bound type nests.</summary>
    Plain = 0,

    /// <summary>A part may be quoted, and then never splits.</summary>
    Quotes = 1,

    /// <summary>Dots also split where no type is bound, as in headers and flags.</summary>
    Dots = 2,

    /// <summary>Only colons split, as in variables and other providers.</summary>
    ColonsOnly = 4,

    /// <summary>Inside quotes a backslash protects the next character, as in Git's headers.</summary>
    Backslashes = 8,
}
