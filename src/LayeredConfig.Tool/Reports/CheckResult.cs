using LayeredConfig.Diagnostics;
using LayeredConfig.Hook;
using LayeredConfig.Loading;

namespace LayeredConfig.Tool;

internal sealed record EnvironmentResult(string Name, Answer Answer);

/// <summary>A problem, and the environments that have it.</summary>
internal sealed record SharedFinding(Finding Finding, List<string> Environments);

/// <summary>What a check of several environments comes to.</summary>
internal sealed class CheckResult(Target target, List<EnvironmentResult> results, bool isStrict)
{
    public List<string> Environments { get; } = results.ConvertAll(result => result.Name);

    /// <summary>The mistakes, then what kept an environment from being checked.</summary>
    public List<SharedFinding> Findings { get; } =
    [
        .. Share(results, answer => answer.Findings).OrderBy(shared => shared.Finding.Line == 0).ThenBy(shared => shared.Finding.Source, StringComparer.Ordinal).ThenBy(shared => shared.Finding.Line),
        .. Share(results, answer => answer.Failure is { } failure ? [failure] : []),
    ];

    /// <summary>The app's assembly, as a path from here.</summary>
    public string Program => Deployment.Relative(target.App.Assembly);

    public bool HadNoHost => results.Exists(result => result.Answer.HadNoHost);

    public List<string> Unchecked => [.. results.Where(result => result.Answer.Failure is not null).Select(result => result.Name)];

    public int ExitCode => Unchecked.Count > 0 ? Commands.Failed : Findings.Exists(shared => isStrict || shared.Finding.IsError) ? Commands.NotFoundOrDifferent : Commands.Done;

    public List<string> Files => [.. All(answer => answer.Files).Concat(target.Deployment.Files).Distinct().Select(Deployment.Relative)];

    public List<string> Types => All(answer => answer.Types);

    /// <summary>The secrets that only the deployment can give.</summary>
    public List<string> Needed => All(answer => answer.Needed);

    /// <summary>Each is the rest of a sentence that starts with "Not checked:".</summary>
    public List<string> NotChecked
    {
        get
        {
            List<string> gaps = [.. All(answer => answer.NotChecked), .. target.Deployment.NotRead];
            if (HadNoHost) gaps.Insert(0, $"anything but the keys that the code names, in appsettings files and variables, since {target.App.Name} builds no host that can be checked");
            if (All(answer => answer.Unjudged) is { Count: > 0 } keys) gaps.Add($"{Coverage.Count(keys, "key")} that no code was seen to read");
            var lacksProduction = target.NamedEnvironments.Length == 0 && !Environments.Contains("Production", StringComparer.OrdinalIgnoreCase);
            if (lacksProduction) gaps.Add("Production, which has no file; name it with --environment, or its deployment with --variables");
            return gaps;
        }
    }

    /// <summary>The lines that end a report for people.</summary>
    public List<string> Verdict
    {
        get
        {
            var environments = Coverage.Count([.. Environments.Except(Unchecked).Select(Display.Escape)], "environment");
            List<string> lines = [Summary()];
            if (results.Exists(result => result.Answer.Failure is { Key.Length: > 0, Line: 0 }))
                lines.Add("If the deployment gives the key that the app read last, give a value that the app takes with --assume KEY=VALUE.");
            if (Unchecked.Count == Environments.Count) return lines;
            lines.Add($"Checked: {environments}, {Coverage.Count(Files, "file")} and {Coverage.Count(Types, "options type")}.");
            if (Needed.Count > 0) lines.Add($"The deployment must give: {string.Join(", ", Needed)}.");
            lines.AddRange(NotChecked.Select(gap => $"Not checked: {gap}."));
            if (target.App.RunsOn > target.App.BuiltFor) lines.Add($"{target.App.Name} is built for .NET {target.App.BuiltFor}, and was run on .NET {target.App.RunsOn}.");
            return lines;
        }
    }

    private static IEnumerable<SharedFinding> Share(List<EnvironmentResult> results, Func<Answer, List<Finding>> findingsOf) => results
        .SelectMany(result => findingsOf(result.Answer), (result, finding) => new SharedFinding(finding, [result.Name]))
        .GroupBy(each => each.Finding with { QuotedLine = "" })
        .Select(same => new SharedFinding(same.First().Finding, [.. same.Select(each => each.Environments[0]).Distinct()]));

    private static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    private List<string> All(Func<Answer, List<string>> listOf) => [.. results.Where(result => result.Answer.Failure is null).SelectMany(result => listOf(result.Answer)).Distinct()];

    private string Summary()
    {
        if (Unchecked.Count > 0) return $"{Display.Escape(Display.List(Unchecked, "and"))} could not be checked.";
        var (errors, warnings) = (Findings.Count(shared => shared.Finding.IsError), Findings.Count(shared => !shared.Finding.IsError));
        if (errors > 0) return $"The configuration has {Count(errors, "error")} and {Count(warnings, "warning")}.";
        if (warnings == 0) return "The configuration is valid.";
        return isStrict ? $"The configuration fails the strict check, with {Count(warnings, "warning")}." : $"The configuration has {Count(warnings, "warning")}, on which --strict fails.";
    }
}
