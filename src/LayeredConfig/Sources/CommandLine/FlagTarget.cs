using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>What a flag's name stands for. <paramref name="Shape"/> is null for a key with no bound type.</summary>
internal sealed record FlagTarget(string Key, Shape? Shape, Member? Member = null)
{
    /// <summary>What holds for each value that it is given.</summary>
    public EntryFlags Flags { get; init; }

    /// <summary>What to call it in a message, where that is shorter than its key.</summary>
    public string? NameInCommand { get; init; }

    public bool IsSwitch => Shape?.IsSwitch == true;

    /// <summary>It holds other settings, and has no value of its own.</summary>
    public bool IsSection => Shape is { Kind: ShapeKind.Object, Converter: null };

    public static FlagTarget Unbound(string key) => new(key, null);
}
