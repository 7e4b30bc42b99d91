using System.Diagnostics;
using static LayeredConfig.Benchmarks.Programs;

namespace LayeredConfig.Benchmarks;

/// <summary>Times whole processes, built on the package and on a project reference. They take turns, so that a busy moment costs each alike.</summary>
internal static class ColdStarts
{
    private const int Rounds = 61;

    public static int Run()
    {
        var work = Directory.CreateTempSubdirectory("layeredconfig-cold-start-");
        try
        {
            var packed = BuildOnPackage(work.FullName);
            var referenced = Build(Path.Combine(work.FullName, "referenced"));
            Way[] ways =
            [
                new("empty", packed, "empty", null),
                new("stock", packed, "stock", null),
                new("package", packed, "layered", "stock"),
                new("project reference", referenced, "layered", "stock"),
                new("stock, in a host", packed, "stock-host", null),
                new("package, in a host", packed, "layered-host", "stock, in a host"),
                new("project reference, in a host", referenced, "layered-host", "stock, in a host"),
                new("System.CommandLine", packed, "commands system-command-line", null),
                new("Spectre.Console.Cli", packed, "commands spectre", "System.CommandLine"),
                new("commands, by reflection", packed, "commands reflected", "System.CommandLine"),
                new("commands, generated", packed, "commands generated", "System.CommandLine"),
            ];
            Print(ways, Medians(ways));
            return 0;
        }
        finally
        {
            work.Delete(recursive: true);
        }
    }

    // A version of its own keeps this package apart from any other in the cache of packages.
    private static string BuildOnPackage(string work)
    {
        var version = $"0.0.0-cold-start.{DateTime.UtcNow.Ticks}";
        var feed = Path.Combine(work, "feed");
        foreach (var project in new[] { "src/LayeredConfig", "src/LayeredConfig.Aot" })
            Dotnet("pack", InRepository(project), "-o", feed, "--artifacts-path", Path.Combine(work, "library"), $"-p:Version={version}");
        return Build(Path.Combine(work, "packed"), $"-p:PackedVersion={version}", $"-p:RestoreAdditionalProjectSources={feed}");
    }

    private static string Build(string folder, params string[] properties)
    {
        Dotnet(["build", InRepository("tests/LayeredConfig.ColdStart"), "-c", "Release", "-o", folder, "--artifacts-path", folder + "-build", .. properties]);
        return folder;
    }

    private static Dictionary<string, double> Medians(Way[] ways)
    {
        var samples = ways.ToDictionary(way => way.Name, _ => new List<double>());
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var way in ways)
            {
                var start = new ProcessStartInfo("dotnet", ["LayeredConfig.ColdStart.dll", .. way.Arguments])
                {
                    WorkingDirectory = way.Folder,
                    Environment = { ["ORDERS_DATABASE__HOST"] = "replica", ["BACKUP_VERBOSE"] = "true" },
                };
                samples[way.Name].Add(Time(start));
            }
        }

        return samples.ToDictionary(pair => pair.Key, pair => pair.Value.Order().ElementAt(Rounds / 2));
    }

    private static void Print(Way[] ways, Dictionary<string, double> medians)
    {
        double Added(string name) => medians[name] - medians["empty"];
        foreach (var way in ways)
        {
            var ratio = way.Rival is null ? "" : $"{Added(way.Name) / Added(way.Rival),7:F2}x";
            Console.WriteLine($"{way.Name,-30}{medians[way.Name],7:F1} ms{Added(way.Name),8:+0.0;-0.0} ms{ratio}");
        }
    }

    /// <summary>One program to time. <paramref name="Rival"/> names the way that it is compared with.</summary>
    private sealed record Way(string Name, string Folder, string Mode, string? Rival)
    {
        public string[] Arguments => Mode.Contains(' ') ? [.. Mode.Split(' '), "run", "--jobs", "4", "docs"] : [Mode, "--server:port=9090"];
    }
}
