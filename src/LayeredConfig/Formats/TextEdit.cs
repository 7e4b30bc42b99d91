using System.Text;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Formats;

/// <summary>
/// Puts <paramref name="Text"/> where the characters from <paramref name="Start"/> to <paramref name="End"/> are.
/// </summary>
internal sealed record TextEdit(int Start, int End, string Text)
{
    public static TextEdit Insertion(int at, string text) => new(at, at, text);

    public static TextEdit Removal(int start, int end) => new(start, end, "");

    /// <summary>Takes out every line that the characters are on.</summary>
    public static TextEdit RemovalOfLines(string text, int start, int end) =>
        Removal(Lines.Start(text, start), Lines.Next(text, Lines.End(text, end)));

    /// <summary>The first line break of a text, which new lines copy.</summary>
    public static string LineBreakOf(string text)
    {
        var end = Lines.End(text, 0);
        return end == text.Length ? "\n" : text[end..Lines.Next(text, end)];
    }

    /// <summary>The edits are in the order of the text, and do not overlap.</summary>
    public static string ApplyAll(string original, IEnumerable<TextEdit> edits)
    {
        var result = new StringBuilder();
        var copied = 0;
        foreach (var edit in edits)
        {
            result.Append(original, copied, edit.Start - copied).Append(edit.Text);
            copied = edit.End;
        }

        return result.Append(original, copied, original.Length - copied).ToString();
    }

    public string ApplyTo(string original) => original[..Start] + Text + original[End..];
}
