using System.CommandLine;

namespace LayeredConfig.Tests.Sources;

/// <summary>One Git-like tool, written with this library and with System.CommandLine. In a line, <c>~</c> is a space inside an argument and <c>""</c> an empty one.</summary>
public sealed class SystemCommandLineTests
{
    private const string Refused = "refused";

    private static readonly string[] Agreed =
    [
        "commit", "commit -m hi", "commit -mhi", "commit -m=hi", "commit --message hi", "commit --message=hi", "commit -m a=b", "commit --message=a=b", "commit -m a,b",
        "commit -m two~words", "commit -m -fix~the~dash", "commit --message=-x", "commit --message=--all", "commit -m -", "commit -m -5", "commit -m \"\"", "commit -m commit",
        "commit -m größe", "commit -m ${HOME}", "commit -m a;b#c", "commit -a", "commit --all", "commit --all=true", "commit --all=false", "commit -a -m hi", "commit -am hi",
        "commit -amhi", "commit -av", "commit -a -a", "-v commit", "commit -v", "--verbose commit -a", "commit a.txt", "commit a.txt b.txt", "commit a.txt -a b.txt",
        "commit -m hi a.txt", "commit a,b", "commit two~words", "commit -", "commit -- -a", "commit -- --help", "commit -- @x", "commit -a -- a.txt", "commit --", "commit log",
        "commit all=true", "commit /tmp/a", "log", "log -n 5", "log -n5", "log -n=5", "log -n -5", "log --count 007", "log --count=-5", "log --format brief", "log --format=Full",
        "log --author a --author b", "log --author a,b", "log --author=a~b", "-h", "--help", "-?", "commit --help", "commit -h", "log -n 5 -h", "--version",
        "", "comit", "Commit", "--nope", "-x", "log --nope", "log -x", "log extra", "log -n", "log -n x", "log -n 1.5", "log -n 99999999999", "log -n \"\"", "log --format tiny", "log --format",
        "log --form brief", "log -format brief", "log -m hi", "log -a", "-a commit", "commit -m", "log --verbose=maybe", "log —count 5", "commit @missing",
    ];

    // Each heading is a row of the manual's table.
    private static readonly Dictionary<string, string[]> Differences = new()
    {
        ["An unknown flag where a positional could stand"] = ["commit --amend", "commit -x", "commit --mesage hi"],
        ["A value that starts with a dash"] = ["commit -m -x", "commit -m --nope", "log --author -me", "commit -m -h"],
        ["A word after a switch"] = ["commit --all false", "commit -a true", "commit --all=maybe", "log -v true"],
        ["A colon before the value"] = ["commit --message:hi", "log --count:5"],
        ["A flag that is given twice"] = ["commit -m a -m b", "log -n 1 -n 2"],
        ["Other spellings of a flag"] = ["log --Count 5", "log ---count 5", "log --no-verbose", "log --log.count 5", "log verbose=true"],
        ["Other spellings of a value"] = ["log -n 0x10", "log --verbose=yes"],
        ["A number that is no choice"] = ["log --format 7"],
        ["A value that starts with `@`"] = ["commit -m @me"],
        ["`help` as a command"] = ["help", "help log"],
        ["`--version` after a command"] = ["log --version"],
    };

    public enum Format { Brief, Full }

    [Fact]
    public void Both_read_most_lines_alike() => Assert.All(Agreed, line => Assert.Equal(Theirs(line), Ours(line, out _)));

    [Fact]
    public void Each_difference_is_in_the_manual_and_none_is_silent()
    {
        var manual = File.ReadAllText(Path.Combine(Repository, "docs", "command-line.md"));
        Assert.All(Differences.Keys, heading => Assert.Contains($"| {heading} |", manual));
        Assert.All(Differences.Values.SelectMany(lines => lines), line =>
        {
            var (ours, theirs) = (Ours(line, out var isWarned), Theirs(line));
            Assert.NotEqual(theirs, ours);
            Assert.True(ours == Refused || theirs == Refused || isWarned, $"{ours} here, and {theirs} there");
        });
    }

    private static string[] ArgumentsOf(string line) => [.. Words(line).Select(word => word == "\"\"" ? "" : word.Replace('~', ' '))];

    private static string Describe(bool isVerbose, Commit? commit, Log? log) =>
        $"{isVerbose} {commit?.Message}|{commit?.All}|{string.Join('+', commit?.Paths ?? [])} {log?.Count}|{log?.Format}|{string.Join('+', log?.Author ?? [])}";

    private static string Ours(string line, out bool isWarned)
    {
        Tool? tool = null;
        var outcome = TestConsole.Run(config => config.Bind<Tool>(), ArgumentsOf(line), config => tool = config.Get<Tool>());
        isWarned = outcome.Error.Contains("warning", StringComparison.Ordinal);
        return tool is not null ? Describe(tool.Verbose, tool.Commit, tool.Log) : outcome.ExitCode == 0 ? "answered" : Refused;
    }

    private static string Theirs(string line)
    {
        var verbose = new Option<bool>("--verbose", "-v") { Recursive = true };
        var (message, all, paths) = (new Option<string>("--message", "-m"), new Option<bool>("--all", "-a"), new Argument<List<string>>("paths"));
        var (count, format, author) = (new Option<int>("--count", "-n"), new Option<Format>("--format"), new Option<List<string>>("--author"));
        Command commit = new("commit") { message, all, paths }, log = new("log") { count, format, author };
        string? result = null;
        commit.SetAction(given => { result = Describe(given.GetValue(verbose), new() { Message = given.GetValue(message) ?? "", All = given.GetValue(all), Paths = given.GetValue(paths)! }, null); });
        log.SetAction(given => { result = Describe(given.GetValue(verbose), null, new() { Count = given.GetValue(count), Format = given.GetValue(format), Author = given.GetValue(author)! }); });
        var exitCode = new RootCommand { verbose, commit, log }.Parse(ArgumentsOf(line)).Invoke(new() { Output = TextWriter.Null, Error = TextWriter.Null });
        return result ?? (exitCode == 0 ? "answered" : Refused);
    }

    public sealed record Tool([Command] Commit? Commit, [Command] Log? Log, [Option("-v")] bool Verbose = false);

    public sealed class Commit
    {
        [Option("-m")]
        public string Message { get; set; } = "";

        [Option("-a")]
        public bool All { get; set; }

        [Positional]
        public List<string> Paths { get; set; } = [];
    }

    public sealed class Log
    {
        [Option("-n")]
        public int Count { get; set; }

        public Format Format { get; set; }

        [Option(Split = false)]
        public List<string> Author { get; set; } = [];
    }
}
