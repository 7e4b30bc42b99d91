using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Loading;

/// <summary>What a check found in the configuration that other code reads.</summary>
/// <param name="Report">Its problems.</param>
/// <param name="Catalog">What it knew.</param>
internal sealed record AppFindings(Report Report, Catalog Catalog)
{
    /// <summary>The keys that no reader is known for, and that may be read later.</summary>
    public List<string> Unjudged { get; init; } = [];

    /// <summary>What else it could not look at, each as the rest of a sentence.</summary>
    public List<string> Gaps { get; init; } = [];
}
