using LayeredConfig.Framework;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Cataloging;

/// <summary>Gives the whole catalog as one schema, so that what describes the bound types can describe the app.</summary>
/// <param name="catalog">The settings.</param>
/// <param name="tree">The configuration, which says how the app's files are spelt and which of the framework's keys they have.</param>
/// <param name="isForEditor">A section of the framework's that a file has is given whole, so that its other keys complete.</param>
internal sealed class CatalogShapes(Catalog catalog, ConfigTree tree, bool isForEditor)
{
    // A package's schema may refer to itself.
    private const int DeepestUntyped = 10;

    private readonly Dictionary<Member, string> _written = [];

    private static Shape Anything => new(typeof(object), ShapeKind.Any) { FollowsStock = true };

    public ConfigSchema ToSchema()
    {
        var root = SectionOf(new Place(catalog.Root, tree.Root, Depth: 0, IsFrameworks: false));
        NoteSpellings(root, tree.Root);

        // The framework spells its own keys in one way.
        bool KeepsName(Member member) => member.Owner.FollowsStock && (member.Property is null || Machinery.IsMicrosofts(member.Owner.Type));
        return tree.Schema.OfApp(root, member => _written.GetValueOrDefault(member) ?? (KeepsName(member) ? member.Key : tree.Spelling.NameOf(member)));
    }

    private static bool IsFrameworks(KnownKey key, int depth)
    {
        var types = key.Parts.FindAll(part => part.Shape is { IsSection: true } && part.Member is null);
        if (types.Count > 0 && types.TrueForAll(part => part.Shape!.FollowsStock && Machinery.IsMicrosofts(part.Shape.Type))) return true;
        var isHosts = (ConfigSchema.IsHostName(key.Name) && key.Name != "ConnectionStrings") || Assumptions.IsFrameworkVariable(key.Name);
        return depth == 1 && isHosts && !key.Parts.Exists(part => part.Member is not null || part.Shape is { IsSection: true });
    }

    private static Member MemberOf(KnownKey key, int index, Shape owner, Shape shape)
    {
        if (key.Parts.Find(part => part.Member is not null)?.Member is { } property) return property.Copy(index, shape);
        var member = new Member(key.Name, owner) { Index = index, Shape = shape, DeclaredDescription = key.Parts.Find(part => part.Description is not null)?.Description };
        member.Rename(key.Name, key.Name);
        return member;
    }

    private Shape ShapeOf(Place place)
    {
        var parts = place.Key.Parts;
        var types = parts.Select(part => part.Shape).OfType<Shape>().Distinct().ToList();
        var hasOtherNames = parts.Exists(part => part.Shape is null && part.Names.Keys.Any(name => !types.Exists(type => type.HasProperty(name))));
        var isWholeType = types.Count == 1 && !hasOtherNames && (isForEditor || !place.IsFrameworks);
        if (isWholeType || types is [{ IsSection: false }, ..]) return types[0];
        if (place.Depth > DeepestUntyped || (place.Given is Branch { IsList: true } && !parts.Exists(part => part.IsDeclared))) return Anything;
        var section = SectionOf(place);
        return section is { Members: [], Element: null } ? Anything : section;
    }

    private Shape SectionOf(Place place)
    {
        var (key, depth) = (place.Key, place.Depth + 1);
        var section = new Shape(typeof(object), ShapeKind.Object) { FollowsStock = true, IsOpen = place.Depth == 0 || !key.IsClosed, DeclaredDescription = key.Shape?.Description };
        var children = key.Children.ConvertAll(child => new Place(child, place.Given.Child(child.Name), depth, place.IsFrameworks || IsFrameworks(child, depth)));
        section.Members = [.. children.FindAll(child => IsDescribed(child, place)).Select((child, index) => MemberOf(child.Key, index, section, ShapeOf(child)))];
        if (place.Depth > 0 && key.AnyName is { } other && (isForEditor || !place.IsFrameworks || !other.IsSection))
            section.Element = ShapeOf(new Place(other, Given: null, depth, place.IsFrameworks));
        return section;
    }

    private bool IsDescribed(Place child, Place section)
    {
        var (key, given) = (child.Key, child.Given);
        var isInFile = IsInFile(given);
        var completesSection = isForEditor && (section.IsFrameworks ? section.Key.AnyName is null || section.Key.Declares(key.Name) : key.Name == "Logging");
        if (child.IsFrameworks && !isInFile && !completesSection) return false;
        if (section.Key.Declares(key.Name)) return key is not { HasFreeNames: true, AnyName: null, Children.Count: 0 };

        // A binder also asks for what it cannot set, and code that lists a section asks for whatever is in it.
        var isListedData = given is Entry entry && (key.IsListed || child.IsFrameworks) && (entry.IsPlainVariable || section.Key.AnyName is { IsSection: false });
        return !isListedData && section.Key.Shape?.HasProperty(key.Name) != true && key.Name.Length > 0 && !tree.Redaction.Findings.IsSecretName(key.Name);
    }

    private bool IsInFile(Node? node) => tree.Spelling.InFile(node) is not null || (node is Branch branch && branch.Children().Any(IsInFile));

    private void NoteSpellings(Shape shape, Node given)
    {
        foreach (var (_, name, node) in (given as Branch)?.Given() ?? [])
        {
            var member = shape.KeyShape.Find(name);
            var isExact = member is not null && (!member.Owner.FollowsStock || name.Equals(member.Key, StringComparison.OrdinalIgnoreCase));
            if (isExact && tree.Spelling.InFile(node) is not null) _written.TryAdd(member!, tree.Spelling.NameOf(member!, node));
            if ((member?.Shape ?? shape.Element) is { } below) NoteSpellings(below, node);
        }
    }

    private sealed record Place(KnownKey Key, Node? Given, int Depth, bool IsFrameworks);
}
