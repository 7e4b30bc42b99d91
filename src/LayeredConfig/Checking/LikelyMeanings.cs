using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Checking;

/// <summary>Finds what a key that nothing reads was meant to be, where its name is right and its place is not.</summary>
internal sealed class LikelyMeanings(MergedConfig merged, Catalog catalog)
{
    // So many sections have these that a match says nothing.
    private static readonly string[] CommonNames =
        ["Host", "Port", "Url", "Uri", "BaseUrl", "Endpoint", "Name", "Path", "Enabled", "User", "Username", "Password", "Key", "ApiKey", "Secret", "Token", "Timeout", "ConnectionString"];

    private List<Place> Places => field ??= [.. PlacesIn(merged.Tree.Root, catalog.Root, [])];

    /// <summary>The names that a variable's single underscores were meant to separate; null if they lead to no setting.</summary>
    /// <param name="name">Such as <c>AppSettings_Secret</c>.</param>
    /// <param name="section">Where it stands.</param>
    /// <param name="here">What is known of that section.</param>
    /// <param name="node">What it holds.</param>
    public static List<string>? OfUnderscores(string name, Branch section, KnownKey here, Node node)
    {
        var words = name.Split('_');
        if (words.Length is < 2 or > Limits.Depth || (node.Start.IsPlainVariable && PlatformVariables.IsOfPlatform(name, node.Start.Text))) return null;
        return Follow(words, here, section, isValue: node is Entry, mayEnd: false);
    }

    /// <summary>The same name one level up or down or, from a section that is known whole, anywhere.</summary>
    /// <param name="key">The key's names.</param>
    /// <param name="node">What it holds.</param>
    /// <param name="isSurelyWrong">Its section cannot have it.</param>
    public List<string>? OfMisplacedName(List<string> key, Node node, bool isSurelyWrong)
    {
        bool IsOneLevelOff(Place place) => Math.Abs(place.Names.Count - key.Count) == 1 && SharedDepth(place.Names, key) >= Math.Min(place.Names.Count, key.Count) - 1;
        bool HasFittingKeys(Place place) => node is Entry || place.Known.Children.Count == 0 || Matches(node, place.Known).Count > 0;
        bool MayBeChance(Place place) => IsHostSwitch(place) || (place.Given is not null && CommonNames.Contains(key[^1], StringComparer.OrdinalIgnoreCase));
        bool IsLikely(Place place) => IsOneLevelOff(place) && HasFittingKeys(place) && !merged.Tree.Overrides(node) && !MayBeChance(place);

        var namesakes = Places.Where(place => place.Known.Name.Equals(key[^1], StringComparison.OrdinalIgnoreCase) && IsFreeFor(node, place));
        return namesakes.Where(place => isSurelyWrong || IsLikely(place))
            .OrderByDescending(place => SharedDepth(place.Names, key)).ThenBy(place => Math.Abs(place.Names.Count - key.Count)).FirstOrDefault()?.Names;
    }

    /// <summary>A section whose keys these are, such as <c>Mail</c> for an <c>Email</c> with <c>Host</c> and <c>UseTls</c>.</summary>
    public List<string>? OfFittingKeys(List<string> key, Node node)
    {
        if (node is not Branch { IsList: false } section) return null;
        bool Fits(Place place)
        {
            var matches = Matches(node, place.Known);
            if (matches.Count == 0 || matches.Count * 3 < section.Given().Count() * 2) return false;
            var isWanted = place.Given is null && catalog.KeysOfFailedCode.Contains(string.Join(':', place.Names));
            var isDistinct = matches.Except(CommonNames, StringComparer.OrdinalIgnoreCase).Any() && (matches.Count > 1 || place.Given is null);
            return isWanted || isDistinct || place.Known.Name.Equals(key[^1], StringComparison.OrdinalIgnoreCase);
        }

        return Places.Where(place => IsFreeFor(node, place) && Fits(place))
            .OrderByDescending(place => Matches(node, place.Known).Count).ThenByDescending(place => SharedDepth(place.Names, key)).FirstOrDefault()?.Names;
    }

    public bool IsGivenBy(SourceText source, Node? node) =>
        node is not null && (merged.Tree.Beneath(node).Prepend(node).Any(version => version.Start.Source == source) || (node is Branch branch && branch.Children().Any(child => IsGivenBy(source, child))));

    // A name that both the catalog and the layers lack counts only at the end, as an entry of a dictionary.
    private static List<string>? Follow(string[] words, KnownKey? known, Node? given, bool isValue, bool mayEnd)
    {
        if (words.Length == 0) return isValue == (known?.IsSection ?? given is Branch) ? null : [];
        var names = (known?.Children ?? []).ConvertAll(child => child.Name);
        names.AddRange((given as Branch)?.Given().Where(child => !child.Node.Start.Source.Kind.IsVariable).Select(child => child.Name) ?? []);
        for (var count = 1; count <= words.Length - (mayEnd ? 0 : 1); count++)
        {
            var written = string.Join('_', words[..count]);
            var name = names.Find(other => Spelling.Matches(written, Spelling.Relax(other)));
            if (name is null && known?.AnyName is not null && (count == words.Length || IntegerText.IsDigits(written))) name = written;
            if (name is not null && Follow(words[count..], known?.Child(name), given.Child(name), isValue, mayEnd: true) is { } rest) return [name, .. rest];
        }

        return null;
    }

    private static int SharedDepth(List<string> first, List<string> second) =>
        first.Zip(second).TakeWhile(pair => pair.First.Equals(pair.Second, StringComparison.OrdinalIgnoreCase)).Count();

    private static List<string> Matches(Node node, KnownKey known) => [.. (node as Branch)?.Given().Select(child => child.Name).Where(known.HasName) ?? []];

    // Names such as "environment" and "urls" are in many sections.
    private static bool IsHostSwitch(Place place) =>
        place.Names is [var name] && ConfigSchema.IsHostName(name) && !place.Known.Parts.Exists(part => part.IsDeclared);

    // A layer that has both keys means both.
    private bool IsFreeFor(Node node, Place place)
    {
        var isOfOtherKind = node is Entry ? place.Known.IsSection : place.Known.Shape is { Kind: ShapeKind.Scalar };
        return !isOfOtherKind && !IsGivenBy(node.Start.Source, place.Given);
    }

    private static bool IsOfApp(List<string> key) => key is ["ConnectionStrings"] || !ConfigSchema.IsHostName(key[0]);

    // The known keys of each section that some layer has, and the values of each section that is absent from one of those.
    private static IEnumerable<Place> PlacesIn(Branch section, KnownKey known, List<string> above)
    {
        foreach (var child in known.Children) yield return new Place([.. above, child.Name], child, section.Child(child.Name));
        foreach (var absent in known.Children.Where(child => section.Child(child.Name) is null && IsOfApp([.. above, child.Name])))
        {
            var distinct = absent.Children.Where(child => !child.IsSection && !CommonNames.Contains(child.Name, StringComparer.OrdinalIgnoreCase));
            foreach (var child in distinct) yield return new Place([.. above, absent.Name, child.Name], child, Given: null);
        }

        foreach (var (_, name, node) in section.Given())
        {
            if (node is not Branch branch || known.Child(name) is not { } below) continue;
            foreach (var place in PlacesIn(branch, below, [.. above, name])) yield return place;
        }
    }

    private sealed record Place(List<string> Names, KnownKey Known, Node? Given);
}
