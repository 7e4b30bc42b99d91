using BenchmarkDotNet.Attributes;

namespace LayeredConfig.Benchmarks;

/// <summary>Each ratio is the cost of ten times the input.</summary>
public class Scaling
{
    private string _small = "";
    private string _large = "";

    [Params("sections", "dictionary keys", "repeated keys", "unknown keys", "one long line")]
    public string Input { get; set; } = "";

    [GlobalSetup]
    public void Setup() => (_small, _large) = (Text(1000), Text(10_000));

    [Benchmark(Baseline = true)]
    public EffectiveConfig Thousand() => Contenders.Layered(_small, UnknownKeyPolicy.Warn);

    [Benchmark]
    public EffectiveConfig TenThousand() => Contenders.Layered(_large, UnknownKeyPolicy.Warn);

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
