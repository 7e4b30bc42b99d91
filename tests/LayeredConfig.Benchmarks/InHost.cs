using System.Text.Json;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Benchmarks;

/// <summary>Reads in a default host whose <c>appsettings.json</c> has 200 keys, ten of them bound to one type.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class InHost
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();
    private Contender _ours = null!;
    private Contender _stock = null!;

    /// <summary>The host also has an argument, and an INI file above its JSON file.</summary>
    [Params(false, true)]
    public bool HasOwnLayers { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var sections = Enumerable.Range(0, 19).ToDictionary(section => $"Section{section}", object (_) => Enumerable.Range(0, 10).ToDictionary(key => $"Key{key}"));
        sections["Service"] = new Service();
        File.WriteAllText(Path.Combine(_folder.FullName, "appsettings.json"), JsonSerializer.Serialize(sections));
        File.WriteAllText(Path.Combine(_folder.FullName, "own.ini"), "[Service]\nName = own");
        _stock = Start(builder =>
        {
            if (HasOwnLayers) builder.Configuration.AddIniFile("own.ini");
            builder.Services.Configure<Service>(builder.Configuration.GetSection("Service"));
        });
        _ours = Start(builder => builder.AddLayeredConfig(config => (HasOwnLayers ? config.AddIniFile("own.ini") : config).Bind<Service>("Service")));
        if (LayeredHit() != StockHit() || LayeredSnapshot() != StockSnapshot()) throw new InvalidOperationException("The two hosts differ.");
    }

    [GlobalCleanup]
    public void CleanUp()
    {
        _ours.Host.Dispose();
        _stock.Host.Dispose();
        _folder.Delete(recursive: true);
    }

    [Benchmark(Baseline = true), BenchmarkCategory("indexer, present")]
    public string? StockHit() => _stock.Configuration["Section9:Key5"];

    [Benchmark, BenchmarkCategory("indexer, present")]
    public string? LayeredHit() => _ours.Configuration["Section9:Key5"];

    [Benchmark(Baseline = true), BenchmarkCategory("indexer, absent")]
    public string? StockMiss() => _stock.Configuration["Section9:Other"];

    [Benchmark, BenchmarkCategory("indexer, absent")]
    public string? LayeredMiss() => _ours.Configuration["Section9:Other"];

    [Benchmark(Baseline = true), BenchmarkCategory("CurrentValue")]
    public Service StockMonitor() => _stock.Monitor.CurrentValue;

    [Benchmark, BenchmarkCategory("CurrentValue")]
    public Service LayeredMonitor() => _ours.Monitor.CurrentValue;

    [Benchmark(Baseline = true), BenchmarkCategory("a scope's snapshot")]
    public Service StockSnapshot() => InNewScope(_stock.Host);

    [Benchmark, BenchmarkCategory("a scope's snapshot")]
    public Service LayeredSnapshot() => InNewScope(_ours.Host);

    private static Service InNewScope(IHost host)
    {
        using var scope = host.Services.CreateScope();
        return scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<Service>>().Value;
    }

    private Contender Start(Action<HostApplicationBuilder> configure)
    {
        string[] args = HasOwnLayers ? ["--Service:Port=1"] : [];
        var builder = Host.CreateApplicationBuilder(new HostApplicationBuilderSettings { Args = args, ContentRootPath = _folder.FullName });
        builder.Services.Configure<ConsoleLifetimeOptions>(lifetime => lifetime.SuppressStatusMessages = true);
        configure(builder);
        var host = builder.Build();
        host.Start();
        return new Contender(host, builder.Configuration, host.Services.GetRequiredService<IOptionsMonitor<Service>>());
    }

    public sealed record Service
    {
        public string Name { get; set; } = "orders";

        public string Host { get; set; } = "localhost";

        public string Region { get; set; } = "eu";

        public int Port { get; set; } = 80;

        public int Retries { get; set; } = 3;

        public long MaxBytes { get; set; } = 1024;

        public double Ratio { get; set; } = 0.5;

        public bool Compress { get; set; } = true;

        public bool Trace { get; set; }

        public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);
    }

    private sealed record Contender(IHost Host, IConfiguration Configuration, IOptionsMonitor<Service> Monitor);
}
