using System.Diagnostics;
using System.Text;

namespace LayeredConfig.Tests.Support;

public sealed record Outcome(int ExitCode, string Output, string Error);

/// <summary>Runs the repository's programs, and others, as real processes.</summary>
public static class Processes
{
    public static readonly string Dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
    public static readonly string Cluster = Built("examples/Cluster", "Cluster");
    public static readonly string Sinks = Built("examples/Sinks", "Sinks");
    public static readonly string FileStats = Built("examples/FileStats", "FileStats");
    public static readonly string Backup = Built("examples/Backup", "backup");
    public static readonly string WebApi = Built("examples/WebApi", "WebApi");
    public static readonly string Tool = Built("src/LayeredConfig.Tool", "LayeredConfig.Tool");
    public static readonly string Service = Built("tests/LayeredConfig.Service", "LayeredConfig.Service");
    public static readonly string Probe = Built("tests/LayeredConfig.Probe", "probe");

    public static Process Start(this Sandbox box, string program, IEnumerable<string> args, params string[] variables) => box.StartIn("", program, args, variables);

    public static Process StartIn(this Sandbox box, string folder, string program, IEnumerable<string> args, params string[] variables)
    {
        var start = program.EndsWith(".dll", StringComparison.Ordinal)
            ? new ProcessStartInfo(Dotnet, [program, .. args])
            : new ProcessStartInfo(program, args);
        (start.WorkingDirectory, start.RedirectStandardOutput, start.RedirectStandardError,
            start.RedirectStandardInput) = (box[folder], true, true, true);
        start.StandardOutputEncoding = start.StandardErrorEncoding = Encoding.UTF8;
        start.Environment.Remove("COLUMNS");

        // A short program gains nothing from being profiled.
        start.Environment["DOTNET_TieredPGO"] = "0";

        // So that no program reads or writes the real user's files.
        start.Environment["XDG_CONFIG_HOME"] = box[".config"];
        foreach (var (name, value) in Variables(variables)) start.Environment[name] = value;
        var process = Process.Start(start)!;
        process.StandardInput.Close();
        return process;
    }

    public static Outcome Run(this Sandbox box, string program, IEnumerable<string> args, params string[] variables) => box.RunIn("", program, args, variables);

    public static Outcome RunIn(this Sandbox box, string folder, string program, IEnumerable<string> args, params string[] variables)
    {
        using var process = box.StartIn(folder, program, args, variables);
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{program} did not end.");
        }

        return new Outcome(process.ExitCode, output.Result.ReplaceLineEndings("\n"), error.Result.ReplaceLineEndings("\n"));
    }

    public static Outcome Run(this Sandbox box, string program, string args, params string[] variables) => box.Run(program, Words(args), variables);

    // Each project is built in the configuration that the tests were. Under Wine there is no dotnet.exe to run a .dll with.
    private static string Built(string project, string assembly) =>
        Path.Combine(Repository, project, Path.GetRelativePath(Path.Combine(Repository, "tests", "LayeredConfig.Tests"), AppContext.BaseDirectory),
            assembly + (OperatingSystem.IsWindows() ? ".exe" : ".dll"));
}

/// <summary>A test that needs Unix and perhaps some programs, and is skipped where they are not installed. CI installs them all.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute(params string[] programs) => (Programs, Skip) = (programs, WhyNotRun(programs));

    public IReadOnlyList<string> Programs { get; }

    public static string? WhyNotRun(string[] programs)
    {
        if (OperatingSystem.IsWindows()) return "Needs Unix.";
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var missing = programs.FirstOrDefault(program => !folders.Any(folder => File.Exists(Path.Combine(folder, program))));
        return missing is null ? null : $"Needs {missing}.";
    }
}

/// <inheritdoc cref="UnixFactAttribute"/>
[AttributeUsage(AttributeTargets.Method)]
public sealed class UnixTheoryAttribute : TheoryAttribute
{
    public UnixTheoryAttribute(params string[] programs) => (Programs, Skip) = (programs, UnixFactAttribute.WhyNotRun(programs));

    public IReadOnlyList<string> Programs { get; }
}

/// <summary>A test that gives a file to another user, which only root on Linux may.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class RootFactAttribute : FactAttribute
{
    public RootFactAttribute() => Skip = OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess ? null : "Needs root on Linux.";
}
