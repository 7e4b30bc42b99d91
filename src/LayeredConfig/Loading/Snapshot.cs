using LayeredConfig.Cataloging;
using LayeredConfig.Schema;

namespace LayeredConfig.Loading;

/// <summary>A configuration that passed validation: plan, tree and objects.</summary>
/// <param name="Merged">What was read.</param>
/// <param name="Instances">One object for each of the load's options.</param>
/// <param name="Warnings">What may not be as its author meant.</param>
internal sealed record Snapshot(MergedConfig Merged, object[] Instances, IReadOnlyList<ConfigDiagnostic> Warnings)
{
    /// <summary>Null until a host knows what other code reads.</summary>
    public Catalog? Catalog { get; init; }

    /// <summary>Null for a child that this load does not have.</summary>
    public object? InstanceOf(NamedOptions options)
    {
        var position = Merged.PositionOf(options);
        return position < 0 ? null : Instances[position];
    }

    /// <summary>What each bound section holds. The children of a <c>BindEach</c> section are together one dictionary.</summary>
    public IEnumerable<(BoundSection Section, object Value)> BySection()
    {
        var plan = Merged.Plan;
        foreach (var options in plan.Options.DistinctBy(options => (options.Type, options.BoundSection.Section.ToUpperInvariant())))
            yield return (options.BoundSection, InstanceOf(options)!);
        foreach (var family in plan.Families) yield return (family.Parent, ChildrenOf(family));
    }

    private object ChildrenOf(OptionsFamily family)
    {
        var access = family.Binding.Children!;
        var children = access.Begin(defaults: null, mayChange: false, count: 0);
        foreach (var child in family.ChildrenIn(Merged.Tree)) access.Set(children, child.Name, InstanceOf(child));
        return children;
    }
}
