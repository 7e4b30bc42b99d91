using System.Collections;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;

namespace LayeredConfig.Schema;

/// <summary>Builds and reads the lists, arrays and sets of one type.</summary>
internal abstract class ListAccess
{
    /// <summary>False for a type with no known way to make one.</summary>
    public abstract bool CanBuild { get; }

    /// <summary>The type has a way to add elements, though an instance may refuse them.</summary>
    public abstract bool IsCollection { get; }

    /// <summary>A new collection, with the comparer of <paramref name="like"/> if that has one. A null item stands for the type's default.</summary>
    public abstract object Build(object?[] items, object? like);

    public abstract bool CanRefill(object list);

    public abstract void Refill(object list, object?[] items);

    public abstract List<object?> Read(object list);

    /// <summary>Elements stay where they were put, so the nth came from the nth setting.</summary>
    public abstract bool KeepsOrder(object list);
}

/// <param name="type">The declared type.</param>
/// <param name="create">Its parameterless constructor, if it has one.</param>
internal sealed class ListAccess<T>(Type type, Func<object>? create) : ListAccess
{
    public override bool CanBuild => type.IsArray || TakesList || BuildOther([], null) is not null;

    public override bool IsCollection => typeof(ICollection<T>).IsAssignableFrom(type);

    private bool TakesList => type.IsAssignableFrom(typeof(List<T>));

    public override object Build(object?[] items, object? like)
    {
        var list = new List<T>(items.Length);
        foreach (var item in items) list.Add(item is null ? default! : (T)item);
        if (type.IsArray) return list.ToArray();

        // Where an interface would take a list, a default that is a set still says what is wanted.
        var wantsList = type == typeof(List<T>) || like is null or List<T>;
        if (TakesList && wantsList) return list;
        return BuildOther(list, like) ?? list;
    }

    public override bool CanRefill(object list) => list is ICollection<T> { IsReadOnly: false };

    public override void Refill(object list, object?[] items)
    {
        var collection = (ICollection<T>)list;
        collection.Clear();
        foreach (var item in items) collection.Add(item is null ? default! : (T)item);
    }

    public override List<object?> Read(object list)
    {
        var items = new List<object?>();
        if (type.IsValueType && IsUnsetImmutableArray(list)) return items;
        foreach (var item in (IEnumerable)list) items.Add(item);
        return items;
    }

    public override bool KeepsOrder(object list) => list is not ISet<T> && type.Name != "FSharpSet`1";

    private static bool IsUnsetImmutableArray(object list) => list is ImmutableArray<T> { IsDefault: true };

    private object? BuildOther(List<T> items, object? like)
    {
        if (like is SortedSet<T> sorted && type.IsAssignableFrom(typeof(SortedSet<T>))) return new SortedSet<T>(items, sorted.Comparer);
        var wantsSet = like is HashSet<T> || !TakesList;
        if (wantsSet && type.IsAssignableFrom(typeof(HashSet<T>))) return new HashSet<T>(items, (like as HashSet<T>)?.Comparer);
        if (type == typeof(ReadOnlyCollection<T>)) return items.AsReadOnly();
        if (type == typeof(ReadOnlySet<T>)) return new ReadOnlySet<T>(new HashSet<T>(items));
        if (type == typeof(Queue<T>)) return new Queue<T>(items);
        if (FSharpTypes.IsCollection(type)) return FSharpTypes.Build(type, items);
        if (type.Namespace is "System.Collections.Immutable" or "System.Collections.Frozen") return BuildImmutable(items, like);
        if (create?.Invoke() is not ICollection<T> { IsReadOnly: false } custom) return null;
        custom.Clear();
        foreach (var item in items) custom.Add(item);
        return custom;
    }

    private object? BuildImmutable(List<T> items, object? like)
    {
        if (type == typeof(ImmutableArray<T>)) return items.ToImmutableArray();
        if (type.IsAssignableFrom(typeof(ImmutableList<T>))) return items.ToImmutableList();
        if (type.IsAssignableFrom(typeof(ImmutableHashSet<T>))) return items.ToImmutableHashSet((like as ImmutableHashSet<T>)?.KeyComparer);
        if (type == typeof(ImmutableSortedSet<T>)) return items.ToImmutableSortedSet((like as ImmutableSortedSet<T>)?.KeyComparer);
        return type == typeof(FrozenSet<T>) ? items.ToFrozenSet((like as FrozenSet<T>)?.Comparer) : null;
    }
}
