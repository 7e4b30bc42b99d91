using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>What it means when one source gives the same key twice.</summary>
internal enum RepeatedKey
{
    /// <summary>A mistake, unless the key is bound to a list.</summary>
    IsError,

    LastWins,
}

/// <summary>How the keys of one source are to be understood. Its reader says so here, and the merger never asks what format it was.</summary>
internal sealed record LayerRules
{
    /// <summary>For variables and other providers: each entry stands alone, and its key is a whole path with colons.</summary>
    public static LayerRules Flat { get; } = new()
    {
        KeyStyle = KeyStyle.ColonsOnly,
        RepeatedKey = RepeatedKey.LastWins,
        ReportsEachUnknownKey = true,
    };

    public static LayerRules Arguments { get; } = new()
    {
        KeyStyle = FlagLookup.Style,
        RepeatedKey = RepeatedKey.LastWins,
        JoinsKnownDottedNames = true,
    };

    /// <summary>For a document of nested objects and arrays.</summary>
    public static LayerRules Document { get; } = new() { HasOwnArrays = true, ReadsNumberedNames = true };

    public KeyStyle KeyStyle { get; init; }

    /// <summary>How a header names its section; null for a source with no headers.</summary>
    public KeyStyle? HeaderStyle { get; init; }

    public RepeatedKey RepeatedKey { get; init; }

    /// <summary>A key that stands twice in one file, and that no type is bound to, is a list.</summary>
    public bool RepeatsMakeList { get; init; }

    /// <summary>The syntax writes a list as an array, so a second array under one key is a mistake.</summary>
    public bool HasOwnArrays { get; init; }

    /// <summary><c>server1</c>, <c>server2</c> and so on are the elements of a list called <c>server</c>.</summary>
    public bool ReadsNumberedNames { get; init; }

    /// <summary>Dots do not split a name that a lower layer has with those dots in it.</summary>
    public bool JoinsKnownDottedNames { get; init; }

    /// <summary>Every key under an unknown section is reported, since there is no one line that opens the section.</summary>
    public bool ReportsEachUnknownKey { get; init; }

    /// <summary>As in the stock stack, it takes no key away from the layers beneath, and each of its names and texts means only itself.</summary>
    public bool OnlyAddsKeys { get; init; }

    /// <summary>Each value given for a list is one element, whatever is in it.</summary>
    public bool NeverSplits { get; init; }

    /// <summary>Two headers that differ in case name two sections.</summary>
    public bool HasExactSections { get; init; }

    /// <summary>The section whose keys every other section inherits.</summary>
    public string? InheritedSection { get; init; }
}
