namespace LayeredConfig.Formats;

/// <summary>How the members of one object or array are laid out, which new ones copy.</summary>
/// <param name="NewLine">The line break and the indentation before each member; null where they share a line.</param>
/// <param name="Step">What each level adds to the indentation.</param>
internal sealed record JsonStyle(string? NewLine, string Step)
{
    public static JsonStyle OneLine { get; } = new(null, "");

    public static JsonStyle Indented { get; } = new("\n", "  ");

    /// <summary>What stands between two members.</summary>
    public string Separator => "," + (NewLine ?? " ");

    /// <summary>That of the members of one of these members.</summary>
    public JsonStyle Inside => NewLine is null ? this : this with { NewLine = NewLine + Step };
}
