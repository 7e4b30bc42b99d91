using System.Text.Json;
using BenchmarkDotNet.Attributes;
using IniParser.Parser;

namespace LayeredConfig.Benchmarks;

/// <summary>Text to objects, for sections of five keys.</summary>
public abstract class Sections
{
    protected FleetTexts Texts { get; private set; } = null!;

    [Benchmark(Baseline = true)]
    public Fleet Layered() => Contenders.Layered(Texts.Repeated).Get<Fleet>();

    [Benchmark]
    public Fleet LayeredNumbered() => Contenders.Layered(Texts.Numbered).Get<Fleet>();

    [Benchmark]
    public Fleet SystemTextJson() => JsonSerializer.Deserialize<Fleet>(Texts.Json)!;

    [Benchmark]
    public object IniParserParseOnly() => new IniDataParser().Parse(Texts.Numbered);

    protected void Prepare(int count)
    {
        Texts = new FleetTexts(count);
        Texts.Verify(Layered());
        Texts.Verify(LayeredNumbered());
        Texts.Verify(SystemTextJson());
    }
}

public class SectionsAgainstStock : Sections
{
    [Params(10, 1000)]
    public int Count { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Prepare(Count);
        Texts.Verify(StockReflection());
        Texts.Verify(StockGenerated());
    }

    [Benchmark]
    public Fleet StockReflection() => Contenders.StockReflection(Texts.Numbered);

    [Benchmark]
    public Fleet StockGenerated() => Contenders.StockGenerated(Texts.Numbered);
}

/// <summary>The stock binder is quadratic, and would take many minutes here.</summary>
public class TenThousandSections : Sections
{
    [GlobalSetup]
    public void Setup() => Prepare(10_000);
}
