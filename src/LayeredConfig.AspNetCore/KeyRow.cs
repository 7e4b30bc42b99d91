namespace LayeredConfig.AspNetCore;

/// <summary>What one layer says of one key.</summary>
/// <param name="Layer">The name of its column.</param>
/// <param name="Text">The value, or the mark for a secret.</param>
/// <param name="Origin">Its file and line, variable or flag; empty for a default.</param>
internal sealed record LayerValue(string Layer, string Text, string Origin)
{
    /// <summary>It won, or it is part of a list that several layers built.</summary>
    public bool IsInEffect { get; init; }

    /// <summary>The references that gave it, such as <c>${HOME}</c>; empty for none.</summary>
    public string References { get; init; } = "";
}

/// <summary>A setting as the next start will have it.</summary>
internal sealed record WaitingValue(string Key, LayerValue Value);

/// <summary>One key, with the values that are in effect first.</summary>
internal sealed record KeyRow(string Section, string Key, string Text, List<LayerValue> Values)
{
    public bool IsSecret { get; init; }

    public bool IsDefault { get; init; }

    /// <summary>What it will be after a restart; null if that is no other.</summary>
    public LayerValue? Waiting { get; init; }

    /// <summary>The key and the variables that set it.</summary>
    public string Names { get; init; } = "";

    private string Searched => field ??= string.Join(' ', [Key, Text, .. Values.Append(Waiting).SelectMany(value => new[] { value?.Layer, value?.Text, value?.Origin })]);

    private string BareNames => field ??= WithoutSeparators(Names);

    /// <summary>Whether it has each word. A name matches in any spelling, such as <c>Server:MaxBody</c> or <c>APP_SERVER__MAX_BODY</c>.</summary>
    public bool Matches(string[] words) => Array.TrueForAll(words, word =>
        Searched.Contains(word, StringComparison.OrdinalIgnoreCase) || (WithoutSeparators(word) is [_, ..] bare && BareNames.Contains(bare, StringComparison.OrdinalIgnoreCase)));

    private static string WithoutSeparators(string name) => string.Concat(name.Split('-', '_', '.', ':'));
}
