using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Where the layers of a tree name settings as an earlier version of the program did.</summary>
internal sealed class OldKeys
{
    /// <summary>The keys and headers in which one name only has to be replaced by another.</summary>
    public List<(Entry Entry, string Written, string Current)> Names { get; } = [];

    /// <summary>The first entry of each other old key, with the number of parts that its present key has.</summary>
    public List<(Entry Entry, int Depth)> Moves { get; } = [];

    public bool IsEmpty => Names.Count + Moves.Count == 0;
}
