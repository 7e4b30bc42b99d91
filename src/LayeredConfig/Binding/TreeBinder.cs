using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>What a member holds before it is bound.</summary>
/// <param name="Value">Its default; null if it has none.</param>
/// <param name="MayChange">False for a default that other instances share, such as a static one, which must be copied.</param>
internal readonly record struct Existing(object? Value, bool MayChange)
{
    public static Existing Own(object? value) => new(value, MayChange: true);

    public static Existing Shared(object? value) => new(value, MayChange: false);
}

/// <summary>Makes objects from the tree. A value that fails is reported and left at its default, so that one run finds every problem.</summary>
internal sealed class TreeBinder
{
    private readonly KeyPathStack _keyPath;
    private readonly BindingFailures _failures;
    private readonly ValueBinder _values;
    private readonly ObjectBinder _objects;
    private readonly CollectionBinder _collections;
    private readonly SubtypeBinder _subtypes;

    public TreeBinder(ConfigTree tree, Report report)
    {
        Tree = tree;
        _keyPath = new KeyPathStack(tree.Schema);
        _failures = new BindingFailures(tree, _keyPath, report);
        _values = new ValueBinder(_keyPath, _failures, report);
        _subtypes = new SubtypeBinder(tree.Schema, _keyPath, _values, report);
        _collections = new CollectionBinder(this, _keyPath, _failures);
        _objects = new ObjectBinder(this, _collections, _keyPath, _failures);
    }

    public ConfigTree Tree { get; }

    /// <summary>The node was reported here, so validation has nothing to add about it.</summary>
    public bool HasFailed(Node? node) => _failures.Contains(node);

    /// <summary>The section's object, or null if it could not be made.</summary>
    /// <param name="section">What to bind.</param>
    /// <param name="start">An object to fill instead of a new one.</param>
    public object? Bind(BoundSection section, object? start = null)
    {
        var node = TreeSearch.Enter(Tree, section, _keyPath);

        // Options are never null, so a section that says nothing gives the defaults.
        var saysNothing = node is null or Entry { IsNull: true } or Entry { HasFailed: true };
        if (saysNothing) node = new Branch(section.Shape, Tree.Root.Start);
        return TryBind(section.Shape, node!, Existing.Own(start), out var value) ? value : null;
    }

    /// <summary>Binds the node at the end of the key path. False once the reason has been reported.</summary>
    public bool TryBind(Shape shape, Node node, Existing existing, out object? value)
    {
        try
        {
            if (node is Entry entry) return _values.TryBind(shape, entry, out value);
            value = BindBranch(shape, (Branch)node, existing);
            return value is not null;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            _failures.AddException(e, node);
            value = null;
            return false;
        }
    }

    // A default of another subtype has nothing to give.
    private object? BindSubtype(Shape shape, Branch section, Existing existing)
    {
        if (_subtypes.Choose(shape, section, existing.Value) is not { } chosen)
        {
            _failures.Note(section);
            return null;
        }

        var keepsType = shape.Subtypes!.Of(existing.Value)?.Shape == chosen;
        return _objects.Bind(chosen, section, keepsType ? existing : Existing.Own(null));
    }

    private object? BindBranch(Shape shape, Branch branch, Existing existing)
    {
        // An object that was given as text, and has keys as well, starts from what the text says.
        if (branch.Value is { } text && shape.Converter is not null)
        {
            if (!_values.TryBind(shape, text, out var parsed))
            {
                _failures.Note(branch);
                return null;
            }

            existing = existing with { Value = parsed };
        }

        switch (shape.Kind)
        {
            case ShapeKind.Object when shape.Subtypes is not null:
                return BindSubtype(shape, branch, existing);
            case ShapeKind.Object:
                return _objects.Bind(shape, branch, existing);
            case ShapeKind.List:
                return shape.List.Build(_collections.BindElements(shape, branch, existing.Value), existing.Value);
            case ShapeKind.Dictionary:
                return _collections.BindDictionary(shape, branch, existing);
            case ShapeKind.Any:
                return UntypedValues.Of(shape, branch, _keyPath);
            default:
                _failures.Add(Problem.NotASection(_keyPath.Key), branch);
                return null;
        }
    }
}
