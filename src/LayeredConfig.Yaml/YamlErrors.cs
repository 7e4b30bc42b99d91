using System.Text.RegularExpressions;
using YamlDotNet.Core;

namespace LayeredConfig.Yaml;

/// <summary>Gives YamlDotNet's errors a cause that an operator can act on, and the right place. Its own messages quote no text.</summary>
internal static partial class YamlErrors
{
    public const string NoBreakSpaceCause = "a no-break space stands here for a space; replace it, or put the text in quotes";

    // The group "at" is where the mistake is.
    private static readonly (Regex Line, string Cause)[] Slips =
    [
        (NoBreakSpaceAtColon(), NoBreakSpaceCause),
        (ColonWithoutSpace(), "a ':' needs a space after it"),
        (Apostrophe(), "inside single quotes, write an apostrophe twice: ''"),
        (ReservedStart(), "text that starts with '@', '`' or '%' goes in quotes"),
    ];

    public static Exception Describe(YamlException error, string text)
    {
        var start = (int)error.Start.Index;
        if (error.Message.Contains("tab", StringComparison.Ordinal) && TabInIndentation().Match(text, start) is { Success: true } tab)
            return ConfigFormat.SyntaxError("this line is indented with a tab; use spaces", tab.Index);
        if (BadEscape().IsMatch(error.Message))
            return ConfigFormat.SyntaxError(@"this is not a valid escape; write a backslash as \\, or use single quotes", (int)error.End.Index);

        // A slip may be noticed only on the next line.
        var lineStart = StartOfLine(text, start);
        if ((OfLineAt(text, start) ?? OfIndentation(text, lineStart) ?? OfLineAt(text, Math.Max(lineStart - 1, 0))) is { } slip) return slip;
        if (error.Message.Contains("invalid mapping", StringComparison.Ordinal))
            return ConfigFormat.SyntaxError("this ':' follows a value; check the indentation, or put the text in quotes", start);
        return ConfigFormat.SyntaxError(char.ToLowerInvariant(error.Message[0]) + error.Message[1..].TrimEnd('.'), start);
    }

    /// <summary>Null unless the line has one of the common slips.</summary>
    public static Exception? OfLineAt(string text, int offset)
    {
        var start = StartOfLine(text, offset);
        var length = text.AsSpan(start).IndexOfAny('\r', '\n');
        foreach (var (line, cause) in Slips)
        {
            var match = line.Match(text, start, length < 0 ? text.Length - start : length);
            if (match.Success) return ConfigFormat.SyntaxError(cause, match.Groups["at"].Index);
        }

        return null;
    }

    /// <summary>Each tab on a line that has nothing else, or only a comment.</summary>
    [GeneratedRegex(@"(?<=^[ \t]{0,200})\t(?=[ \t]{0,200}(#|\r|$))", RegexOptions.Multiline)]
    public static partial Regex TabsOfBlankLines();

    private static int StartOfLine(string text, int offset) => text.AsSpan(0, Math.Min(offset, text.Length)).LastIndexOf('\n') + 1;

    // A key lines up with one above it, or is the first below a key that has no value.
    private static Exception? OfIndentation(string text, int lineStart)
    {
        if (KeyLine().Match(text, lineStart) is not { Success: true } key || key.Index != lineStart) return null;
        var indent = key.Groups["indent"].Length;
        var above = KeyLine().Matches(text[..lineStart]);
        if (above.Count == 0) return null;

        var outer = above.LastOrDefault(line => line.Groups["indent"].Length <= indent) ?? above[0];
        var isFirstChild = outer == above[^1] && !outer.Groups["value"].Success;
        if (isFirstChild || outer.Groups["indent"].Length == indent) return null;
        return ConfigFormat.SyntaxError("the indentation of this key matches no key above it; line it up with its neighbours", lineStart + indent);
    }

    [GeneratedRegex(@"^ *\t", RegexOptions.Multiline)]
    private static partial Regex TabInIndentation();

    [GeneratedRegex(@"^ *(- +)?[\w.-]+:?(?<at>\u00A0)")]
    private static partial Regex NoBreakSpaceAtColon();

    [GeneratedRegex("escape|hexadecimal")]
    private static partial Regex BadEscape();

    [GeneratedRegex(@"^(?<indent> *(- +)?)[\w.-]+:(?=\s|$)(?<value> +[^\s#&])?", RegexOptions.Multiline)]
    private static partial Regex KeyLine();

    [GeneratedRegex(@"^ *[\w.-]+(?<at>:)(?!//)\S+$")]
    private static partial Regex ColonWithoutSpace();

    [GeneratedRegex(@"^[^'""]*[:-] +'([^']|'')*(?<at>')\w")]
    private static partial Regex Apostrophe();

    [GeneratedRegex(@"^ *([\w.-]+:|-) +(?<at>[@`%])")]
    private static partial Regex ReservedStart();
}
