using BenchmarkDotNet.Attributes;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Benchmarks;

/// <summary>Work that is repeated once for each key or layer. Ten times as much should take about ten times as long.</summary>
public class Growth
{
    public static readonly Dictionary<string, Func<int, int>> Works = new()
    {
        ["unbound writes"] = count => WriteAfterStart(count, "other"),
        ["bound writes"] = count => WriteAfterStart(count, "app:labels"),
        ["early unbound writes"] = count => WriteBeforeStart(count, "other"),
        ["early bound writes"] = count => WriteBeforeStart(count, "app:labels"),
        ["set new keys"] = count => SetEach(IniDocument.Parse(""), count, i => $"section.key{i}"),
        ["set new sections"] = count => SetEach(IniDocument.Parse(""), count, i => $"slave.{i}.port"),
        ["set each key"] = count => SetEach(Document(count, i => $"key{i} = 1"), count, i => $"key{i}"),
        ["get each key"] = GetEach,
        ["remove repeated key"] = count => Document(count, _ => "key = 1").Remove("key") ? 1 : 0,
        ["explain each key"] = ExplainEach,
        ["layers merged by key"] = MergeByKey,
        ["dump with secrets"] = DumpWithSecrets,
    };

    public static IEnumerable<string> Names => Works.Keys;

    [ParamsSource(nameof(Names))]
    public string Work { get; set; } = "";

    [Benchmark]
    public int EightHundred() => Works[Work](800);

    [Benchmark(Baseline = true)]
    public int EightThousand() => Works[Work](8000);

    [Benchmark]
    public int EightyThousand() => Works[Work](80_000);

    private static string Lines(int count, Func<int, string> line) => string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static IniDocument Document(int count, Func<int, string> line) => IniDocument.Parse(Lines(count, line));

    private static int WriteAfterStart(int count, string section)
    {
        var configuration = new ConfigurationBuilder().AddLayeredConfig([], config => config.AddIniText("").Bind<Keyed>("app")).Build();
        using var disposable = (IDisposable)configuration;
        for (var i = 0; i < count; i++) configuration[$"{section}:key{i}"] = "value";
        return configuration.GetChildren().Count();
    }

    private static int WriteBeforeStart(int count, string section)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        using var configuration = builder.Configuration;
        builder.AddLayeredConfig([], config => config.Bind<Keyed>("app"));
        for (var i = 0; i < count; i++) configuration[$"{section}:key{i}"] ??= "value";
        return configuration.GetChildren().Count();
    }

    private static int SetEach(IniDocument document, int count, Func<int, string> key)
    {
        for (var i = 0; i < count; i++) document.Set(key(i), "2");
        return document.ToString().Length;
    }

    private static int GetEach(int count)
    {
        var document = Document(count, i => $"[slave]\nport = {i}");
        return Enumerable.Range(0, count).Sum(i => document.Get($"slave.{i}.port")!.Length);
    }

    private static int ExplainEach(int count)
    {
        var config = Contenders.Layered(Lines(count, i => $"limits.key{i} = 1"));
        return Enumerable.Range(0, count).Sum(i => config.Explain($"limits.key{i}").Length);
    }

    private static int MergeByKey(int count) => EffectiveConfig.Load([], config =>
    {
        for (var i = 0; i < count; i++) config.AddIniText($"[item]\nname = n{i}");
        config.Bind<Keyed>();
    }).Get<Keyed>().Item.Count;

    private static int DumpWithSecrets(int count)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.AddLayeredConfig([], config => config.AddIniText(Lines(count, i => $"tokens.user{i} = hidden-{i}")).Bind<Keyed>());
        builder.Services.PostConfigure<Keyed>(options =>
        {
            for (var i = 0; i < count; i++) options.Labels[$"key{i}"] = $"made by a callback {i}";
        });
        using var host = builder.Build();
        return host.Services.GetRequiredService<EffectiveConfig>().ToIni().Length;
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
