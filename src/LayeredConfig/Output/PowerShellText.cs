using System.Globalization;
using System.Text;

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
        var terms = new List<string>();
        var run = new StringBuilder();
        foreach (var c in text)
        {
            if (IsPrintableAscii(c))
            {
                run.Append(c);
                continue;
            }

            // The first term decides the type of the sum, so it is a string even when empty.
            if (run.Length > 0 || terms.Count == 0) terms.Add(Quote(run));
            run.Clear();
            terms.Add("[char]0x" + ((int)c).ToString("x4", CultureInfo.InvariantCulture));
        }

        if (terms.Count == 0) return Quote(run);
        if (run.Length > 0) terms.Add(Quote(run));
        return $"({string.Join(" + ", terms)})";
    }

    private static bool IsPrintableAscii(char c) => char.IsBetween(c, ' ', '~');

    private static string Quote(StringBuilder run) => $"'{run.ToString().Replace("'", "''", StringComparison.Ordinal)}'";
}
