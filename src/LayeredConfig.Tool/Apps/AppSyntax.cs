using System.CommandLine;

namespace LayeredConfig.Tool;

/// <summary>The options that say which app to run, and in what surroundings.</summary>
internal sealed class AppSyntax
{
    private const int UsualTimeoutSeconds = 60;

    private readonly Option<string[]> _variables = new("--variables") { Description = "A .env file, a Compose file or Kubernetes manifests. May be repeated", HelpName = "file" };
    private readonly Option<string> _service = new("--service") { Description = "Which of their services or containers", HelpName = "name" };
    private readonly Option<string[]> _assumed = new("--assume") { Description = "A key that the deployment gives. May be repeated", HelpName = "key[=value]" };
    private readonly Option<string[]> _allowed = new("--allow") { Description = "A key or section that is not to be judged. May be repeated", HelpName = "key" };
    private readonly Option<bool> _noBuild = new("--no-build") { Description = "Take the project as it was last built" };
    private readonly Option<string> _configuration = new("--configuration", "-c") { Description = "The build's configuration, such as Release", HelpName = "name" };
    private readonly Option<string> _until = Choice("--until", "How far the app runs", "build", "start");
    private readonly Option<int> _timeout = new("--timeout") { Description = "How long the app may take to get there", HelpName = "seconds", DefaultValueFactory = _ => UsualTimeoutSeconds };

    public Argument<string> Path { get; } = new("app") { Description = "A project, its folder, or a built assembly", DefaultValueFactory = _ => "." };

    public Option<string> App { get; } = new("--app") { Description = "Ask an app instead of files: a project, its folder, or a built assembly", HelpName = "app" };

    public Option<string[]> Environments { get; } = new("--environment") { Description = "The app's environment, such as Staging", HelpName = "name" };

    /// <summary>Those that every command for an app has.</summary>
    public Option[] Shared => [_variables, _service, _assumed, _allowed, _noBuild, _configuration, _until, _timeout];

    /// <summary>The first choice is the default.</summary>
    public static Option<string> Choice(string name, string description, params string[] choices) =>
        new Option<string>(name) { Description = description, DefaultValueFactory = _ => choices[0] }.AcceptOnlyFromAmong(choices);

    /// <summary>An option for apps that was given to a command for files; null if there is none.</summary>
    public Option? StrayIn(ParseResult given) => Array.Find([.. Shared, Environments], option => given.GetResult(option) is { Implicit: false });

    public AppOptions Read(string path, ParseResult given) => new(path)
    {
        Environments = given.GetValue(Environments) ?? [],
        VariableFiles = given.GetValue(_variables) ?? [],
        Service = given.GetValue(_service) is { } service && given.GetValue(_variables) is not [_, ..] ? throw new CannotCheckException($"--service {service} needs --variables") : given.GetValue(_service),
        Assumed = given.GetValue(_assumed) ?? [],
        Allowed = given.GetValue(_allowed) ?? [],
        Builds = !given.GetValue(_noBuild),
        Configuration = given.GetValue(_configuration),
        RunsUntilStart = given.GetValue(_until) == "start",
        Timeout = given.GetValue(_timeout) is > 0 and var seconds ? TimeSpan.FromSeconds(seconds) : throw new CannotCheckException("--timeout is a number of seconds above 0"),
    };
}
