using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Checking;

internal sealed record NearName(string Name, Likeness Likeness);

/// <summary>Finds the name, in the same section, that an unread one is a slip for.</summary>
/// <param name="merged">The configuration.</param>
/// <param name="catalog">What its readers know.</param>
/// <param name="isAtRoot">The section is the root, where many programs have keys.</param>
internal sealed class NearMisses(MergedConfig merged, Catalog catalog, bool isAtRoot)
{
    // So many names in one section are asked for by code that reads all of it at once.
    private const int NamesOfWholeSection = 3;

    // The host's AllowedHosts is like no other key, but its "urls" is like many.
    private const int DistinctHostName = 10;

    public NearName? Find(Branch section, KnownKey here, string name, Node node)
    {
        NearName? doubtful = null;
        foreach (var wanted in here.Children)
        {
            var likeness = LikenessOf(name, node, wanted);
            if (likeness == Likeness.None && IsShortenedName(section, here, name, node, wanted)) doubtful ??= new NearName(wanted.Name, Likeness.Doubtful);

            if (likeness == Likeness.None) continue;

            // A layer that has both names means both. One that has only the odd name was meant to override the other.
            var present = section.Child(wanted.Name);
            var mayOverride = likeness == Likeness.Slip || (catalog.IsOfWholeApp && (here.IsClosed || HasChildKnownIn(node, wanted)));
            if (present is not null && (!mayOverride || IsGivenBy(node.Start.Source, present))) continue;
            if (likeness == Likeness.Slip) return new NearName(wanted.Name, likeness);
            if (IsDoubtSettled(here, name, node, wanted)) doubtful ??= new NearName(wanted.Name, likeness);
        }

        return doubtful;
    }

    private static Likeness LikenessOf(string name, Node node, KnownKey wanted)
    {
        if (name.Equals(wanted.Name, StringComparison.OrdinalIgnoreCase)) return Likeness.None;
        var likeness = !node.Start.IsPlainVariable ? NameLikeness.Of(name, wanted.Name)
            : NameLikeness.IsSlipInPlainVariable(name, wanted.Name) ? Likeness.Slip : Likeness.None;
        var isValueForSection = likeness != Likeness.None && node is Entry && wanted.IsSection;
        return isValueForSection ? Likeness.None : likeness;
    }

    private static bool HasChildKnownIn(Node node, KnownKey wanted) => wanted.Children.Exists(child => node.Child(child.Name) is not null);

    // As Default for the connection string DefaultConnection, which the code wants and no layer has.
    private bool IsShortenedName(Branch section, KnownKey here, string name, Node node, KnownKey wanted)
    {
        if (!catalog.IsOfWholeApp || !here.Parts.Exists(part => part.HasFreeNames) || node is not Entry || section.Child(wanted.Name) is not null) return false;
        static string Stem(string text) => string.Join('-', Spelling.Kebab(text).Split('-').Except(["connection", "string", "db", "database", "context"]));
        return Stem(name) == Stem(wanted.Name);
    }

    private bool IsGivenBy(SourceText source, Node node) =>
        node.Start.Source == source || merged.Tree.Beneath(node).Any(lower => lower.Start.Source == source);

    private bool IsDoubtSettled(KnownKey here, string name, Node node, KnownKey wanted)
    {
        if (HasChildKnownIn(node, wanted)) return true;
        if (isAtRoot && ConfigSchema.IsHostName(wanted.Name)) return wanted.Name.Length >= DistinctHostName;

        // The code wants a key that no layer has, and a layer has its plural, which no code wants.
        var isOfSameKind = node is Branch == (wanted.IsSection || wanted is { IsListed: true, Shape: null });
        if (catalog.IsOfWholeApp && isOfSameKind && NameLikeness.DifferByPlural(name, wanted.Name)) return true;
        return !isAtRoot && (here.IsOptionsSection || here.Children.Count >= NamesOfWholeSection);
    }
}
