namespace LayeredConfig.Diagnostics;

/// <summary>Why a reader could not make sense of some text.</summary>
internal enum SyntaxFault : byte
{
    None,
    UnclosedHeader,
    UnopenedHeader,
    EmptyHeader,
    TextAfterHeader,
    TomlHeader,
    EmptyKey,
    ColonSeparator,
    NoSeparator,
    LoneWord,
    LooksLikeJson,
    LooksLikeXml,
    LooksLikeListItem,
    LooksLikeContinuation,
    UnquotedPem,
    MergeConflict,
    UnknownDirective,
    UnclosedQuote,
    TextAfterQuote,
    BadEscape,
    BadVariable,
    ShellCommand,
    JsonRoot,
    JsonEnd,
    JsonQuote,
    JsonComma,
    JsonLineBreak,
    JsonCharacter,
}
