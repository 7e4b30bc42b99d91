using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Microsoft.Extensions.Configuration;
using PolyType;

namespace LayeredConfig.Tests.Binding;

[GenerateShapeFor<Wide>]
[GenerateShapeFor<Collections>]
[GenerateShapeFor<Constructed>]
[GenerateShapeFor<Custom>]
[GenerateShapeFor<Tree>]
[GenerateShapeFor<Ruled>]
[GenerateShapeFor<Sharing>]
[GenerateShapeFor<Evolved>]
[GenerateShapeFor<App>]
[GenerateShapeFor<One<Stream>>]
[GenerateShapeFor<One<Action>>]
[GenerateShapeFor<One<List<IComparable>>>]
[GenerateShapeFor<One<Dictionary<Slave, int>>>]
[GenerateShapeFor<One<int[,]>>]
[GenerateShapeFor<One<object>>]
internal sealed partial class Shapes;

public class WideBase
{
    public string? Inherited { get; set; }

    public virtual int Overridden { get; set; }
}

/// <summary>What the stock binder also fills.</summary>
public sealed class Wide : WideBase
{
    public override int Overridden { get; set; }

    public long Big { get; init; } = 1;

    public decimal Price { get; set; }

    public double? Ratio { get; set; }

    public char Letter { get; set; }

    public Guid Id { get; set; }

    public Uri? Url { get; set; }

    public Version? Version { get; set; }

    public DateOnly Date { get; set; }

    public DateTimeOffset Moment { get; set; }

    public TimeSpan Wait { get; set; }

    public FileShare Share { get; set; }

    public byte[]? Bytes { get; set; }

    public byte[]? Octets { get; set; }

    public Point Point { get; set; }

    public Point? Maybe { get; set; }

    [ConfigurationKeyName("other_name")]
    public string? Renamed { get; set; }

    [ConfigurationKeyName("deep:er")]
    public string? Nested { get; set; }

    public Server Fixed { get; } = new();

    public List<int> GetOnly { get; } = [];

    public Dictionary<int, List<Slave>> ByNumber { get; set; } = [];

    public IReadOnlyDictionary<DayOfWeek, bool>? ByDay { get; set; }

    public IEnumerable<string>? Sequence { get; set; }

    public ISet<string>? Set { get; set; }

    public int[][]? Jagged { get; set; }

    public Immutable? Record { get; set; }

    public int Computed => GetOnly.Count;

    public string Private { get; private set; } = "mine";
}

public record struct Point
{
    public int X { get; set; }

    public int Y { get; set; }
}

public sealed record Immutable(string Host, int Port = 80, DayOfWeek? Day = DayOfWeek.Monday);

public sealed class Collections
{
    public ImmutableArray<int> A { get; set; }

    public IImmutableList<int>? B { get; set; }

    public ImmutableHashSet<int>? C { get; set; }

    public FrozenSet<int>? D { get; set; }

    public ReadOnlyCollection<int>? E { get; set; }

    public SortedSet<int>? F { get; set; }

    public Collection<int> G { get; } = [9];

    public Queue<int>? H { get; set; }

    public HashSet<string> Caseless { get; set; } = new(StringComparer.OrdinalIgnoreCase);

    public ImmutableDictionary<string, int> I { get; set; } = ImmutableDictionary<string, int>.Empty.Add("Kept", 0);

    public FrozenDictionary<Guid, int>? J { get; set; }

    public ConcurrentDictionary<string, int>? K { get; set; }

    public ReadOnlyDictionary<TimeSpan, int>? L { get; set; }

    public Dictionary<string, int> N { get; set; } = new(StringComparer.OrdinalIgnoreCase);

    public SortedDictionary<string, int> M { get; } = new() { ["Kept"] = 0 };
}

public sealed record Constructed(int Count, string? Note)
{
    public required string Name { get; init; }

    public Immutable Backup { get; init; } = new("backup", 1);

    public Tuple<int> Zero { get; init; } = new(0);

    public required Immutable Main { get; init; }

    public Pair Pair { get; set; }

    public Server Server { get; init; } = new() { MaxConn = 3 };
}

public readonly record struct Pair(int Left, int Right = 2);

public sealed class Tree
{
    public int Value { get; set; }

    public Tree? Next { get; set; }

    public List<Tree> Child { get; set; } = [];
}

public sealed class Sharing
{
    public static readonly Server Usual = new();

    public Server A { get; set; } = Usual;

    public Server B { get; set; } = Usual;

    [Option(Ignore = true)]
    public Action? Callback { get; set; }

    public Server Current => A;
}

public sealed class Evolved
{
    [RenamedFrom("threads")]
    public int Workers { get; set; }

    [Obsolete("it has no effect on Linux")]
    public bool Turbo { get; set; }
}

public sealed class Custom
{
    public List<Endpoint> Peer { get; set; } = [];

    public Colour? Colour { get; set; }

    public Percent Share { get; set; }
}

public sealed record Endpoint : IParsable<Endpoint>
{
    public string Host { get; set; } = "";

    public int Port { get; set; }

    public int Weight { get; set; }

    static Endpoint IParsable<Endpoint>.Parse(string s, IFormatProvider? provider) => throw new NotSupportedException();

    static bool IParsable<Endpoint>.TryParse([NotNullWhen(true)] string? s, IFormatProvider? provider, [MaybeNullWhen(false)] out Endpoint result)
    {
        result = s?.Split(':') is [var host, var port] ? new Endpoint { Host = host, Port = int.Parse(port, provider) } : null;
        return result is not null;
    }

    public override string ToString() => $"{Host}:{Port}";
}

[TypeConverter(typeof(ColourConverter))]
public sealed record Colour(int Rgb);

public sealed class ColourConverter : TypeConverter
{
    public override bool CanConvertFrom(ITypeDescriptorContext? context, Type sourceType) => sourceType == typeof(string);

    public override object ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) =>
        new Colour(Convert.ToInt32(((string)value)[1..], 16));

    public override object ConvertTo(ITypeDescriptorContext? context, CultureInfo? culture, object? value, Type destinationType) =>
        $"#{((Colour)value!).Rgb:X6}";
}

[TypeConverter(typeof(CodedConverter))]
public enum Coded
{
    Only = 1,
}

public sealed class CodedConverter(Type type) : EnumConverter(type)
{
    public override object ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) => Coded.Only;
}

public readonly record struct Percent(int Points);

public sealed class PercentConverter : IValueConverter<Percent>
{
    public bool TryParse(ReadOnlySpan<char> text, out Percent value)
    {
        var parsed = int.TryParse(text.TrimEnd('%'), CultureInfo.InvariantCulture, out var points);
        value = new Percent(points);
        return parsed;
    }

    public string Format(Percent value) => $"{value.Points}%";
}

[ExactlyOneOf(nameof(File), nameof(Url))]
public sealed class Ruled : IValidatableObject
{
    public string? File { get; set; }

    public Uri? Url { get; set; }

    [Range(1, 10)]
    public long Low { get; set; } = 1;

    public int High { get; set; } = 10;

    [Range(typeof(TimeSpan), "00:00:01", "01:00:00")]
    public TimeSpan Wait { get; set; } = TimeSpan.FromSeconds(1);

    [AllowedValues("a", "b")]
    public string Mode { get; set; } = "a";

    public Dictionary<string, List<Database>> Group { get; set; } = [];

    public Database Database { get; set; } = new();

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        Low <= High ? [] : [new("must not pass high", [nameof(Low), nameof(High)])];
}

public sealed class Database
{
    [Required]
    public string? Host { get; set; }

    [RegularExpression("[a-z]*")]
    public string? User { get; set; }
}

public sealed record Sized([Range(typeof(ByteSize), "1kB", "1MiB")] ByteSize Limit);

#nullable disable annotations
public sealed record Oblivious(string Name);
