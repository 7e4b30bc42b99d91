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
        var coloured = string.Join('\n', report.Split('\n').Select(ColourLine));
        if (OperatingSystem.IsWindows())
            return WindowsConsole.OfStandardError().TryWithEscapes(() => Console.Error.WriteLine(coloured));
        Console.Error.WriteLine(coloured);
        return true;
    }

    private static string ColourLine(string line)
    {
        // An indented line goes on from the problem above it, and may quote a file.
        if (line.StartsWith(' ')) return line;

        // The message may mention another code, so the first one counts.
        var error = line.IndexOf("error LC", StringComparison.Ordinal);
        var warning = line.IndexOf("warning LC", StringComparison.Ordinal);
        if (ComesFirst(error, warning)) return Paint(line, error, "error LC0000".Length, BoldRed);
        if (warning >= 0) return Paint(line, warning, "warning LC0000".Length, BoldYellow);
        return line;
    }

    private static bool ComesFirst(int index, int otherIndex)
    {
        if (index < 0) return false;
        return otherIndex < 0 || index < otherIndex;
    }

    private static string Paint(string line, int start, int length, string colour)
    {
        var end = start + length;
        if (end > line.Length) return line;
        return $"{line[..start]}{colour}{line[start..end]}{Reset}{line[end..]}";
    }
}
