using Tomlyn.Syntax;

namespace LayeredConfig.Toml;

/// <summary>Tomlyn's messages quote the text at fault, which may be secret, so each kind gets words of our own.</summary>
internal static class TomlErrors
{
    private static readonly (string Sign, string Cause)[] Causes =
    [
        ("already defined", "this key or table is defined twice; for a list of tables, write [[name]]"),
        ("escape", @"this is not a valid escape; write a backslash as \\, or use single quotes"),
        ("for a value", "this is not a value; text goes in plain quotes"),
        ("Unable to parse", "this number or date is malformed or out of range"),
        ("Expecting `=`", "a key needs '=' after it"),
        ("expecting token `newline`", "there is more on this line than one setting; text goes in plain quotes"),
        ("`]`", "a bracket is not closed, or a ',' is missing"),
        ("`}`", "a brace is not closed, or a ',' is missing"),
        ("string", "this text is not closed, or holds a control character"),
    ];

    public static Exception Describe(DiagnosticMessage error, string text)
    {
        var offset = error.Span.Offset;
        if (text.ElementAtOrDefault(offset) == '\u00A0') return ConfigFormat.SyntaxError("a no-break space stands here for a space", offset);
        var known = Array.Find(Causes, each => error.Message.Contains(each.Sign, StringComparison.Ordinal));
        return ConfigFormat.SyntaxError(known.Cause ?? "this cannot stand here", offset);
    }
}
