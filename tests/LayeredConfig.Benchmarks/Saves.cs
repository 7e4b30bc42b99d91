using System.Diagnostics;

namespace LayeredConfig.Benchmarks;

/// <summary>Times saves against a load of the same file, and many changes against fewer. They take turns, so that a busy moment costs each alike.</summary>
internal static class Saves
{
    private const int Elements = 5000;
    private const int WarmUpRounds = 40;
    private const int Rounds = 21;

    private static readonly Dictionary<string, Action<List<Machine>, int>> Changes = new()
    {
        ["change values"] = (machines, count) => machines[..count].ForEach(machine => machine.Port++),
        ["add keys"] = (machines, count) => machines[..count].ForEach(machine => machine.Zone = "eu"),
        ["add elements"] = (machines, count) => machines.AddRange(Enumerable.Range(0, count).Select(i => new Machine { Address = $"new{i}" })),
        ["remove elements"] = (machines, count) => machines.RemoveRange(0, count),
        ["move elements"] = (machines, count) => machines.Reverse(0, count),
        ["replace elements"] = ReplaceWithCopies,
    };

    public static int Run()
    {
        var folder = Directory.CreateTempSubdirectory("layeredconfig-saves-");
        foreach (var format in new[] { "ini", "json" })
        {
            var path = Path.Combine(folder.FullName, $"user.{format}");
            CompareWithLoad(path, Elements);
            foreach (var (name, change) in Changes) CompareWithFewer(path, name, change);
        }

        folder.Delete(recursive: true);
        return 0;
    }

    private static void ReplaceWithCopies(List<Machine> machines, int count)
    {
        for (var i = 0; i < count; i++) machines[i] = machines[i] with { Zone = "eu" };
    }

    private static void CompareWithLoad(string path, int elements)
    {
        var costs = Medians(WarmUpRounds, () => LoadOf(path, elements), () => SaveOf(path, elements, machines => machines[elements / 2].Port++));
        var (load, save) = (costs[0], costs[1]);
        Console.WriteLine($"{Path.GetExtension(path),-6}one value of {elements,-5} load {load}  save {save}"
            + $"{save.Milliseconds / load.Milliseconds,7:F1}x the time{save.Megabytes / load.Megabytes,7:F1}x the memory");
    }

    private static void CompareWithFewer(string path, string name, Action<List<Machine>, int> change)
    {
        Action Save(int changes) => SaveOf(path, Elements, machines => change(machines, changes));
        var costs = Medians(warmUpRounds: 2, () => Save(200), () => Save(2000));
        Console.WriteLine($"{Path.GetExtension(path),-6}{name,-18}  200 {costs[0]}  2000 {costs[1]}{costs[1].Milliseconds / costs[0].Milliseconds,7:F1}x");
    }

    private static Cost[] Medians(int warmUpRounds, params Func<Action>[] prepares)
    {
        var rounds = Enumerable.Range(0, warmUpRounds + Rounds).Select(_ => Array.ConvertAll(prepares, prepare => Measure(prepare()))).ToList()[warmUpRounds..];
        return [.. prepares.Select((_, column) => rounds.Select(round => round[column]).OrderBy(cost => cost.Milliseconds).ElementAt(Rounds / 2))];
    }

    private static Cost Measure(Action work)
    {
        GC.Collect();
        var (start, allocated) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread());
        work();
        return new Cost(Stopwatch.GetElapsedTime(start).TotalMilliseconds, (GC.GetAllocatedBytesForCurrentThread() - allocated) / 1e6);
    }

    private static Action LoadOf(string path, int elements)
    {
        Write(path, elements);
        return () => Load(path);
    }

    private static Action SaveOf(string path, int elements, Action<List<Machine>> change)
    {
        Write(path, elements);
        var config = Load(path);
        return () =>
        {
            var saved = config.Update<Rack>(rack => change(rack.Machine)).Get<Rack>();
            if (saved.Machine.SequenceEqual(config.Get<Rack>().Machine)) throw new InvalidOperationException("The save that was timed had no effect.");
        };
    }

    private static EffectiveConfig Load(string path) => EffectiveConfig.Load([], config => config.AddWritableFile(path).Bind<Rack>());

    private static void Write(string path, int elements)
    {
        var indexes = Enumerable.Range(0, elements);
        var json = indexes.Select(i => $"    {{\n      \"address\": \"host{i}\",\n      \"port\": {1000 + i}\n    }}");
        File.WriteAllText(path, path.EndsWith(".json", StringComparison.Ordinal)
            ? $"{{\n  \"machine\": [\n{string.Join(",\n", json)}\n  ]\n}}\n"
            : string.Concat(indexes.Select(i => $"[machine]\naddress = host{i}\nport = {1000 + i}\n\n")));
    }

    public sealed record Machine
    {
        public string Address { get; set; } = "";

        public int Port { get; set; }

        public string Zone { get; set; } = "";
    }

    public sealed class Rack
    {
        public List<Machine> Machine { get; set; } = [];
    }

    private sealed record Cost(double Milliseconds, double Megabytes)
    {
        public override string ToString() => $"{Milliseconds,7:F1} ms {Megabytes,6:F1} MB";
    }
}
