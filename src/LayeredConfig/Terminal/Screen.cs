using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Terminal;

/// <summary>Where answers and problems are printed, and how the program ends: the process's console, or what the program gave in its place.</summary>
internal sealed class Screen(ConfigConsoleOptions? options)
{
    private const int DefaultWidth = 80;
    private const int MinWidth = 40;
    private const int MaxWidth = 120;

    public static Screen Standard { get; } = new(null);

    /// <summary>The word that the user types, which is what completion is registered for.</summary>
    public string ProgramName => options?.ProgramName ?? ProgramInfo.CommandName;

    public bool ThrowsOnExit => options is { ThrowOnExit: true };

    public int Width
    {
        get
        {
            if (options?.Output is not null) return DefaultWidth;
            var requested = Environment.GetEnvironmentVariable("COLUMNS");
            if (int.TryParse(requested, CultureInfo.InvariantCulture, out var columns) && columns > 0) return Math.Max(columns, MinWidth);
            if (Console.IsOutputRedirected || Console.WindowWidth <= 0) return DefaultWidth;
            return Math.Clamp(Console.WindowWidth, MinWidth, MaxWidth);
        }
    }

    public void PrintWarnings(IReadOnlyCollection<ConfigDiagnostic> warnings)
    {
        if (warnings.Count > 0) PrintProblems(string.Join('\n', warnings.Take(Limits.ProblemsShown)));
    }

    /// <summary>Prints a report to standard error, in colour if that is a terminal that allows it.</summary>
    public void PrintProblems(string report)
    {
        if (options?.Error is null && ColouredReport.IsWanted && ColouredReport.TryPrint(report)) return;
        (options?.Error ?? Console.Error).WriteLine(report);
    }

    /// <summary>Redirected output is a file to be read back, so it is UTF-8 whatever the locale.</summary>
    public void Print(string text)
    {
        if (options?.Output is not null || !Console.IsOutputRedirected)
        {
            (options?.Output ?? Console.Out).Write(text);
            return;
        }

        using var output = Console.OpenStandardOutput();
        try
        {
            output.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception e) when (FileErrors.IsRefusal(e))
        {
            // A closed pipe is not among these: the console's stream passes over it.
            throw Report.Failure(Problem.Unwritable("standard output", e));
        }
    }

    [DoesNotReturn]
    public void Exit(int exitCode, ConfigException? refusal = null)
    {
        options?.Output?.Flush();
        options?.Error?.Flush();
        if (ThrowsOnExit) throw new ConfigExitException(exitCode, refusal);
        Environment.Exit(exitCode);
    }
}
