using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace LayeredConfig.Tool;

/// <summary>Finds the built program that a project, a folder or an assembly means, and builds it if need be.</summary>
/// <param name="builds">False to take what an earlier build has left.</param>
/// <param name="configuration">Such as <c>Release</c>; null for the project's default.</param>
internal sealed partial class Projects(bool builds, string? configuration)
{
    private const int MostErrorsShown = 5;

    /// <summary>The folder that has the <c>dotnet</c> program and its frameworks.</summary>
    public static string DotnetRoot { get; } = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));

    public static string Dotnet { get; } = Path.Combine(DotnetRoot, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");

    public BuiltApp Find(string path)
    {
        if (Directory.Exists(path)) return Find(OnlyProgramIn(path));
        if (!File.Exists(path)) throw new CannotCheckException($"{path} does not exist; name a project, its folder or a built assembly");
        if (Path.GetExtension(path) is ".sln" or ".slnx") throw new CannotCheckException($"{path} is a solution; name the project of one app");
        if (IsProject(path)) return new BuiltApp(Build(path), Path.GetDirectoryName(Path.GetFullPath(path))!);

        // A launcher has the assembly beside it.
        var assembly = Array.Find([path + ".dll", Path.ChangeExtension(path, ".dll")], File.Exists) ?? path;
        return new BuiltApp(Path.GetFullPath(assembly), Path.GetDirectoryName(Path.GetFullPath(assembly))!);
    }

    private static bool IsProject(string path) => Path.GetExtension(path) is ".csproj" or ".fsproj" or ".vbproj";

    private static string OnlyProgramIn(string folder)
    {
        const string Suffix = ".runtimeconfig.json";
        var files = Directory.GetFiles(folder).Order(StringComparer.Ordinal).ToList();
        var programs = files.Exists(IsProject) ? files.FindAll(IsProject) : [.. files.Where(file => file.EndsWith(Suffix, StringComparison.Ordinal)).Select(file => file[..^Suffix.Length] + ".dll")];
        return programs switch
        {
            [var only] => only,
            [] => throw new CannotCheckException($"{folder} has no project and no built program; name the folder of one app"),
            _ => throw new CannotCheckException($"{folder} has several programs; name one of {string.Join(", ", programs.Select(Path.GetFileName))}"),
        };
    }

    private static int MajorOf(string framework) => Version.TryParse(framework.Split('-')[0].TrimStart("net".ToCharArray()), out var version) ? version.Major : 0;

    [GeneratedRegex(@"^.*\berror\b.*?(?=( \[[^\]]*\])?\r?$)", RegexOptions.Multiline)]
    private static partial Regex BuildError();

    private string Build(string project, string? framework = null)
    {
        using var progress = new Progress(builds ? $"Building {Path.GetFileName(project)}" : $"Reading {Path.GetFileName(project)}");
        var properties = AskBuild(project, framework);
        var frameworks = $"{properties["TargetFrameworks"]}".Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (properties["TargetPath"]?.ToString() is not { Length: > 0 } assembly)
        {
            if (framework is not null || frameworks.Length == 0) throw new CannotCheckException($"{project} builds no assembly");
            return Build(project, frameworks.MaxBy(name => MajorOf(name) <= Environment.Version.Major ? MajorOf(name) : 0));
        }

        if (properties["OutputType"]?.ToString().ToUpperInvariant() is not ("EXE" or "WINEXE")) throw new CannotCheckException($"{project} is a library; name the app that uses it");
        return File.Exists(assembly) ? assembly : throw new CannotCheckException($"{project} has not been built: there is no {assembly}; leave --no-build out, or give --configuration");
    }

    private JsonNode AskBuild(string project, string? framework)
    {
        var start = new ProcessStartInfo(Dotnet, [builds ? "build" : "msbuild", Path.GetFullPath(project), "-getProperty:TargetPath,OutputType,TargetFrameworks"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // The SDK is chosen by the project's global.json. A node that outlived the build would keep the pipes open.
            WorkingDirectory = Path.GetDirectoryName(Path.GetFullPath(project)),
            Environment = { ["MSBUILDDISABLENODEREUSE"] = "1", ["DOTNET_NOLOGO"] = "1" },
        };
        if (builds) start.ArgumentList.Add("-target:Build");
        if (configuration is not null) start.ArgumentList.Add($"-property:Configuration={configuration}");
        if (framework is not null) start.ArgumentList.Add($"-property:TargetFramework={framework}");

        using var build = Process.Start(start)!;
        var (output, error) = (build.StandardOutput.ReadToEndAsync(), build.StandardError.ReadToEndAsync());
        build.WaitForExit();
        var json = output.Result.IndexOf("{\n", StringComparison.Ordinal) is >= 0 and var at ? at : output.Result.IndexOf("{\r\n", StringComparison.Ordinal);
        if (build.ExitCode == 0 && json >= 0) return JsonNode.Parse(output.Result[json..])!["Properties"]!;

        var said = error.Result + output.Result[..(json < 0 ? ^0 : json)];
        var errors = BuildError().Matches(said).Select(match => match.Value.Trim()).Distinct().ToList();
        var lines = (errors.Count > 0 ? errors : [.. said.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)]).Take(MostErrorsShown);
        throw new CannotCheckException($"{project} does not build:\n{string.Join('\n', lines.Select(line => $"  {line}"))}");
    }
}
