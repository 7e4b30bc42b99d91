using System.Diagnostics;
using LayeredConfig.ColdStart;

namespace LayeredConfig.Benchmarks;

/// <summary>Times whole processes. The ways take turns, so that a busy moment costs each of them alike.</summary>
internal static class ColdStarts
{
    private const int Rounds = 41;

    public static int Run()
    {
        var times = "empty stock layered stock-host layered-host".Split(' ').ToDictionary(way => way, _ => new List<double>());
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (way, samples) in times) samples.Add(Time(way));
        }

        var medians = times.ToDictionary(pair => pair.Key, pair => pair.Value.Order().ElementAt(Rounds / 2));
        foreach (var (way, median) in medians) Console.WriteLine($"{way,-14}{median,7:F1} ms{median - medians["empty"],8:+0.0;-0.0} ms");
        return 0;
    }

    private static double Time(string way)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Ways).Assembly.Location, way, "--server:port=9090"])
        {
            WorkingDirectory = AppContext.BaseDirectory,
            Environment = { ["ORDERS_DATABASE__HOST"] = "replica" },
        };
        var began = Stopwatch.GetTimestamp();
        using var process = Process.Start(start)!;
        process.WaitForExit();
        return process.ExitCode == 0
            ? Stopwatch.GetElapsedTime(began).TotalMilliseconds
            : throw new InvalidOperationException($"'{way}' did not read its four layers.");
    }
}
