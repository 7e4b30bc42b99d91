using System.CommandLine;
using LayeredConfig.Diagnostics;
using LayeredConfig.Terminal;

namespace LayeredConfig.Tool;

/// <summary>Declares the tool's commands and options, and hands the one that was typed to <see cref="Commands"/>.</summary>
internal sealed class CommandSyntax(string[] args)
{
    private const string Summary = "Merges, explains, compares and edits configuration files. Checks and describes an app's configuration. "
        + "Exit codes: 0, 1 (mistakes, no such key, or a difference), 2 (error).";

    // After --, the commands that merge take overrides. The others leave it its usual meaning.
    private static readonly string[] MergingCommands = ["dump", "get", "explain"];
    private static readonly string[] AllCommands = [.. MergingCommands, "check", "describe", "diff", "set", "unset", "parse"];

    private readonly int _overridesSeparator = FindOverridesSeparator(args);

    private readonly Option<string> _dialect = DialectOption();
    private readonly AppSyntax _app = new();
    private readonly Option<string> _format = AppSyntax.Choice("--format", "What to print", "ini", "json", "env");
    private readonly Option<string> _reportFormat = AppSyntax.Choice("--format", "How to report", CheckReports.Formats);
    private readonly Option<string> _descriptionFormat = AppSyntax.Choice("--format", "What to print", "markdown", "schema", "env", "json");
    private readonly Option<bool> _strict = new("--strict") { Description = "Fail on a warning too" };
    private readonly Option<bool> _secrets = new("--include-secrets")
    {
        Description = "Show secrets instead of withholding them",
    };

    private readonly Option<bool> _origins = new("--origins") { Description = "Say in comments where each value came from" };
    private readonly Option<string> _prefix = new("--env")
    {
        Description = "Also read the variables with this prefix",
        HelpName = "prefix",
    };

    private readonly Argument<string> _key = Word("key", "Such as server.port, or slave.1.port for the second [slave]");
    private readonly Argument<string> _value = Word("value", "The new value; put -- before one that starts with a dash");
    private readonly Argument<string> _file = Word("file", "An INI file or, to edit, a JSON or .env file");
    private readonly Argument<string> _first = Word("a", "An INI, JSON, YAML, TOML or .env file; with --app, an environment");
    private readonly Argument<string> _second = Word("b", "What to compare it with");
    private readonly Argument<string[]> _files = new("file")
    {
        Description = "INI, JSON, YAML, TOML or .env files, or folders; the later wins. Overrides such as --server.port=80 go after --",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private string[] OwnArguments => _overridesSeparator < 0 ? args : args[.._overridesSeparator];

    private string[] Overrides => _overridesSeparator < 0 ? [] : args[(_overridesSeparator + 1)..];

    /// <summary>Gives the exit code.</summary>
    public int Run()
    {
        // A value may well start with @, so that does not name a response file.
        var parsed = Root().Parse(OwnArguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count == 0) return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });

        var errors = parsed.Errors.Select(error => Display.Escape(error.Message));
        Screen.Standard.PrintProblems(string.Join('\n', errors.Append("Run 'layeredconfig --help' to see the commands.")));
        return Commands.Failed;
    }

    private Command Root() => new("layeredconfig", Summary)
    {
        _dialect,
        new System.CommandLine.Help.HelpOption(),
        new VersionOption(),
        Define("check", "Find the mistakes in an app's configuration. This runs the app until its host is built", [_app.Path, _app.Environments, _strict, _reportFormat, .. _app.Shared],
            (_, given) => ForApp(given.GetRequiredValue(_app.Path), given).Check(given.GetRequiredValue(_reportFormat), given.GetValue(_strict))),
        Define("describe", "Print every setting of an app", [_app.Path, _app.Environments, _descriptionFormat, .. _app.Shared],
            (_, given) => ForApp(given.GetRequiredValue(_app.Path), given).Describe(given.GetRequiredValue(_descriptionFormat))),
        Define("dump", "Print the merged result", [_files, _prefix, _format, _origins, _secrets, _app.App, _app.Environments, .. _app.Shared],
            (run, given) => AppIn(given)?.Dump(given.GetRequiredValue(_format), given.GetValue(_origins)) ?? run.Dump(FilesIn(given), given.GetRequiredValue(_format), given.GetValue(_origins))),
        Define("get", "Print one value", [_key, _files, _prefix, _secrets],
            (run, given) => run.Get(given.GetRequiredValue(_key), FilesIn(given))),
        Define("explain", "Print a value and all that it overrode", [_key, _files, _prefix, _secrets, _app.App, _app.Environments, .. _app.Shared],
            (run, given) => AppIn(given)?.Explain(given.GetRequiredValue(_key)) ?? run.Explain(given.GetRequiredValue(_key), FilesIn(given))),
        Define("diff", "Print the settings that differ, whatever the formats", [_first, _second, _secrets, _app.App, .. _app.Shared],
            (run, given) => AppIn(given)?.Diff(given.GetRequiredValue(_first), given.GetRequiredValue(_second)) ?? run.Diff(given.GetRequiredValue(_first), given.GetRequiredValue(_second))),
        Define("set", "Set a key in place, keeping the rest of the file as it is", [_file, _key, _value],
            (run, given) => run.Set(given.GetRequiredValue(_file), given.GetRequiredValue(_key), given.GetRequiredValue(_value))),
        Define("unset", "Remove a key in place", [_file, _key],
            (run, given) => run.Unset(given.GetRequiredValue(_file), given.GetRequiredValue(_key))),
        Define("parse", "Print an INI file as read, in JSON: includes not followed, secrets shown", [_file],
            (run, given) => run.Parse(given.GetRequiredValue(_file))),
    };

    private AppCommands ForApp(string path, ParseResult given) => new(_app.Read(path, given), given.GetValue(_secrets));

    // Null for a command that is about files.
    private AppCommands? AppIn(ParseResult given)
    {
        if (given.GetValue(_app.App) is not { } path) return _app.StrayIn(given) is { } stray ? throw new ArgumentException($"{stray.Name} needs --app.") : null;
        var hasFilesToo = given.GetValue(_files) is [_, ..] || given.GetValue(_prefix) is not null || Overrides.Length > 0;
        return hasFilesToo ? throw new ArgumentException("With --app, the app chooses its own sources. Give variables with --variables.") : ForApp(path, given);
    }

    private string[] FilesIn(ParseResult given) => given.GetValue(_files) is [_, ..] files
        ? files
        : throw new ArgumentException($"Required argument missing for command: '{given.CommandResult.Command.Name}'.\nRun 'layeredconfig --help' to see the commands.");

    private Command Define(string name, string description, Symbol[] symbols, Func<Commands, ParseResult, int> action)
    {
        var command = new Command(name, description);
        foreach (var argument in symbols.OfType<Argument>()) command.Add(argument);
        foreach (var option in symbols.OfType<Option>()) command.Add(option);
        command.SetAction(given => Invoke(action, given));
        return command;
    }

    private int Invoke(Func<Commands, ParseResult, int> action, ParseResult given)
    {
        try
        {
            var dialect = Commands.Dialects[given.GetRequiredValue(_dialect)];
            return action(new Commands(dialect, given.GetValue(_prefix), Overrides, given.GetValue(_secrets)), given);
        }
        catch (Exception e) when (e is ConfigException or ArgumentException or CannotCheckException)
        {
            Screen.Standard.PrintProblems(e.Message);
            return Commands.Failed;
        }
        catch (OutOfMemoryException)
        {
            Screen.Standard.PrintProblems(Report.Failure(Problem.OutOfMemory()).Message);
            return Commands.Failed;
        }
    }

    // The index of the -- that overrides follow, or -1.
    private static int FindOverridesSeparator(string[] args)
    {
        var command = args.TakeWhile(arg => arg != "--").FirstOrDefault(arg => AllCommands.Contains(arg), "");
        return MergingCommands.Contains(command) ? Array.IndexOf(args, "--") : -1;
    }

    private static Argument<string> Word(string name, string description) => new(name) { Description = description };

    // AcceptOnlyFromAmong would not ignore case.
    private static Option<string> DialectOption()
    {
        var option = new Option<string>("--dialect")
        {
            Description = "How to read INI files",
            DefaultValueFactory = _ => "default",
            Recursive = true,
        };
        option.CompletionSources.Add([.. Commands.Dialects.Keys]);
        option.Validators.Add(result =>
        {
            if (result.Tokens.Count != 1 || Commands.Dialects.ContainsKey(result.Tokens[0].Value)) return;
            result.AddError($"--dialect is one of {string.Join(", ", Commands.Dialects.Keys)}.");
        });
        return option;
    }
}
