using System.Diagnostics;

namespace LayeredConfig.Benchmarks;

/// <summary>Builds and times whole processes.</summary>
internal static class Programs
{
    public static string InRepository(string path)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "LayeredConfig.sln"))) folder = folder.Parent!;
        return Path.Combine(folder.FullName, path);
    }

    public static void Dotnet(params string[] args) => Time(new ProcessStartInfo("dotnet", [.. args, "-v", "quiet", "-clp:NoSummary", "--disable-build-servers"]));

    public static double Time(ProcessStartInfo start)
    {
        var began = Stopwatch.GetTimestamp();
        using var process = Process.Start(start)!;
        process.WaitForExit();
        if (process.ExitCode != 0) throw new InvalidOperationException($"dotnet {string.Join(' ', start.ArgumentList)} failed.");
        return Stopwatch.GetElapsedTime(began).TotalMilliseconds;
    }
}
