using System.Diagnostics;
using System.Text.Json;
using LayeredConfig.Hook;

namespace LayeredConfig.Tool;

/// <summary>Runs an app with the hook in it, apart from the caller's variables and user secrets, and gives the hook's answer.</summary>
internal sealed class AppRunner(BuiltApp app, TimeSpan timeout)
{
    private const int MostRuns = 12;
    private const int PollMilliseconds = 10;

    // What a process cannot run without.
    private static readonly string[] KeptVariables = ["PATH", "SystemRoot", "SystemDrive", "windir", "ComSpec", "LD_LIBRARY_PATH", "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"];

    // Where a program looks for user secrets, and keeps keys and temporary files.
    private static readonly string[] PrivateFolders = ["HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "TMPDIR", "TEMP", "TMP"];

    /// <summary>An app that fails for want of a secret is run again with a placeholder for it.</summary>
    /// <exception cref="CannotCheckException">It did not answer.</exception>
    public Answer Ask(Request request)
    {
        using var progress = new Progress($"Running {app.Name} for {request.Environment}");
        var first = Run(request);
        var answer = first;
        for (var run = 1; run < MostRuns && answer.Wanted.Count > 0; run++)
        {
            request = request with { Placeholders = new(request.Placeholders) };
            foreach (var (key, placeholder) in answer.Wanted) request.Placeholders.TryAdd(key, placeholder);
            answer = Run(request);
        }

        // If the placeholders changed nothing, they were not what it wanted.
        return answer.Failure == first.Failure && answer.Findings.SequenceEqual(first.Findings) ? first : answer;
    }

    private static void Delete(DirectoryInfo folder)
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // A child of the app's may still hold a file there. The system clears its temporary folder.
        }
    }

    private Answer Run(Request request)
    {
        var folder = Directory.CreateTempSubdirectory("layeredconfig-");
        try
        {
            var (asked, answered) = (Path.Combine(folder.FullName, "request.json"), Path.Combine(folder.FullName, "answer.json"));
            File.WriteAllBytes(asked, JsonSerializer.SerializeToUtf8Bytes(request with { AnswerPath = answered }, Messages.Default.Request));
            using var process = Start(folder, asked);
            Wait(process, answered, request);
            return JsonSerializer.Deserialize(File.ReadAllBytes(answered), Messages.Default.Answer)!;
        }
        finally
        {
            Delete(folder);
        }
    }

    private Process Start(DirectoryInfo folder, string requestPath)
    {
        var start = new ProcessStartInfo(Projects.Dotnet, app.PrepareRun(folder.FullName))
        {
            WorkingDirectory = app.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var name in start.Environment.Keys.Except(KeptVariables, StringComparer.OrdinalIgnoreCase).ToList()) start.Environment.Remove(name);
        foreach (var name in PrivateFolders) start.Environment[name] = folder.CreateSubdirectory("home").FullName;
        start.Environment["NUGET_PACKAGES"] = BuiltApp.PackageFolder;
        start.Environment["DOTNET_STARTUP_HOOKS"] = typeof(Request).Assembly.Location;
        start.Environment[Request.Variable] = requestPath;

        // What the app prints may have a secret in it, so it is read and dropped.
        var process = Process.Start(start)!;
        process.StandardInput.Close();
        _ = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        _ = process.StandardError.BaseStream.CopyToAsync(Stream.Null);
        return process;
    }

    private void Wait(Process process, string answerPath, Request request)
    {
        var clock = Stopwatch.StartNew();
        var hasExited = false;
        while (!hasExited && !File.Exists(answerPath) && clock.Elapsed < timeout) hasExited = process.WaitForExit(PollMilliseconds);
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        if (File.Exists(answerPath)) return;

        var goal = request.RunsUntilStart ? "started" : "built";
        throw new CannotCheckException(hasExited
            ? $"{app.Name} ended with exit code {process.ExitCode} before it had {goal} a host; run it to see why"
            : $"{app.Name} had not {goal} a host after {timeout.TotalSeconds:0} seconds, and was ended; if it is only slow, give a longer --timeout");
    }
}
