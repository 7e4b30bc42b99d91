using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Merging;

/// <summary>What stands between <c>${</c> and <c>}</c>: a name, and perhaps one of the shell's operators with a word.</summary>
/// <param name="Name">A setting, a variable, or a scheme and its argument.</param>
/// <param name="Operator"><c>-</c> for a fallback, <c>?</c> for an error, <c>+</c> for a replacement, or NUL.</param>
/// <param name="Word">What follows the operator, which may have references of its own.</param>
/// <param name="EmptyIsUnset">The operator has a colon before it.</param>
internal sealed record Reference(string Name, char Operator = '\0', string Word = "", bool EmptyIsUnset = false)
{
    public const string Opening = "${";

    private const string Operators = "-?+";

    // Keeps the search linear in a text with many references that each hold a lone brace.
    private const int FurthestPairedBrace = 1000;

    public static Reference Parse(string text)
    {
        for (var at = 0; at < text.Length - 1; at++)
        {
            if (text.AsSpan(at).StartsWith(Opening)) at += Opening.Length + Math.Max(FindClose(text.AsSpan(at + Opening.Length)), 0);
            else if (text[at] == ':' && Operators.Contains(text[at + 1])) return new(text[..at].Trim(), text[at + 1], text[(at + 2)..], EmptyIsUnset: true);
        }

        return new Reference(text.Trim());
    }

    /// <summary>The reading of <c>${NAME-word}</c> as a variable with an operator, for when no setting has that whole name; else null.</summary>
    public static Reference? ParseWithoutColon(string text)
    {
        var at = text.AsSpan().IndexOfAny(Operators);
        var isShellName = at > 0 && text[..at].All(c => char.IsAsciiLetterUpper(c) || char.IsAsciiDigit(c) || c == '_');
        return isShellName ? new Reference(text[..at], text[at], text[(at + 1)..]) : null;
    }

    /// <summary>The name, if the text is one plain reference and nothing else.</summary>
    public static string? WholeName(ReadOnlySpan<char> text)
    {
        if (text is not ['$', '{', .. var inside, '}'] || FindClose(text[Opening.Length..]) != inside.Length) return null;
        return Parse(inside.ToString()) is { Operator: '\0' } plain ? plain.Name : null;
    }

    /// <summary>A value's text for a file in another folder, so that each <c>${file:…}</c> in it still names the same file.</summary>
    public static string AsSeenFrom(SourceText file, string template, SourceText origin)
    {
        if (origin.Directory is not { } folder || folder == file.Directory) return template;
        string InFull(Match path) => Path.IsPathRooted(path.Value) ? path.Value : Path.Join(folder, path.Value);
        return Regex.Replace(template, @"(?<=(?<!\$)\$\{file:)[^$}][^}]*", InFull, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);
    }

    /// <summary>Where the reference ends whose opening comes just before this text; -1 if it never does.</summary>
    public static int FindClose(ReadOnlySpan<char> text)
    {
        var nearest = FindUnpaired(text, Opening);
        if (nearest < 0 || !text[..nearest].Contains('{')) return nearest;

        // As in Compose, braces in the word pair up where they can: ${ROUTE:-/users/{id}}.
        return Math.Max(nearest, FindUnpaired(text[..Math.Min(text.Length, nearest + FurthestPairedBrace)], "{"));
    }

    private static int FindUnpaired(ReadOnlySpan<char> text, string opening)
    {
        var nested = 0;
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at..].StartsWith(opening)) nested++;
            if (text[at] != '}') continue;
            if (nested == 0) return at;
            nested--;
        }

        return -1;
    }
}
