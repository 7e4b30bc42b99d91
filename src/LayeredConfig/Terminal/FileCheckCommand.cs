using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Sources;

namespace LayeredConfig.Terminal;

/// <summary>Answers <c>--check-config=files</c>, or a build that asks for the same, and ends the process.</summary>
internal static class FileCheckCommand
{
    public static void Run(LoadPlan plan, HostLayout host)
    {
        var folder = Environment.GetEnvironmentVariable(Invocation.BuildCheckVariable);
        var screen = string.IsNullOrEmpty(folder) ? new Screen(plan.Console) : Screen.Standard;
        screen.Exit(string.IsNullOrEmpty(folder) ? AnswerPerson(plan, host, screen) : AnswerBuild(plan, host, folder));
    }

    // The program ends inside its first call of AddLayeredConfig. Null with no host, where there is no other.
    private static string? LeftOut(LoadPlan plan)
    {
        if (!plan.HasHost) return null;
        var types = Coverage.Count([.. plan.Bindings.Select(binding => binding.Model.Type.Name).Distinct()], "options type");
        return $"Checked: {types}. Not checked: what later calls of AddLayeredConfig add, and what other code reads; --check-config sees those.";
    }

    private static int ExitCodeFor(List<ConfigDiagnostic> problems) =>
        problems.Exists(problem => problem.Severity == ConfigSeverity.Error) ? ConsoleCommands.Refused : 0;

    private static int AnswerPerson(LoadPlan plan, HostLayout host, Screen screen)
    {
        var check = new FileCheck(plan, host, nameOf: null);
        var problems = check.Run();
        screen.PrintWarnings([.. problems.OrderBy(problem => problem.Severity != ConfigSeverity.Error)]);
        var exitCode = ExitCodeFor(problems);
        if (exitCode == 0) screen.Print(check.Files.Count == 1 ? "1 file is valid.\n" : $"{check.Files.Count} files are valid.\n");
        if (exitCode == 0 && LeftOut(plan) is { } gap) screen.Print($"{gap}\n");
        return exitCode;
    }

    // LayeredConfig.targets lists what it copied to the output in copies.txt, and takes read.txt as the sign that the call was reached.
    private static int AnswerBuild(LoadPlan plan, HostLayout host, string folder)
    {
        var sources = SourcesOfCopies(Path.Combine(folder, "copies.txt"));
        string SourceOf(string fullPath) => sources.GetValueOrDefault(fullPath, fullPath);

        var check = new FileCheck(WithBasePathForBuild(plan, host), host, SourceOf);
        var problems = check.Run();
        File.WriteAllLines(Path.Combine(folder, "read.txt"), check.Files.Select(SourceOf));

        if (LeftOut(plan) is { } gap) File.WriteAllText(Path.Combine(folder, "left-out.txt"), gap);

        // MSBuild would take a quoted line that says "error:" for another error.
        foreach (var problem in problems.OrderBy(problem => problem.Severity != ConfigSeverity.Error).Take(Limits.ProblemsShown))
            Screen.Standard.Print(problem.ToString().Split('\n')[0] + "\n");
        return ExitCodeFor(problems);
    }

    // Each copy's line is followed by that of its source.
    private static Dictionary<string, string> SourcesOfCopies(string path)
    {
        var sources = new Dictionary<string, string>(FilePaths.Comparer);
        foreach (var pair in File.ReadLines(path).Chunk(2)) sources[Path.GetFullPath(pair[0].Trim())] = pair[^1].Trim();
        return sources;
    }

    // A build runs the program in the project's folder, as "dotnet run" does. A file that is only linked in is only in the output.
    private static LoadPlan WithBasePathForBuild(LoadPlan plan, HostLayout host)
    {
        bool IsOnlyInOutput(PlannedSource source) =>
            !Path.Exists(Path.Combine(host.ContentRoot ?? "", source.Value)) && Path.Exists(Path.Combine(AppContext.BaseDirectory, source.Value));

        if (plan.BasePath is not null || !plan.Sources.Any(IsOnlyInOutput)) return plan;
        return plan with { BasePath = AppContext.BaseDirectory };
    }
}
