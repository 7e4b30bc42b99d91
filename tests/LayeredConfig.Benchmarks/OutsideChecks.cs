using System.Diagnostics;
using System.Text.Json.Nodes;
using Mono.Cecil;
using static LayeredConfig.Benchmarks.Programs;

namespace LayeredConfig.Benchmarks;

/// <summary>Times the installed tool on examples/Shop, beside that app's own start. The runs take turns.</summary>
internal static class OutsideChecks
{
    private const int Rounds = 21;
    private const int Assemblies = 100;

    public static int Run()
    {
        var work = Directory.CreateTempSubdirectory("layeredconfig-outside-");
        try
        {
            var (tool, shop) = (InstallTool(work.FullName), BuildShop(work.FullName, "shop"));
            var large = AddAssemblies(BuildShop(work.FullName, "large"));
            double Check(string folder) => Time(new ProcessStartInfo(tool, ["check", Path.Combine(folder, "Shop.dll"), "--environment", "Development"]) { RedirectStandardOutput = true });

            var rounds = Enumerable.Range(0, Rounds).Select(_ => new[] { TimeOwnStart(shop), Check(shop), Check(large) }).ToList();
            double Median(int way) => rounds.Select(round => round[way]).Order().ElementAt(Rounds / 2);
            Console.WriteLine($"the app's own start     {Median(0),6:F0} ms");
            Console.WriteLine($"check, one environment  {Median(1),6:F0} ms {Median(1) / Median(0),6:F2}x");
            Console.WriteLine($"{Assemblies} more assemblies     {Median(2) - Median(1),6:+0} ms");
            return 0;
        }
        finally
        {
            work.Delete(recursive: true);
        }
    }

    private static string InstallTool(string work)
    {
        var (version, feed) = ($"0.0.0-outside.{DateTime.UtcNow.Ticks}", Path.Combine(work, "feed"));
        Dotnet("pack", InRepository("src/LayeredConfig.Tool"), "-o", feed, "--artifacts-path", Path.Combine(work, "build"), $"-p:Version={version}");
        Time(new ProcessStartInfo("dotnet", ["tool", "install", "LayeredConfig.Tool", "--version", version, "--tool-path", work, "--source", feed]));
        return Path.Combine(work, "layeredconfig");
    }

    private static string BuildShop(string work, string name)
    {
        Dotnet("build", InRepository("examples/Shop"), "-c", "Release", "-o", Path.Combine(work, name), "--artifacts-path", Path.Combine(work, "build"));
        return Path.Combine(work, name);
    }

    // Each is this benchmark's own assembly under another name, listed as a project of the app's. It uses configuration, so all its code is read.
    private static string AddAssemblies(string folder)
    {
        var path = Path.Combine(folder, "Shop.deps.json");
        var dependencies = JsonNode.Parse(File.ReadAllText(path))!;
        foreach (var name in Enumerable.Range(0, Assemblies).Select(index => $"Part{index}"))
        {
            using var assembly = AssemblyDefinition.ReadAssembly(typeof(OutsideChecks).Assembly.Location);
            assembly.Name.Name = name;
            assembly.Write(Path.Combine(folder, $"{name}.dll"));
            dependencies["targets"]!.AsObject().Last().Value![$"{name}/1.0.0"] = new JsonObject { ["runtime"] = new JsonObject { [$"{name}.dll"] = new JsonObject() } };
            dependencies["libraries"]![$"{name}/1.0.0"] = new JsonObject { ["type"] = "project", ["serviceable"] = false, ["sha512"] = "" };
        }

        File.WriteAllText(path, dependencies.ToJsonString());
        return folder;
    }

    private static double TimeOwnStart(string folder)
    {
        var began = Stopwatch.GetTimestamp();
        using var app = Process.Start(new ProcessStartInfo("dotnet", ["Shop.dll", "--environment=Development", "--urls=http://127.0.0.1:0"]) { WorkingDirectory = folder, RedirectStandardOutput = true })!;
        var line = "";
        while (!line.Contains("Application started", StringComparison.Ordinal)) line = app.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The shop did not start.");
        var elapsed = Stopwatch.GetElapsedTime(began).TotalMilliseconds;
        app.Kill();
        app.WaitForExit();
        return elapsed;
    }
}
