using System.Text;
using Cluster;

namespace LayeredConfig.Tests.Formats;

/// <summary>One configuration in INI, JSON, YAML and TOML.</summary>
public sealed class FourFormatsTests : IDisposable
{
    private readonly Sandbox _box = new();

    public static TheoryData<string> Extensions => ["ini", "json", "yaml", "toml"];

    public void Dispose() => _box.Dispose();

    [Theory]
    [MemberData(nameof(Extensions))]
    public void Each_binds_to_the_same_options_however_it_is_saved(string extension)
    {
        var expected = new ClusterOptions
        {
            Name = "Zürich",
            Balancing = Balancing.LeastBusy,
            Verbose = true,
            Server = new() { Port = 9000, Timeout = TimeSpan.FromSeconds(90), MaxBody = new(64 << 20) },
            Slave = [new() { Address = "10.0.0.1", Port = 1111 }, new() { Address = "10.0.0.2", Port = 2222 }],
        };
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            foreach (var lineBreak in new[] { "\n", "\r\n", "\r" })
            {
                _box.Write($"c.{extension}", [.. encoding.Preamble, .. encoding.GetBytes(Sample(extension).ReplaceLineEndings(lineBreak))]);
                var config = _box.Load(Configure, "--config", $"c.{extension}");
                Assert.Equivalent(expected, config.Get<ClusterOptions>(), strict: true);
                Assert.Empty(config.Warnings);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void The_same_mistake_is_reported_at_its_own_line_and_column(string extension)
    {
        AssertReportedAt(extension, right: "2222", wrong: "99999", "LC2002", "slave.1.port");
        AssertReportedAt(extension, right: "9000", wrong: "true", "LC2001", "server.port");
        AssertReportedAt(extension, right: "timeout", wrong: "timeuot", "LC3001", "did you mean 'server.timeout'?");
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void A_value_is_explained_by_its_line_and_gives_way_to_a_flag(string extension)
    {
        var text = Sample(extension);
        _box.Write($"c.{extension}", text);
        var (line, column) = PlaceOf("2222", text);
        var explanation = _box.Load(Configure, "--config", $"c.{extension}", "--slave.1.port=7").Explain("slave.1.port");
        Assert.StartsWith("slave.1.port = 7\n", explanation);
        Assert.Contains($"c.{extension}({line},{column}), overridden", explanation);
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void The_tool_finds_no_difference_and_converts(string extension)
    {
        var file = SamplePath($"formats/cluster.{extension}");
        Assert.Equal(new Outcome(0, "", ""), _box.Run(Processes.Tool, ["diff", file, SamplePath("formats/cluster.ini")]));
        Assert.Equal(Sample("ini"), _box.Run(Processes.Tool, ["dump", file]).Output);
    }

    private static string Sample(string extension) => File.ReadAllText(SamplePath($"formats/cluster.{extension}"));

    private static void Configure(LayeredConfigBuilder config) => config.AddYamlFormat().AddTomlFormat().Bind<ClusterOptions>();

    private static (int Line, int Column) PlaceOf(string word, string text)
    {
        var linesBefore = text[..text.IndexOf(word, StringComparison.Ordinal)].Split('\n');
        return (linesBefore.Length, linesBefore[^1].Length + 1);
    }

    private void AssertReportedAt(string extension, string right, string wrong, string code, string words)
    {
        var text = Sample(extension).Replace(right, wrong);
        _box.Write($"c.{extension}", text);
        var error = _box.Error(Configure, "--config", $"c.{extension}");
        var isQuoted = Sample(extension).Contains($"\"{right}\"");
        var place = PlaceOf(isQuoted ? $"\"{right}" : right, Sample(extension));
        Assert.Equal((code, place), (error.Code, (error.Origin.Line, error.Origin.Column)));
        Assert.Contains(words, error.Message);
    }
}
