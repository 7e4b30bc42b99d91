using System.Diagnostics;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Benchmarks;

/// <summary>
/// Times work that is repeated once for each key or layer. Ten times as much should take about ten times as long.
/// The sizes take turns, so that a busy moment costs each alike.
/// </summary>
internal static class Growth
{
    private const int Rounds = 9;

    private static readonly int[] Sizes = [800, 8000, 80_000];

    // Each prepares its input for a size, and gives the work to be timed.
    private static readonly Dictionary<string, Func<int, Action>> Works = new()
    {
        ["unbound writes"] = count => () => WriteAfterStart(count, "other"),
        ["bound writes"] = count => () => WriteAfterStart(count, "app:labels"),
        ["early unbound writes"] = count => () => WriteBeforeStart(count, "other"),
        ["early bound writes"] = count => () => WriteBeforeStart(count, "app:labels"),
        ["set new keys"] = count => SetEach(IniDocument.Parse(""), count, i => $"section.key{i}"),
        ["set new sections"] = count => SetEach(IniDocument.Parse(""), count, i => $"slave.{i}.port"),
        ["set each key"] = count => SetEach(Document(count, i => $"key{i} = 1"), count, i => $"key{i}"),
        ["get each key"] = GetEach,
        ["remove repeated key"] = RemoveRepeated,
        ["explain each key"] = ExplainEach,
        ["layers merged by key"] = count => () => MergeByKey(count),
        ["dump with secrets"] = DumpWithSecrets,
    };

    public static int Run()
    {
        foreach (var (name, prepare) in Works)
        {
            var rounds = Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(Sizes, size => Milliseconds(prepare, size))).ToList();
            var medians = Sizes.Select((_, column) => rounds.Select(round => round[column]).Order().ElementAt(Rounds / 2)).ToList();
            var ratios = medians.Zip(medians.Skip(1), (smaller, larger) => $"{larger / smaller,7:F1}x");
            Console.WriteLine($"{name,-22}{string.Concat(medians.Select(median => $"{median,9:F2} ms"))}{string.Concat(ratios)}");
        }

        return 0;
    }

    // A small size runs more often, so that it too pays for the garbage that it makes.
    private static double Milliseconds(Func<int, Action> prepare, int size)
    {
        var works = Enumerable.Range(0, Sizes[^1] / size).Select(_ => prepare(size)).ToList();
        GC.Collect();
        var start = Stopwatch.GetTimestamp();
        foreach (var work in works) work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds / works.Count;
    }

    private static void Require(bool isDone)
    {
        if (!isDone) throw new InvalidOperationException("The work that was timed did not have its effect.");
    }

    private static string Lines(int count, Func<int, string> line) => string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static IniDocument Document(int count, Func<int, string> line) => IniDocument.Parse(Lines(count, line));

    private static void WriteAfterStart(int count, string section)
    {
        var configuration = new ConfigurationBuilder().AddLayeredConfig([], config => config.AddIniText("").Bind<Keyed>("app")).Build();
        using var disposable = (IDisposable)configuration;
        for (var i = 0; i < count; i++) configuration[$"{section}:key{i}"] = "value";
        Require(configuration.GetChildren().Any());
    }

    private static void WriteBeforeStart(int count, string section)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        using var configuration = builder.Configuration;
        builder.AddLayeredConfig([], config => config.Bind<Keyed>("app"));
        for (var i = 0; i < count; i++) configuration[$"{section}:key{i}"] ??= "value";
        Require(configuration.GetChildren().Any());
    }

    private static Action SetEach(IniDocument document, int count, Func<int, string> key) => () =>
    {
        for (var i = 0; i < count; i++) document.Set(key(i), "2");
        Require(document.Get(key(count - 1)) == "2");
    };

    private static Action GetEach(int count)
    {
        var document = Document(count, _ => "[slave]\nport = 1");
        return () => Require(Enumerable.Range(0, count).All(i => document.Get($"slave.{i}.port") == "1"));
    }

    private static Action RemoveRepeated(int count)
    {
        var document = Document(count, _ => "key = 1");
        return () => Require(document.Remove("key"));
    }

    private static Action ExplainEach(int count)
    {
        var config = Contenders.Layered(Lines(count, i => $"limits.key{i} = 1"));
        return () => Require(Enumerable.Range(0, count).All(i => config.Explain($"limits.key{i}").Length > 0));
    }

    private static void MergeByKey(int count)
    {
        var loaded = EffectiveConfig.Load([], config =>
        {
            for (var i = 0; i < count; i++) config.AddIniText($"[item]\nname = n{i}");
            config.Bind<Keyed>();
        });
        Require(loaded.Get<Keyed>().Item.Count == count);
    }

    private static Action DumpWithSecrets(int count)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.AddLayeredConfig([], config => config.AddIniText(Lines(count, i => $"tokens.user{i} = hidden-{i}")).Bind<Keyed>());
        builder.Services.PostConfigure<Keyed>(options =>
        {
            for (var i = 0; i < count; i++) options.Labels[$"key{i}"] = $"made by a callback {i}";
        });
        using var host = builder.Build();
        var loaded = host.Services.GetRequiredService<EffectiveConfig>();
        return () => Require(!loaded.ToIni().Contains("hidden-", StringComparison.Ordinal));
    }

    public sealed record Element(string Name);

    public sealed class Keyed
    {
        [ListMerge(ListMergeMode.ByKey, Key = nameof(Element.Name))]
        public List<Element> Item { get; set; } = [];

        public Dictionary<string, string> Labels { get; set; } = [];

        public Dictionary<string, string> Tokens { get; set; } = [];
    }
}
