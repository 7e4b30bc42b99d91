using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Hook;
using LayeredConfig.Terminal;

namespace LayeredConfig.Tool;

/// <summary>What each command does with an app. Each returns its exit code.</summary>
internal sealed class AppCommands(AppOptions options, bool includeSecrets)
{
    private readonly Target _target = new(options);

    public int Check(string format, bool isStrict)
    {
        var withFiles = _target.App.Environments;
        List<string> environments = _target.NamedEnvironments.Length > 0 ? [.. _target.NamedEnvironments.Distinct()] : withFiles.Count > 0 ? withFiles : ["Production"];
        var result = new CheckResult(_target, environments.ConvertAll(name => new EnvironmentResult(name, AskOrFail(name))), isStrict);
        if (result.HadNoHost && !_target.NamesKeys) throw new CannotCheckException($"{_target.App.Name} builds no host that can be checked, and its code names no key");
        CheckReports.Print(result, format);
        return result.ExitCode;
    }

    // An app is most likely to get as far as its host in the environment that its developers run.
    public int Describe(string format) =>
        Print(Ask(Question.Describe, OneEnvironment(_target.App.Environments.Contains("Development") ? "Development" : "Production"), format));

    public int Dump(string format, bool origins) => Print(Ask(Question.Dump, OneEnvironment("Production"), format, origins));

    public int Explain(string key)
    {
        var answer = _target.Ask(new Request(Question.Explain, OneEnvironment("Production")) { Argument = Surroundings.KeyOf(key), IncludesSecrets = includeSecrets });
        if (answer.Failure is not { Code: "LC3001" } noSuchKey) return Print(Answered(answer));
        Screen.Standard.PrintProblems(CheckReports.TextOf(noSuchKey));
        return Commands.NotFoundOrDifferent;
    }

    public int Diff(string first, string second)
    {
        var (before, after) = (ValuesIn(first), ValuesIn(second));
        var text = new StringBuilder();
        foreach (var key in before.Keys.Union(after.Keys, StringComparer.OrdinalIgnoreCase))
        {
            var (old, now) = (before.GetValueOrDefault(key), after.GetValueOrDefault(key));
            if (old?.Hash == now?.Hash) continue;
            if (old is not null) text.Append("- ").Append(Display.Escape(key)).Append(" = ").Append(old.Shown).Append('\n');
            if (now is not null) text.Append("+ ").Append(Display.Escape(key)).Append(" = ").Append(now.Shown).Append('\n');
        }

        Screen.Standard.Print(text.ToString());
        return text.Length == 0 ? Commands.Done : Commands.NotFoundOrDifferent;
    }

    private static int Print(Answer answer)
    {
        Screen.Standard.Print(answer.Text!);
        return Commands.Done;
    }

    private static Answer Answered(Answer answer) => answer.Failure is { } failure ? throw new CannotCheckException(CheckReports.TextOf(failure)) : answer;

    private Answer Ask(Question question, string environment, string argument = "", bool origins = false) =>
        Answered(_target.Ask(new Request(question, environment) { Argument = argument, IncludesSecrets = includeSecrets, IncludesOrigins = origins }));

    // One environment that hangs does not hide what the others show.
    private Answer AskOrFail(string environment)
    {
        try
        {
            var answer = _target.Ask(new Request(Question.Check, environment));
            return answer with { Findings = [.. _target.DoubtsOf(environment), .. answer.Findings] };

        }
        catch (CannotCheckException e)
        {
            return new Answer { Failure = new Finding("LC4003", IsError: true, "", e.Message) };
        }
    }

    private string OneEnvironment(string usual) => _target.NamedEnvironments switch
    {
        [] => usual,
        [var only] => only,
        _ => throw new CannotCheckException("this command takes one --environment"),
    };

    // A mistyped name would compare as an environment with no file.
    private Dictionary<string, EffectiveValue> ValuesIn(string environment)
    {
        if (environment != "Production" && !_target.App.Environments.Contains(environment))
            Screen.Standard.PrintProblems($"{Display.Escape(environment)} has no file of its own.");
        return Ask(Question.Values, environment).Values.DistinctBy(value => value.Key, StringComparer.OrdinalIgnoreCase).ToDictionary(value => value.Key, StringComparer.OrdinalIgnoreCase);
    }
}
