using Mono.Cecil;

namespace LayeredConfig.Tool;

/// <summary>What a value in the app's code may be, as far as configuration goes. It never changes.</summary>
internal sealed record Flow
{
    // A helper that is called with many texts and many sections would otherwise name every pair.
    private const int MostChoices = 64;

    public static Flow Unknown { get; } = new();

    public static Flow Root { get; } = new() { Sections = [""] };

    /// <summary>The constant texts that it may be.</summary>
    public string[] Texts { get; init; } = [];

    /// <summary>The constant texts that it may start with, if the rest is not constant.</summary>
    public string[] Starts { get; init; } = [];

    /// <summary>The sections that it may be. Null stands for one whose key is not known.</summary>
    public string?[] Sections { get; init; } = [];

    /// <summary>The keys whose value it may be.</summary>
    public string[] ValueOf { get; init; } = [];

    /// <summary>Its declared type.</summary>
    public TypeReference? Type { get; init; }

    /// <summary>The type that it is, for <c>typeof(T)</c>.</summary>
    public TypeReference? Token { get; init; }

    public bool IsEmpty => Texts.Length + Starts.Length + Sections.Length + ValueOf.Length == 0;

    public Flow Or(Flow? other) => other is null || other.IsEmpty ? this : this with
    {
        Texts = Union(Texts, other.Texts),
        Starts = Union(Starts, other.Starts),
        Sections = Union(Sections, other.Sections),
        ValueOf = Union(ValueOf, other.ValueOf),
    };

    /// <summary>The text of this, with another's after it.</summary>
    public Flow Then(Flow next) => new()
    {
        Texts = [.. Texts.SelectMany(text => next.Texts.Select(rest => text + rest)).Take(MostChoices)],
        Starts = next.Texts.Length == 0 ? Union(Starts, Texts) : Starts,
    };

    private static T[] Union<T>(T[] first, T[] second) => Array.TrueForAll(first, second.Contains) ? second : [.. first.Union(second).Take(MostChoices)];
}
