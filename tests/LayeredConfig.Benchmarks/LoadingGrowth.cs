using BenchmarkDotNet.Attributes;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Benchmarks;

/// <summary>Work that is repeated once for each key or layer. Ten times as much should take about ten times as long.</summary>
public class LoadingGrowth
{
    [Params("writes after the start", "writes before the start", "explain each key", "layers merged by key")]
    public string Work { get; set; } = "";

    [Benchmark(Baseline = true)]
    public int EightHundred() => Run(800);

    [Benchmark]
    public int EightThousand() => Run(8000);

    private static int WriteAfterStart(int count)
    {
        var configuration = new ConfigurationBuilder().AddLayeredConfig([], config => config.AddIniText("").Bind<Keyed>("app")).Build();
        using var disposable = (IDisposable)configuration;
        for (var i = 0; i < count; i++) configuration[$"key{i}"] = "value";
        return configuration.GetChildren().Count();
    }

    private static int WriteBeforeStart(int count)
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        using var configuration = builder.Configuration;
        builder.AddLayeredConfig([], config => config.Bind<Keyed>("app"));
        for (var i = 0; i < count; i++) configuration[$"key{i}"] ??= "value";
        return configuration.GetChildren().Count();
    }

    private static int ExplainEach(int count)
    {
        var keys = Enumerable.Range(0, count).Select(i => $"limits.key{i}").ToList();
        var config = Contenders.Layered(string.Concat(keys.Select(key => $"{key} = 1\n")));
        return keys.Sum(key => config.Explain(key).Length);
    }

    private static int MergeByKey(int count) => EffectiveConfig.Load([], config =>
    {
        for (var i = 0; i < count; i++) config.AddIniText($"[item]\nname = n{i}");
        config.Bind<Keyed>();
    }).Get<Keyed>().Item.Count;

    private int Run(int count) => Work switch
    {
        "writes after the start" => WriteAfterStart(count),
        "writes before the start" => WriteBeforeStart(count),
        "explain each key" => ExplainEach(count),
        _ => MergeByKey(count),
    };

    public sealed record Element(string Name);

    public sealed class Keyed
    {
        [ListMerge(ListMergeMode.ByKey, Key = nameof(Element.Name))]
        public List<Element> Item { get; set; } = [];
    }
}
