using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Binding;

/// <summary>Makes or fills one object: first its constructor's arguments, then its properties.</summary>
internal sealed class ObjectBinder(TreeBinder binder, CollectionBinder collections, KeyPathStack keyPath, BindingFailures failures)
{
    public object Bind(Shape shape, Branch section, Existing existing)
    {
        var instance = InstanceToFill(shape, section, existing);
        foreach (var member in shape.Members)
        {
            if (member.IsArgument) continue;
            var node = NodeOf(member, shape, section);
            if (member.Shape.Kind == ShapeKind.Any && TrySetEmptySection(ref instance, member, node)) continue;
            if (node is null) continue;
            if (node is Entry entry && TrySetPlainValue(ref instance, member, entry)) continue;
            keyPath.PushMember(member, node);
            BindMember(ref instance, member, node);
            keyPath.Pop();
        }

        return instance;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "MemberwiseClone")]
    private static extern object Clone(object instance);

    private static bool GivesArgument(Shape shape, Branch section) =>
        Array.Exists(shape.Members, member => member.IsArgument && section.Child(shape, member) is not null);

    private static void CopyArguments(Shape shape, object from, object?[] arguments)
    {
        foreach (var member in shape.Members.Concat(shape.NonSettings))
        {
            if (member.IsArgument) arguments[member.Argument] = member.Accessor.Get(from);
        }
    }

    // A dump gives every default back, and some setters refuse their own.
    private static void SetUnlessHeldAlready(ref object instance, Accessor accessor, object? value)
    {
        try
        {
            accessor.Set(ref instance, value);
        }
        catch (Exception e) when (e is not OutOfMemoryException && Holds(instance, accessor, value))
        {
            // The property has this value, which is all that was asked for.
        }
    }

    private static bool Holds(object instance, Accessor accessor, object? value) =>
        accessor.TryGet(instance, out var held) && Equals(held, value);

    private static void CopySettableMembers(Shape shape, object from, ref object to)
    {
        foreach (var member in shape.Members.Concat(shape.NonSettings))
        {
            if (member is { IsArgument: false, Property.Accessor.CanSet: true }) member.Accessor.Set(ref to, member.Accessor.Get(from));
        }
    }

    // A command that was not chosen stays null, whatever the layers say of it.
    private Node? NodeOf(Member member, Shape shape, Branch section) =>
        member.Command is null || binder.Tree.IsChosen(keyPath.KeyOf(member)) ? section.Child(shape, member) : null;

    private object InstanceToFill(Shape shape, Branch section, Existing existing)
    {
        var hasArguments = shape.ArgumentCount > 0;

        // A struct that is all zeros never ran its constructor, so it does not hold the defaults.
        var isMissing = hasArguments ? ZeroValue.Is(existing.Value) : existing.Value is null;
        if (isMissing)
        {
            if (shape.Create is null) throw new InvalidOperationException($"{shape.Type} cannot be made from keys");
            return hasArguments ? Construct(shape, section, replaced: null) : shape.Create(null);
        }

        if (hasArguments && GivesArgument(shape, section)) return Construct(shape, section, existing.Value);
        return existing.MayChange ? existing.Value! : Clone(existing.Value!);
    }

    // What no layer gives comes from the instance being replaced, if there is one.
    private object Construct(Shape shape, Branch section, object? replaced)
    {
        var arguments = new object?[shape.ArgumentCount];
        Array.Fill(arguments, Shape.Unset);
        if (replaced is not null) CopyArguments(shape, replaced, arguments);
        var defaults = replaced;
        foreach (var member in shape.Members)
        {
            if (!member.IsArgument || NodeOf(member, shape, section) is not { } node) continue;
            if (node is Branch) defaults ??= shape.TryCreateDefault();

            keyPath.PushMember(member, node);
            var before = node is Branch ? member.Accessor.TryGet(defaults) : null;
            if (binder.TryBind(member.Shape, node, AsExisting(before), out var value)) arguments[member.Argument] = value;
            keyPath.Pop();
        }

        var instance = shape.Create!(arguments);
        if (replaced is not null) CopySettableMembers(shape, replaced, ref instance);
        return instance;
    }

    // As in the stock binder, a section that has no keys is empty and not null. A member with rules stays null, for those to report.
    private bool TrySetEmptySection(ref object instance, Member member, Node? node)
    {
        if (member.Shape.Type != typeof(IConfigurationSection) || member.HasOwnRules || !member.Accessor.CanSet) return false;
        var hasNoKeys = node is Entry { IsNull: true } || (node is null && member.Accessor.TryGet(instance) is null);
        if (hasNoKeys) member.Accessor.Set(ref instance, UntypedValues.ToSection(null, string.Join(':', [.. keyPath.Names(), member.Key])));
        return hasNoKeys;
    }

    // An object that the type's prototype holds too is shared by all its instances.
    private Existing AsExisting(object? value) => new(value, MayChange: value is null || value != keyPath.DefaultValue());

    // The hot path: a good, plain value goes straight into its property, with no boxing and no key path.
    // Anything else takes the general path, which can say what is wrong.
    private bool TrySetPlainValue(ref object instance, Member member, Entry entry)
    {
        const EntryFlags NeedsCare = EntryFlags.Null | EntryFlags.Bare | EntryFlags.Ambiguous;
        if (entry.HasFailed || entry.Has(NeedsCare)) return false;
        var text = entry.Text;
        if (text.IsEmpty || member.Shape.Converter is not { IsPath: false, Doubt: null } converter) return false;
        try
        {
            return member.Accessor.TrySetText(ref instance, converter, text);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            if (converter.TryParseObject(text, out var value) && Holds(instance, member.Accessor, value)) return true;
            keyPath.PushMember(member, entry);
            failures.AddException(e, entry);
            keyPath.Pop();
            return true;
        }
    }

    private void BindMember(ref object instance, Member member, Node node)
    {
        try
        {
            var accessor = member.Accessor;
            var before = node is Branch ? accessor.TryGet(instance) : null;
            if (!accessor.CanSet) FillInPlace(member.Shape, node, accessor.Get(instance));
            else if (binder.TryBind(member.Shape, node, AsExisting(before), out var value)) SetUnlessHeldAlready(ref instance, accessor, value);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            failures.AddException(e, node);
        }
    }

    // A get-only property keeps its object, and only what is in that changes.
    private void FillInPlace(Shape shape, Node node, object? held)
    {
        if (node is not Branch branch)
        {
            if (!failures.Contains(node)) failures.Add(Problem.NotNullable(keyPath.Label(node.Start)), node);
        }
        else if (shape.Kind == ShapeKind.List)
        {
            shape.List.Refill(held!, collections.BindElements(shape, branch, held));
        }
        else if (binder.TryBind(shape, node, Existing.Own(held), out var filled) && filled != held)
        {
            throw new InvalidOperationException("it is get-only, and these keys can be set only by its constructor");
        }
    }
}
