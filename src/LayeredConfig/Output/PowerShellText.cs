using System.Text.RegularExpressions;

namespace LayeredConfig.Output;

/// <summary>
/// Writes text into a PowerShell script.
/// PowerShell decodes a pipe in the console's code page, which only ASCII is sure to survive.
/// </summary>
internal static class PowerShellText
{
    /// <summary>An expression that is pure ASCII, such as <c>'it''s'</c> or <c>('caf' + [char]0x00e9)</c>.</summary>
    public static string Literal(string text)
    {
        // The split gives each character that is not printable ASCII, between two runs of those that are.
        var pieces = Regex.Split(text, "([^ -~])").Index();

        // The first term decides the type of the sum, so it is a string even when empty.
        var terms = pieces.Where(piece => piece.Index == 0 || piece.Item.Length > 0)
            .Select(piece => int.IsEvenInteger(piece.Index) ? Quote(piece.Item) : $"[char]0x{(int)piece.Item[0]:x4}").ToList();
        return terms is [var only] ? only : $"({string.Join(" + ", terms)})";
    }

    private static string Quote(string run) => $"'{run.Replace("'", "''", StringComparison.Ordinal)}'";
}
