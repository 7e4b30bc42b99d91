using System.CommandLine;
using LayeredConfig;
using LayeredConfig.Terminal;
using LayeredConfig.Tool;

var dialect = new Option<string>("--dialect") { Description = "How to read INI files", DefaultValueFactory = _ => "default", Recursive = true };
dialect.CompletionSources.Add([.. Commands.Dialects.Keys]);
dialect.Validators.Add(result =>
{
    if (result.Tokens is [var name] && !Commands.Dialects.ContainsKey(name.Value))
        result.AddError($"--dialect is one of {string.Join(", ", Commands.Dialects.Keys)}.");
});
var prefix = new Option<string>("--env") { Description = "Also read the variables with this prefix", HelpName = "prefix" };
var format = new Option<string>("--format") { Description = "What to print", DefaultValueFactory = _ => "ini" }.AcceptOnlyFromAmong("ini", "json");
var secrets = new Option<bool>("--include-secrets") { Description = "Show secrets instead of withholding them" };
var origins = new Option<bool>("--origins") { Description = "Say in comments where each value came from" };
var key = new Argument<string>("key") { Description = "Such as server.port, or slave.1.port for the second [slave]" };
var value = new Argument<string>("value") { Description = "The new value; put -- before one that starts with a dash" };
var file = new Argument<string>("file") { Description = "An INI file" };
var files = new Argument<string[]>("file") { Description = "INI, JSON or .env files, or folders; the later wins. Overrides such as --server.port=80 go after --", Arity = ArgumentArity.OneOrMore };
Argument<string> first = new("a") { Description = "An INI or JSON file" }, second = new("b") { Description = "The file to compare it with" };

// After --, the commands that merge take overrides. The others leave it its usual meaning.
var dashes = args.TakeWhile(arg => arg != "--")
    .FirstOrDefault(arg => arg is "dump" or "get" or "explain" or "diff" or "set" or "unset" or "parse") is "dump" or "get" or "explain"
    ? Array.IndexOf(args, "--")
    : -1;
string[] overrides = dashes < 0 ? [] : args[(dashes + 1)..];

var root = new Command("layeredconfig",
    "Merges, explains, compares and edits configuration files. Exit codes: 0, 1 (no such key, or the files differ), 2 (error).")
{
    dialect,
    new System.CommandLine.Help.HelpOption(),
    new VersionOption(),
    Define("dump", "Print the merged result", [files, prefix, format, origins, secrets],
        (run, given) => run.Dump(given.GetRequiredValue(files), given.GetValue(format) == "json", given.GetValue(origins))),
    Define("get", "Print one value", [key, files, prefix, secrets],
        (run, given) => run.Get(given.GetRequiredValue(key), given.GetRequiredValue(files))),
    Define("explain", "Print a value and all that it overrode", [key, files, prefix, secrets],
        (run, given) => run.Explain(given.GetRequiredValue(key), given.GetRequiredValue(files))),
    Define("diff", "Print the settings that differ, whatever the formats", [first, second, secrets],
        (run, given) => run.Diff(given.GetRequiredValue(first), given.GetRequiredValue(second))),
    Define("set", "Set a key in place, keeping the rest of the file as it is", [file, key, value],
        (run, given) => run.Set(given.GetRequiredValue(file), given.GetRequiredValue(key), given.GetRequiredValue(value))),
    Define("unset", "Remove a key in place", [file, key], (run, given) => run.Unset(given.GetRequiredValue(file), given.GetRequiredValue(key))),
    Define("parse", "Print an INI file as read, in JSON: includes not followed, secrets shown",
        [file], (run, given) => run.Parse(given.GetRequiredValue(file))),
};

// A value may well start with @.
var parsed = root.Parse(dashes < 0 ? args : args[..dashes], new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count == 0) return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
ConsoleCommands.PrintProblems(string.Join('\n',
    parsed.Errors.Select(error => LayeredConfig.Diagnostics.Display.Escape(error.Message))
    .Append("Run 'layeredconfig --help' to see the commands.")));
return Commands.Failed;

Command Define(string name, string description, Symbol[] symbols, Func<Commands, ParseResult, int> action)
{
    var command = new Command(name, description);
    foreach (var argument in symbols.OfType<Argument>()) command.Add(argument);
    foreach (var option in symbols.OfType<Option>()) command.Add(option);
    command.SetAction(given =>
    {
        try
        {
            return action(new Commands(Commands.Dialects[given.GetRequiredValue(dialect)],
                given.GetValue(prefix), overrides, given.GetValue(secrets)), given);
        }
        catch (Exception e) when (e is ConfigException or ArgumentException)
        {
            ConsoleCommands.PrintProblems(e.Message);
            return Commands.Failed;
        }
    });
    return command;
}
