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

    /// <summary>The first line break of a text, which new lines copy.</summary>
    public static string LineBreakOf(string text)
    {
        var end = Lines.End(text, 0);
        return end == text.Length ? "\n" : text[end..Lines.Next(text, end)];
    }

    /// <summary>Makes all the edits in one pass. An insertion inside removed text goes where that text was.</summary>
    public static string ApplyAll(string original, IEnumerable<TextEdit> edits)
    {
        var result = new StringBuilder();
        var copied = 0;
        foreach (var edit in edits.OrderBy(edit => (edit.Start, edit.End)))
        {
            result.Append(original, copied, Math.Max(0, edit.Start - copied)).Append(edit.Text);
            copied = Math.Max(copied, edit.End);
        }

        return result.Append(original, copied, original.Length - copied).ToString();
    }

    public string ApplyTo(string original) => original[..Start] + Text + original[End..];
}
