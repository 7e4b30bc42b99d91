namespace LayeredConfig.Sources;

/// <summary>
/// What a reader says about one entry, in terms that no format owns. <see cref="Entry"/> has a property for each.
/// What holds for a whole source is in <see cref="LayerRules"/> instead.
/// </summary>
[Flags]
internal enum EntryFlags : uint
{
    None = 0,

    /// <summary>The value is written between quotes, so it is text whatever it looks like.</summary>
    Quoted = 1,

    Null = 1 << 1,

    /// <summary>A key with no value, which means true.</summary>
    Bare = 1 << 2,

    /// <summary>Given for a list, the value is one element, and is never split.</summary>
    OneElement = 1 << 3,

    /// <summary>References such as <c>${key}</c> in it are not expanded.</summary>
    Literal = 1 << 4,

    Secret = 1 << 5,

    /// <summary>It ends in what is a comment for a number but may be part of a text: <c>80 #note</c>, <c>Issue #5</c>.</summary>
    AmbiguousComment = 1 << 6,

    /// <summary>It has marks that its author may have meant as quotes, but that were kept as text.</summary>
    AmbiguousQuote = 1 << 7,

    /// <summary>Other settings may be on the same line, so a message must not quote the whole line.</summary>
    SharesLine = 1 << 8,

    /// <summary>Its syntax has objects, arrays and typed values of its own. So its key is exact, and its text implies no list.</summary>
    Structured = 1 << 9,

    /// <summary>The key is written between quotes.</summary>
    QuotedKey = 1 << 10,

    /// <summary>An element of an array, which has no key.</summary>
    ArrayElement = 1 << 11,

    /// <summary>From the section that all others inherit.</summary>
    Inherited = 1 << 12,

    /// <summary>It looks like a Windows path, and some of its backslashes were read as escapes.</summary>
    AmbiguousEscape = 1 << 13,

    /// <summary>An argument that no flag named.</summary>
    Positional = 1 << 14,

    /// <summary>A flag that names nothing known, and is a mistake unless other code reads it.</summary>
    LeftToApp = 1 << 15,

    /// <summary>A merge key gave it, and its section has a like name of its own. For a bound member the two are one, and this gives way.</summary>
    YieldsToNamesake = 1 << 16,

    /// <summary>It is part of the copy that a reference to a list or a section makes, and stands where that reference does.</summary>
    Copied = 1 << 17,

    /// <summary>It may be meant for another program, so a reference in it that cannot be followed stays as it is.</summary>
    MayBeOthers = 1 << 18,

    /// <summary>It stands at a key that cannot take it, so nobody knows which setting it was meant for.</summary>
    Misplaced = 1 << 19,

    /// <summary>Its name means no key that is spelt otherwise.</summary>
    ExactKey = 1 << 20,

    /// <summary>It overrides a key that a lower layer has, and is as known as that is.</summary>
    KnownBelow = 1 << 21,

    /// <summary>Any of the reasons to warn of a text.</summary>
    Ambiguous = AmbiguousComment | AmbiguousQuote | AmbiguousEscape,
}
