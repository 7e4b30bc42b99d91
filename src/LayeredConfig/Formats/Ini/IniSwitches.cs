namespace LayeredConfig;

/// <summary>Which comments may follow an INI value.</summary>
public enum IniInlineComments
{
    /// <summary>None: the value runs to the end of the line.</summary>
    None,

    /// <summary><c>;</c> or <c>#</c> with white space on both sides.</summary>
    Spaced,

    /// <summary>Any <c>#</c>.</summary>
    AnyHash,
}

/// <summary>What quotes mean in an INI value.</summary>
public enum IniQuotes
{
    /// <summary>Nothing: they are part of the value.</summary>
    None,

    /// <summary>A <c>"</c> at each end is dropped.</summary>
    Outer,

    /// <summary>
    /// One pair of <c>"</c> or <c>'</c> is dropped, <c>"""…"""</c> is raw, <c>e"…"</c> has escapes, and <c>!null</c> is null.
    /// </summary>
    Standard,

    /// <summary>Git's value syntax, which has its own comments and continuation.</summary>
    Git,
}

/// <summary>How an INI value goes on to the next line.</summary>
public enum IniContinuation
{
    /// <summary>It cannot.</summary>
    None,

    /// <summary>The line ends in a space and <c>\</c>, and the next is indented. They join with one space.</summary>
    BackslashAndIndentation,

    /// <summary>The line ends in <c>\</c>, which becomes a space.</summary>
    Backslash,

    /// <summary>The next line is indented further than the key. They join with a line break.</summary>
    Indentation,
}
