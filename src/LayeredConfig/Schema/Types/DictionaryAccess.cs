using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;

namespace LayeredConfig.Schema;

/// <summary>
/// Builds and reads the dictionaries of one type. Binding works on a draft, which <see cref="Finish"/> turns into the declared type.
/// </summary>
internal abstract class DictionaryAccess
{
    public abstract bool CanBuild { get; }

    public abstract bool CanChange(object dictionary);

    /// <summary>A draft with the entries and comparer of <paramref name="defaults"/>: that very object if it may be changed.</summary>
    public abstract object Begin(object? defaults, bool mayChange, int count);

    public abstract void Clear(object draft);

    public abstract bool TryGet(object draft, object key, out object? value);

    public abstract void Set(object draft, object key, object? value);

    /// <summary>Tells keys apart as the draft does.</summary>
    public abstract IEqualityComparer<object>? ComparerFor(object draft);

    public abstract object Finish(object draft);

    public abstract List<KeyValuePair<object, object?>> Read(object dictionary);

    public abstract List<object> KeysOf(object dictionary);
}

/// <param name="type">The declared type.</param>
/// <param name="create">Its parameterless constructor, if it has one.</param>
internal sealed class DictionaryAccess<TKey, TValue>(Type type, Func<object>? create) : DictionaryAccess
    where TKey : notnull
{
    public override bool CanBuild => IsPlain || type.IsInstanceOfType(Finish(Begin(null, mayChange: false, 0)));

    private bool IsPlain => type.IsAssignableFrom(typeof(Dictionary<TKey, TValue>));

    public override bool CanChange(object dictionary) => dictionary is IDictionary<TKey, TValue> { IsReadOnly: false };

    public override object Begin(object? defaults, bool mayChange, int count)
    {
        if (defaults is not null && mayChange && CanChange(defaults))
        {
            (defaults as Dictionary<TKey, TValue>)?.EnsureCapacity(count);
            return defaults;
        }

        var draft = TryCreateDeclaredType() ?? new Dictionary<TKey, TValue>(count, ComparerOf(defaults));
        if (defaults is null) return draft;
        foreach (var (key, value) in (IEnumerable<KeyValuePair<TKey, TValue>>)defaults) draft[key] = value;
        return draft;
    }

    public override void Clear(object draft) => ((IDictionary<TKey, TValue>)draft).Clear();

    public override bool TryGet(object draft, object key, out object? value)
    {
        var found = ((IDictionary<TKey, TValue>)draft).TryGetValue((TKey)key, out var typed);
        value = found ? typed : null;
        return found;
    }

    public override void Set(object draft, object key, object? value) =>
        ((IDictionary<TKey, TValue>)draft)[(TKey)key] = value is null ? default! : (TValue)value;

    public override IEqualityComparer<object>? ComparerFor(object draft) =>
        ComparerOf(draft) is { } own
            ? EqualityComparer<object>.Create((a, b) => own.Equals((TKey)a!, (TKey)b!), key => own.GetHashCode((TKey)key))
            : null;

    public override object Finish(object draft) => type.IsInstanceOfType(draft) ? draft : Seal((Dictionary<TKey, TValue>)draft);

    public override List<KeyValuePair<object, object?>> Read(object dictionary)
    {
        var pairs = new List<KeyValuePair<object, object?>>();
        foreach (var (key, value) in (IEnumerable<KeyValuePair<TKey, TValue>>)dictionary) pairs.Add(new(key, value));
        return pairs;
    }

    public override List<object> KeysOf(object dictionary)
    {
        var keys = new List<object>();
        foreach (var pair in (IEnumerable<KeyValuePair<TKey, TValue>>)dictionary) keys.Add(pair.Key);
        return keys;
    }

    private static IEqualityComparer<TKey>? ComparerOf(object? dictionary) => dictionary switch
    {
        Dictionary<TKey, TValue> plain => plain.Comparer,
        ImmutableDictionary<TKey, TValue> immutable => immutable.KeyComparer,
        FrozenDictionary<TKey, TValue> frozen => frozen.Comparer,
        _ => null,
    };

    private IDictionary<TKey, TValue>? TryCreateDeclaredType()
    {
        if (IsPlain) return null;
        return create?.Invoke() is IDictionary<TKey, TValue> { IsReadOnly: false } changeable ? changeable : null;
    }

    private object Seal(Dictionary<TKey, TValue> draft)
    {
        if (FSharpTypes.IsCollection(type)) return FSharpTypes.Build(type, [.. draft.Select(pair => Tuple.Create(pair.Key, pair.Value))]) ?? draft;
        if (type == typeof(ReadOnlyDictionary<TKey, TValue>)) return draft.AsReadOnly();
        if (type.IsAssignableFrom(typeof(ImmutableDictionary<TKey, TValue>))) return draft.ToImmutableDictionary(draft.Comparer);
        if (type == typeof(ImmutableSortedDictionary<TKey, TValue>)) return draft.ToImmutableSortedDictionary();
        return type == typeof(FrozenDictionary<TKey, TValue>) ? draft.ToFrozenDictionary(draft.Comparer) : draft;
    }
}
