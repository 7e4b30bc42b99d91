using System.Text.RegularExpressions;
using Tomlyn.Syntax;

namespace LayeredConfig.Toml;

/// <summary>Tomlyn's messages quote the text at fault, which may be secret, so each kind gets words of our own.</summary>
internal static partial class TomlErrors
{
    private const string CommaIsMissing = "a ',' is missing between two elements";

    // What a line with an error looks like after a common slip.
    private static readonly (Regex Line, string Cause)[] Slips =
    [
        (NoValue(), "this key has no value; for empty text write \"\""),
        (LeadingZero(), "a number cannot start with 0; for octal write 0o10, and put text in quotes"),
        (CapitalBoolean(), "write true and false in small letters"),
        (SpaceInHeader(), "a name with a space in it goes in quotes, as in [\"my section\"]"),
        (Semicolon(), "a comment starts with '#', not ';'"),
        (MissingComma(), CommaIsMissing),
    ];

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
        var start = text.AsSpan(0, Math.Min(offset, text.Length)).LastIndexOf('\n') + 1;
        var line = text[start..].Split('\n', 2)[0].Trim();
        if (Array.Find(Slips, slip => slip.Line.IsMatch(line)).Cause is { } cause) return ConfigFormat.SyntaxError(cause, offset);
        if (LastElementBeforeAnother().IsMatch(text.AsSpan(0, start)) && LoneElement().IsMatch(line)) return ConfigFormat.SyntaxError(CommaIsMissing, offset);

        var known = Array.Find(Causes, each => error.Message.Contains(each.Sign, StringComparison.Ordinal));
        return ConfigFormat.SyntaxError(known.Cause ?? "this cannot stand here", offset);
    }

    [GeneratedRegex(@"^[^=#]+=\s*(#.*)?$")]
    private static partial Regex NoValue();

    [GeneratedRegex(@"^[^=#]+=\s*[-+]?0[0-9_]+(\.[0-9]+)?\s*(#.*)?$")]
    private static partial Regex LeadingZero();

    [GeneratedRegex(@"^[^=#]+=\s*(True|TRUE|False|FALSE)\b")]
    private static partial Regex CapitalBoolean();

    [GeneratedRegex(@"^\[+[\w.-]+ +[\w""]")]
    private static partial Regex SpaceInHeader();

    [GeneratedRegex(@"^(""[^""]*""|'[^']*'|[^""'#;])*;")]
    private static partial Regex Semicolon();

    [GeneratedRegex(@"^[^=#]+=\s*[\[{](""[^""]*""|'[^']*'|[^""'#])*?(""[^""]*""|'[^']*'|\w)\s+[""'\w]")]
    private static partial Regex MissingComma();

    [GeneratedRegex(@"(^|\[)[ \t]*(""[^""\n]*""|'[^'\n]*'|[\w.+-]+|\{.*\})\s*\z", RegexOptions.Multiline | RegexOptions.RightToLeft)]
    private static partial Regex LastElementBeforeAnother();

    [GeneratedRegex(@"^(""[^""]*""|'[^']*'|[\w.+-]+|\{.*\})\s*[,\]]?$")]
    private static partial Regex LoneElement();
}
