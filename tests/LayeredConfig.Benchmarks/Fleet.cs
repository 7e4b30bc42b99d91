using System.Globalization;
using System.Text;
using System.Text.Json;

namespace LayeredConfig.Benchmarks;

public sealed class Fleet
{
    public List<Machine> Machine { get; set; } = [];

    public Dictionary<string, int> Limits { get; set; } = [];

    public List<int> Ids { get; set; } = [];
}

public sealed record Machine
{
    public string Host { get; set; } = "";

    public int Port { get; set; }

    public double Weight { get; set; }

    public bool Enabled { get; set; }

    public TimeSpan Timeout { get; set; }
}

/// <summary>
/// The same machines as each contender must be given them. The stock reader and ini-parser refuse a repeated header, so theirs are
/// numbered.
/// </summary>
public sealed class FleetTexts
{
    private readonly List<Machine> _machines;

    public FleetTexts(int count)
    {
        _machines = [.. Enumerable.Range(0, count)
            .Select(i => new Machine { Host = $"node{i}.example.net", Port = 1000 + i, Weight = i + 0.25, Enabled = i % 2 == 0, Timeout = TimeSpan.FromSeconds(1 + (i % 3000)) })];
        Repeated = Ini(_ => "[machine]");
        Numbered = Ini(i => $"[machine:{i}]");
        Json = JsonSerializer.Serialize(new { Machine = _machines });
    }

    public string Repeated { get; }

    public string Numbered { get; }

    public string Json { get; }

    /// <summary>A contender that read something else is not measured.</summary>
    public void Verify(Fleet fleet)
    {
        if (!fleet.Machine.SequenceEqual(_machines)) throw new InvalidOperationException("A contender did not read the machines that it was given.");
    }

    private string Ini(Func<int, string> header)
    {
        var text = new StringBuilder();
        foreach (var (i, machine) in _machines.Index())
            text.Append(CultureInfo.InvariantCulture,
                $"{header(i)}\nhost = {machine.Host}\nport = {machine.Port}\nweight = {machine.Weight}\nenabled = {(machine.Enabled ? "true" : "false")}\ntimeout = {machine.Timeout}\n\n");
        return text.ToString();
    }
}
