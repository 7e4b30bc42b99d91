using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;
using LayeredConfig.Hook;

namespace LayeredConfig.Tool;

/// <summary>Which app to run, and in what surroundings, as the user has said.</summary>
/// <param name="Path">A project, its folder, or a built assembly.</param>
internal sealed record AppOptions(string Path)
{
    public string[] Environments { get; init; } = [];

    public string[] VariableFiles { get; init; } = [];

    public string? Service { get; init; }

    /// <summary>Each is <c>KEY</c> or <c>KEY=VALUE</c>.</summary>
    public string[] Assumed { get; init; } = [];

    public string[] Allowed { get; init; } = [];

    public bool Builds { get; init; }

    public string? Configuration { get; init; }

    public bool RunsUntilStart { get; init; }

    public TimeSpan Timeout { get; init; }
}

/// <summary>An app that has been found, built and read, and can now be asked questions.</summary>
internal sealed class Target
{
    private readonly AppOptions _options;
    private readonly AppCode _code;

    public Target(AppOptions options)
    {
        // The deployment's files are quick to refuse, and a build is not.
        _options = options;
        Deployment = new Deployment(options.VariableFiles, options.Service);
        App = new Projects(options.Builds, options.Configuration).Find(options.Path);
        if (App.UsesLibrary && options.Allowed.Length > 0) throw new CannotCheckException($"{App.Name} has its own LayeredConfig set-up; call AllowSection there in place of --allow");
        using var progress = new Progress($"Reading {App.Name}");
        _code = AppCode.Read(App.OwnAssemblies);
    }

    public BuiltApp App { get; }

    public Deployment Deployment { get; }

    public bool NamesKeys => _code.Keys.Exists(key => key.Use != KeyUse.Mentioned);

    /// <summary>Those that the user or the deployment has named; empty if neither has.</summary>
    public string[] NamedEnvironments => _options.Environments.Length > 0 || Deployment.Files.Count == 0 ? _options.Environments : [Deployment.EnvironmentVariable?.Value ?? "Production"];

    public Answer Ask(Request question)
    {
        var assumed = Array.ConvertAll(_options.Assumed, each => each.Split('=', 2));
        var answer = new AppRunner(App, _options.Timeout).Ask(question with
        {
            BuildsHost = _code.BuildsHost,
            UsesLibrary = App.UsesLibrary,
            RunsUntilStart = _options.RunsUntilStart,
            Keys = _code.Keys,
            Schemas = App.PackageSchemas,
            Variables = Deployment.Values,
            Allowed = [.. _options.Allowed.Select(Surroundings.KeyOf)],
            Assumed = [.. assumed.Select(parts => Surroundings.KeyOf(parts[0]))],
            Placeholders = assumed.Where(parts => parts.Length > 1).DistinctBy(parts => parts[0]).ToDictionary(parts => Surroundings.KeyOf(parts[0]), parts => parts[1]),
        });
        return answer with { Findings = answer.Findings.ConvertAll(Place), Failure = answer.Failure is { } failure ? Place(failure) : null };
    }

    /// <summary>A mistyped environment would pass as one that has no file. On Linux, so would one in another case.</summary>
    public IEnumerable<Finding> DoubtsOf(string environment)
    {
        var meant = App.Environments.Contains(environment) ? null : App.Environments.Find(other => NameLikeness.Of(environment, other) == Likeness.Slip);
        if (meant is null) return [];
        var message = Display.Escape($"the environment '{environment}' has no file; did you mean '{meant}'?");
        var variable = _options.Environments.Length == 0 ? Deployment.EnvironmentVariable : null;
        return [Place(new Finding("LC3001", IsError: false, "", message) { Source = variable?.Name ?? "" })];
    }

    // A variable is reported where the deployment sets it, and a file by its path from here.
    private Finding Place(Finding finding)
    {
        if (finding.Line > 0) return finding with { Source = Deployment.Relative(finding.Source) };
        if (Deployment.Find(finding.Source) is not { } variable) return finding with { Source = Display.Escape(finding.Source) };
        return finding with { Source = Deployment.Relative(variable.File), Line = variable.Line, Column = variable.Column };
    }
}
