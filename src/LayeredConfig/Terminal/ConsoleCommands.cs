using System.Globalization;
using System.Reflection;
using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Output;
using LayeredConfig.Sources;

namespace LayeredConfig.Terminal;

/// <summary>The only place that prints or ends the process, and only after <c>UseConsole()</c>.</summary>
internal static class ConsoleCommands
{
    private const int Refused = 2;

    public static TerminalSteps Steps => new(RunEarly, Finish);

    private static string ProgramName => Assembly.GetEntryAssembly()?.GetName().Name ?? "program";

    // Completion is registered for the word that the user types.
    private static string CommandName => Path.GetFileName(Environment.ProcessPath) is { } name and not ("dotnet" or "dotnet.exe")
        ? OperatingSystem.IsWindows() ? Path.GetFileNameWithoutExtension(name) : name
        : ProgramName;

    private static bool WantsColour => !Console.IsErrorRedirected
        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>Answers the flags that need only the schema, before any file is read.</summary>
    public static void RunEarly(LoadPlan plan, BuiltInCommand command)
    {
        var assembly = Assembly.GetEntryAssembly();
        try
        {
            if (command.Flag == BuiltInFlag.Help)
                End(new HelpWriter(plan.Schema, CommandName, Width())
                    .Write(assembly?.GetCustomAttribute<AssemblyDescriptionAttribute>()?.Description, command.Value));
            if (command.Flag == BuiltInFlag.Version)
                End($"{ProgramName} {assembly?.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion ?? assembly?.GetName().Version?.ToString()}\n");
            if (command.Flag == BuiltInFlag.Schema) End(new JsonSchemaWriter(plan.Schema, plan.Expands).Write(ProgramName));
            if (command.Flag == BuiltInFlag.Completion) End(new CompletionWriter(plan.Schema, CommandName).Write(command.Value!));
        }
        catch (ConfigException e)
        {
            Fail(e);
        }
    }

    /// <summary>Validates, then answers the flags that need the result. It returns only when the program is to run.</summary>
    public static Snapshot Finish(Evaluation evaluation, BuiltInCommand? command, bool printsWarnings)
    {
        try
        {
            var config = evaluation.Finish();
            if (config.Warnings.Count > 0 && (printsWarnings || command is not null))
                PrintProblems(string.Join('\n', config.Warnings.Take(Limits.ProblemsShown)));
            if (command is not null) End(Answer(new EffectiveConfig(config), command));
            return config;
        }
        catch (ConfigException e)
        {
            Fail(e);
            throw;
        }
    }

    /// <summary>Prints a report to standard error, in colour if that is a terminal that allows it.</summary>
    public static void PrintProblems(string report)
    {
        if (WantsColour && TryPrintInColour(report)) return;
        Console.Error.WriteLine(report);
    }

    /// <summary>Redirected output is a file to be read back, so it is UTF-8 whatever the locale.</summary>
    public static void Print(string text)
    {
        if (!Console.IsOutputRedirected)
        {
            Console.Out.Write(text);
            return;
        }

        using var output = Console.OpenStandardOutput();
        output.Write(Encoding.UTF8.GetBytes(text));
    }

    private static string Answer(EffectiveConfig config, BuiltInCommand command) =>
        command.Flag == BuiltInFlag.Dump ? command.Value == "json" ? config.ToJson() : config.ToIni()
        : command.Flag == BuiltInFlag.Explain ? config.Explain(command.Value!)
        : "The configuration is valid.\n";

    private static bool TryPrintInColour(string report)
    {
        var coloured = string.Join('\n', report.Split('\n').Select(Colour));
        if (OperatingSystem.IsWindows()) return WindowsConsole.OfStandardError().TryWithEscapes(() => Console.Error.WriteLine(coloured));
        Console.Error.WriteLine(coloured);
        return true;
    }

    private static string Colour(string line)
    {
        if (line.StartsWith(' ')) return line;
        var (error, warning) = (line.IndexOf("error LC", StringComparison.Ordinal), line.IndexOf("warning LC", StringComparison.Ordinal));
        var isError = error >= 0 && (warning < 0 || error < warning);
        var (start, length) = isError ? (error, "error LC0000".Length) : (warning, "warning LC0000".Length);
        return start < 0 || start + length > line.Length
            ? line
            : $"{line[..start]}\e[1;{(isError ? 31 : 33)}m{line.AsSpan(start, length)}\e[0m{line[(start + length)..]}";
    }

    private static int Width()
    {
        if (int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), CultureInfo.InvariantCulture, out var columns) && columns > 0)
            return Math.Max(columns, 40);
        return Console.IsOutputRedirected || Console.WindowWidth <= 0 ? 80 : Math.Clamp(Console.WindowWidth, 40, 120);
    }

    private static void End(string text)
    {
        Print(text);
        Environment.Exit(0);
    }

    private static void Fail(ConfigException exception)
    {
        PrintProblems(exception.Message);
        Environment.Exit(Refused);
    }
}
