using System.Text.RegularExpressions;

namespace LayeredConfig.Terminal;

/// <summary>Prints a report to standard error with each problem's severity and code in colour.</summary>
internal static class ColouredReport
{
    private const string BoldRed = "\e[1;31m";
    private const string BoldYellow = "\e[1;33m";
    private const string Reset = "\e[0m";

    public static bool IsWanted
    {
        get
        {
            if (Console.IsErrorRedirected) return false;
            if (!string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))) return false;
            return Environment.GetEnvironmentVariable("TERM") != "dumb";
        }
    }

    /// <summary>Prints nothing if the console cannot show colour.</summary>
    public static bool TryPrint(string report)
    {
        // An indented line goes on from the problem above it, and may quote a file. A message may mention another code, so the first one counts.
        var coloured = Regex.Replace(report, @"^(?! )(?<place>.*?)(?<code>(error|warning) LC\d{4})", Paint, RegexOptions.Multiline);
        if (OperatingSystem.IsWindows())
            return WindowsConsole.OfStandardError().TryWithEscapes(() => Console.Error.WriteLine(coloured));
        Console.Error.WriteLine(coloured);
        return true;
    }

    private static string Paint(Match line)
    {
        var code = line.Groups["code"].Value;
        return line.Groups["place"].Value + (code.StartsWith("error", StringComparison.Ordinal) ? BoldRed : BoldYellow) + code + Reset;
    }
}
