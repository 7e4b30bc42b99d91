using System.Collections.Concurrent;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Loading;

/// <summary>One <c>Bind</c> or <c>BindEach</c> call.</summary>
internal abstract record TypeBinding(TypeModel Model, string Section)
{
    /// <summary>The options' name, if the call gave one.</summary>
    public string? Name { get; init; }

    /// <summary>For <c>BindEach</c>: makes a dictionary of the type, by child name. Null for <c>Bind</c>.</summary>
    public DictionaryAccess? Children { get; init; }

    public bool IsSameCall(TypeBinding other)
    {
        if (Model.Type != other.Model.Type || Name != other.Name) return false;
        return (Children is null) == (other.Children is null) && Section.Equals(other.Section, StringComparison.OrdinalIgnoreCase);
    }
}

/// <summary>One options object: a bound section under an options name. It is the same instance from one load to the next.</summary>
internal sealed class NamedOptions(TypeBinding binding, BoundSection boundSection, string name)
{
    public TypeBinding Binding { get; } = binding;

    public BoundSection BoundSection { get; } = boundSection;

    public string Name { get; } = name;

    public Type Type => Binding.Model.Type;

    /// <summary>What a message calls these options.</summary>
    public string Label => LabelOf(Type, Name);

    public static string LabelOf(Type type, string name) => name.Length == 0 ? type.Name : $"{type.Name} '{Display.Escape(name)}'";

    /// <summary>The name is its section's, as in <c>db</c> or <c>app:db</c>.</summary>
    public bool IsAt(string section) => BoundSection.Section.Equals(section, StringComparison.OrdinalIgnoreCase);
}

/// <summary>One <c>BindEach</c> call: options for each child that a section has in a load.</summary>
internal sealed class OptionsFamily
{
    private readonly ConcurrentDictionary<string, NamedOptions> _children = new();

    public OptionsFamily(TypeBinding binding, Shape child)
    {
        Binding = binding;
        var dictionary = new Shape(typeof(object), ShapeKind.Dictionary)
        {
            Element = child,
            Key = TextConverter.Instance,
            Dictionary = binding.Children!,
        };
        Parent = new BoundSection(dictionary, binding.Section, ConfigSchema.SplitSection(binding.Section));
    }

    public TypeBinding Binding { get; }

    /// <summary>The section as a whole, which to the schema is a dictionary.</summary>
    public BoundSection Parent { get; }

    /// <summary>A child that a layer set to null is gone.</summary>
    public IEnumerable<NamedOptions> ChildrenIn(ConfigTree tree) =>
        SectionIn(tree)?.Given().Where(child => IsChild(child.Node)).Select(child => Child(child.Name)) ?? [];

    /// <summary>The child with this name in any case; null if the tree has none.</summary>
    public NamedOptions? Find(ConfigTree tree, string name)
    {
        if (SectionIn(tree) is not { } section) return null;
        var position = section.Find(name);
        return position >= 0 && IsChild(section[position]) ? Child(section.NameAt(position)) : null;
    }

    /// <summary>The child with exactly this name, whether a layer has it or not.</summary>
    public NamedOptions Child(string name) => _children.GetOrAdd(name, NewChild);

    private static bool IsChild(Node? node) => node is Branch or Entry { IsNull: false, HasFailed: false };

    private Branch? SectionIn(ConfigTree tree) => TreeSearch.Enter(tree, Parent, new KeyPathStack(tree.Schema)) as Branch;

    private NamedOptions NewChild(string name)
    {
        string[] path = [.. Parent.Path, name];
        return new NamedOptions(Binding, new BoundSection(Parent.Shape.Element, string.Join(':', path), path), name);
    }
}
