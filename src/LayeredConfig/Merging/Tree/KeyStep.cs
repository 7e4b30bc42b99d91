using System.Globalization;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>One part of a key path: a member, a name or, with neither, the index of an element.</summary>
/// <param name="Member">The member of a bound type.</param>
/// <param name="Name">A dictionary key, or a key that no type is bound to.</param>
/// <param name="Index">The element's index.</param>
/// <param name="Node">What the tree holds there; null if no layer said anything.</param>
internal readonly record struct KeyStep(Member? Member, string? Name, int Index, Node? Node)
{
    public bool IsIndex => Member is null && Name is null;

    /// <summary>The part as <c>IConfiguration</c> spells it.</summary>
    public string Text => Member?.Key ?? Name ?? Index.ToString(CultureInfo.InvariantCulture);
}
