using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>The stock binder adds to a list. Where it has bound an object that was bound already, this takes the second run of elements out.</summary>
/// <param name="wasListed">Whether other code has listed the section at a key, as it must to bind a list.</param>
internal sealed class RepeatedElements(Predicate<string> wasListed)
{
    public void Remove(BoundSection section, object instance, ConfigTree tree)
    {
        var boundOnce = new TreeBinder(tree, new Report()).Bind(section);
        object? value = instance;
        RemoveFrom(section.Shape, ref value, boundOnce, TreeSearch.Enter(tree, section, new KeyPathStack(tree.Schema)), string.Join(':', section.Path));
    }

    private static string Below(string key, string name) => key.Length == 0 ? name : $"{key}:{name}";

    // True if the value must be stored again, as for an array or a struct.
    private bool RemoveFrom(Shape shape, ref object? value, object? boundOnce, Node? node, string key)
    {
        if (value is null || boundOnce is null) return false;
        if (node is not Branch branch) return node is not null && RemoveFromBytes(ref value, boundOnce);
        return shape.Kind switch
        {
            ShapeKind.List => wasListed(key) && RemoveFromList(shape, ref value, shape.List.Read(boundOnce), branch),
            ShapeKind.Dictionary => RemoveFromEntries(shape, ref value, boundOnce, branch, key),
            ShapeKind.Object when value.GetType() == boundOnce.GetType() => RemoveFromMembers(shape.Of(value), ref value, boundOnce, branch, key),
            _ => false,
        };
    }

    // The stock binder adds Base64 text to the bytes that are there, too.
    private static bool RemoveFromBytes(ref object value, object boundOnce)
    {
        if ((value, boundOnce) is not (byte[] bytes, byte[] { Length: > 0 } once)) return false;
        var isRepeated = bytes.Length > once.Length && bytes.Chunk(once.Length).All(run => run.SequenceEqual(once));
        if (isRepeated) value = once;
        return isRepeated;
    }

    private bool RemoveFromMembers(Shape shape, ref object instance, object boundOnce, Branch section, string sectionKey)
    {
        var hasChanged = false;
        foreach (var member in shape.Members)
        {
            if (section.Child(shape, member) is not { } node) continue;
            var value = member.Accessor.TryGet(instance);
            if (!RemoveFrom(member.Shape, ref value, member.Accessor.TryGet(boundOnce), node, Below(sectionKey, member.Key)) || !member.Accessor.CanSet) continue;
            member.Accessor.Set(ref instance, value);
            hasChanged = true;
        }

        return hasChanged && shape.Type.IsValueType;
    }

    private bool RemoveFromEntries(Shape shape, ref object dictionary, object boundOnce, Branch section, string sectionKey)
    {
        object? changed = null;
        foreach (var (key, entry) in shape.Dictionary.Read(dictionary))
        {
            var value = entry;
            if (!shape.Dictionary.TryGet(boundOnce, key, out var once)) continue;
            var name = shape.Key.FormatObject(key);
            if (!RemoveFrom(shape.Element, ref value, once, section.Child(name), Below(sectionKey, name))) continue;
            shape.Dictionary.Set(changed ??= shape.Dictionary.Begin(dictionary, mayChange: true, count: 0), key, value);
        }

        if (changed is not null) dictionary = shape.Dictionary.Finish(changed);
        return changed is not null;
    }

    private static bool RemoveFromList(Shape shape, ref object list, List<object?> boundOnce, Branch branch)
    {
        // The stock binder sees only the elements that a layer gave, and not those of the default.
        var given = Enumerable.Range(0, Math.Min(branch.Count, boundOnce.Count)).Where(index => branch[index] is not null).ToList();
        var elements = shape.List.Read(list);
        var countBefore = elements.Count;
        bool IsGiven(object? element, int index) => AreAlike(shape.Element, element, boundOnce[index], branch[index]);
        bool RunStartsAt(int start) => given.Index().All(each => IsGiven(elements[start + each.Index], each.Item));

        // The code that binds again may go on to change both runs alike.
        bool RepeatsOwnStart(int start) => given.Index().All(each => AreAlike(shape.Element, elements[start + each.Index], elements[each.Item], branch[each.Item]));

        for (var start = boundOnce.Count; given.Count > 0 && start + given.Count <= elements.Count;)
        {
            if (RunStartsAt(start) || RepeatsOwnStart(start)) elements.RemoveRange(start, given.Count);
            else start++;
        }

        // If a callback had removed some of the first run, the second one stays whole.
        var lastRun = elements.Count - given.Count;
        if (lastRun > 0 && lastRun < boundOnce.Count && given.Count > 0 && RunStartsAt(lastRun))
            elements = [.. elements[..lastRun].Where(element => !given.Exists(index => IsGiven(element, index))), .. elements[lastRun..]];

        if (elements.Count == countBefore) return false;
        var isRefilled = shape.List.CanRefill(list) && !shape.Type.IsArray;
        if (isRefilled) shape.List.Refill(list, [.. elements]);
        else list = shape.List.Build([.. elements], list);
        return !isRefilled;
    }

    // Only the values that both binders read alike are compared. They treat collections and untyped values differently.
    private static bool AreAlike(Shape shape, object? added, object? bound, Node? node)
    {
        if (added is null || bound is null || node is null) return true;
        if (shape.Converter is { } converter) return added.Equals(bound) || converter.FormatObject(added) == converter.FormatObject(bound);
        if (shape.Kind != ShapeKind.Object || added.GetType() != bound.GetType()) return true;
        var actual = shape.Of(bound);
        return Array.TrueForAll(actual.Members, member =>
            AreAlike(member.Shape, member.Accessor.TryGet(added), member.Accessor.TryGet(bound), node.Child(actual, member)));
    }
}
