using BenchmarkDotNet.Attributes;

namespace LayeredConfig.Benchmarks;

/// <summary>Each row has ten times the input of the one before.</summary>
public class Scaling
{
    private string[] _texts = [];

    [Params("sections", "dictionary keys", "repeated keys", "unknown keys", "one long line")]
    public string Input { get; set; } = "";

    [GlobalSetup]
    public void Setup() => _texts = [Text(100), Text(1000), Text(10_000), Text(100_000)];

    [Benchmark]
    public EffectiveConfig Hundred() => Load(0);

    [Benchmark(Baseline = true)]
    public EffectiveConfig Thousand() => Load(1);

    [Benchmark]
    public EffectiveConfig TenThousand() => Load(2);

    [Benchmark]
    public EffectiveConfig HundredThousand() => Load(3);

    private EffectiveConfig Load(int size) => Contenders.Layered(_texts[size], UnknownKeyPolicy.Warn);

    private string Text(int count)
    {
        var numbers = Enumerable.Range(100_000, count);
        return Input switch
        {
            "sections" => new FleetTexts(count).Repeated,
            "dictionary keys" => "[limits]\n" + string.Concat(numbers.Select(i => $"key{i} = {i}\n")),
            "repeated keys" => string.Concat(numbers.Select(i => $"ids = {i}\n")),
            "unknown keys" => string.Concat(numbers.Select(i => $"key{i} = {i}\n")),
            _ => "ids = " + string.Join(", ", numbers),
        };
    }
}
