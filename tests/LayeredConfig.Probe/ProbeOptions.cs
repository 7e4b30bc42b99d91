using System.Collections.Immutable;
using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using PolyType;

namespace LayeredConfig.Probe;

public enum Speed
{
    Slow,
    VeryFast,
}

[GenerateShape]
public sealed partial class ProbeOptions
{
    [Description("It's \"quoted\", $(touch pwned), `touch pwned`, [x]: $HOME \\ and ’")]
    public string Text { get; set; } = "";

    [Option("-s")]
    public Speed Speed { get; set; }

    public TimeSpan? Wait { get; init; }

    public Owner? Owner { get; set; }

    public string? Password { get; set; }

    public ImmutableArray<long> Numbers { get; set; } = [1];

    public List<Machine> Machine { get; } = [];

    public Dictionary<string, string> Labels { get; set; } = [];

    public Dictionary<string, Machine> Spare { get; set; } = [];

    public Store? Store { get; set; }
}

[JsonDerivedType(typeof(DiskStore), "disk")]
public abstract record Store;

[GenerateShape]
public sealed partial record DiskStore([Range(1, 9)] int Copies = 1) : Store;

public sealed record Machine(string Host, [Range(1, 65535)] int Port = 80, ByteSize Disk = default);

public readonly struct Owner(string name) : IParsable<Owner>
{
    public static Owner Parse(string s, IFormatProvider? provider) => new(s.TrimStart('~'));

    public static bool TryParse([NotNullWhen(true)] string? s, IFormatProvider? provider, out Owner result)
    {
        result = Parse(s ?? "", provider);
        return s?.StartsWith('~') == true;
    }

    public override string ToString() => "~" + name;
}
