using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using LayeredConfig.ColdStart;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Benchmarks;

/// <summary>What an application does: load four layers from disk, read keys, list children, and dump.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class Application
{
    private static readonly string[] Args = ["--server:port=9090"];

    private EffectiveConfig _fleet = null!;
    private IConfiguration _ours = null!;
    private IConfiguration _stock = null!;

    [GlobalSetup]
    public void Setup()
    {
        Environment.SetEnvironmentVariable("ORDERS_DATABASE__HOST", "replica");
        var texts = new FleetTexts(1000);
        _fleet = Contenders.Layered(texts.Repeated);

        // The provider that a host reads through, not the snapshot's own view.
        _ours = new ConfigurationBuilder().AddLayeredConfig([], config => config.AddIniText(texts.Repeated).Bind<Fleet>()).Build();
        _stock = Contenders.Stock(texts.Numbered);
        if (LayeredHit() != StockHit() || LayeredChildren() != StockChildren()) throw new InvalidOperationException("The two configurations differ.");
    }

    [Benchmark(Baseline = true), BenchmarkCategory("four layers")]
    public AppOptions LayeredFourLayers() => Ways.Layered(Args);

    [Benchmark, BenchmarkCategory("four layers")]
    public AppOptions StockFourLayers() => Ways.Stock(Args);

    [Benchmark(Baseline = true), BenchmarkCategory("indexer, present")]
    public string? LayeredHit() => _ours["machine:500:port"];

    [Benchmark, BenchmarkCategory("indexer, present")]
    public string? StockHit() => _stock["machine:500:port"];

    [Benchmark(Baseline = true), BenchmarkCategory("indexer, absent")]
    public string? LayeredMiss() => _ours["machine:500:zone"];

    [Benchmark, BenchmarkCategory("indexer, absent")]
    public string? StockMiss() => _stock["machine:500:zone"];

    [Benchmark(Baseline = true), BenchmarkCategory("children")]
    public int LayeredChildren() => _ours.GetSection("machine:500").GetChildren().Count();

    [Benchmark, BenchmarkCategory("children")]
    public int StockChildren() => _stock.GetSection("machine:500").GetChildren().Count();

    [Benchmark(Baseline = true), BenchmarkCategory("dump")]
    public string LayeredToIni() => _fleet.ToIni();

    [Benchmark, BenchmarkCategory("dump")]
    public string StockDebugView() => ((IConfigurationRoot)_stock).GetDebugView();
}
