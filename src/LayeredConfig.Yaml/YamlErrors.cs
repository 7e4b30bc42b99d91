using System.Text.RegularExpressions;
using YamlDotNet.Core;

namespace LayeredConfig.Yaml;

/// <summary>Gives YamlDotNet's errors a cause that an operator can act on, and the right place. Its own messages quote no text.</summary>
internal static partial class YamlErrors
{
    public const string NoBreakSpaceCause = "a no-break space stands here for a space; replace it, or put the text in quotes";

    public static Exception Describe(YamlException error, string text)
    {
        var start = (int)error.Start.Index;
        if (error.Message.Contains("tab", StringComparison.Ordinal) && TabInIndentation().Match(text, start) is { Success: true } tab)
            return ConfigFormat.SyntaxError("this line is indented with a tab; use spaces", tab.Index);
        if (BadEscape().IsMatch(error.Message))
            return ConfigFormat.SyntaxError(@"this is not a valid escape; write a backslash as \\, or use single quotes", (int)error.End.Index);
        if (error.Message.Contains("invalid mapping", StringComparison.Ordinal))
            return ConfigFormat.SyntaxError("this ':' follows a value; check the indentation, or put the text in quotes", start);
        return ConfigFormat.SyntaxError(char.ToLowerInvariant(error.Message[0]) + error.Message[1..].TrimEnd('.'), start);
    }

    [GeneratedRegex(@"^ *\t", RegexOptions.Multiline)]
    private static partial Regex TabInIndentation();

    [GeneratedRegex("escape|hexadecimal")]
    private static partial Regex BadEscape();
}
