using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;

namespace LayeredConfig.Terminal;

/// <summary>Answers <c>--check-config</c> for a configuration that has no error. It ends with what was checked and what was not.</summary>
/// <param name="evaluation">The configuration.</param>
/// <param name="isStrict">A warning fails it too, and so does having checked nothing.</param>
internal sealed class Verdict(Evaluation evaluation, bool isStrict)
{
    /// <summary>The result is the exit code.</summary>
    public int Print(Screen screen)
    {
        var warnings = evaluation.Finish().Warnings;
        var coverage = new Coverage(evaluation.Merged, evaluation.App);
        var fails = isStrict && (warnings.Count > 0 || coverage.IsEmpty);
        var wasMeantToCheckMore = evaluation.Merged.Plan.ChecksAllOptions && coverage.IsEmpty;
        var counted = warnings.Count == 1 ? "1 warning" : $"{warnings.Count} warnings";

        var lines = new List<string>();
        if (wasMeantToCheckMore || (isStrict && coverage.IsEmpty)) lines.Add("Nothing was checked but the syntax.");
        else if (fails) lines.Add($"The configuration fails the strict check, with {counted}.");
        else lines.Add("The configuration is valid.");
        if (!fails && warnings.Count > 0) lines.Add($"It has {counted}, on which --check-config=strict fails.");
        lines.Add($"Checked: {Display.Escape(coverage.Checked)}.");
        lines.AddRange(coverage.NotChecked.Select(gap => $"Not checked: {gap}."));

        screen.PrintWarnings(warnings);
        if (fails) screen.PrintProblems(string.Join('\n', lines));
        else screen.Print(string.Join('\n', lines) + "\n");
        return fails ? ConsoleCommands.Refused : 0;
    }
}
