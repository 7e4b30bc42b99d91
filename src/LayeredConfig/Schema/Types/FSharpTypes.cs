using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace LayeredConfig.Schema;

/// <summary>F#'s options and collections. The library does not refer to FSharp.Core, so it goes by their names.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A collection that cannot be built is reported as no setting.")]
internal static class FSharpTypes
{
    public static bool IsOption(Type type) => type is { Namespace: "Microsoft.FSharp.Core", Name: "FSharpOption`1" or "FSharpValueOption`1" };

    public static bool IsCollection(Type type) => type.Namespace == "Microsoft.FSharp.Collections";

    /// <summary><c>Some</c> value, or <c>None</c> for null.</summary>
    public static object? Wrap(Type option, object? value) => value is null ? null : option.GetMethod("Some")!.Invoke(null, [value]);

    /// <summary>Null for <c>None</c>.</summary>
    public static object? Unwrap(Type option, object? wrapped)
    {
        if (wrapped is null || (option.IsValueType && option.GetProperty("IsNone")!.GetValue(wrapped) is true)) return null;
        return option.GetProperty("Value")!.GetValue(wrapped);
    }

    /// <summary>A list, a set, or a map from tuples; null if the way to make it was trimmed.</summary>
    public static object? Build<T>(Type collection, List<T> items)
    {
        if (collection.GetMethod("Cons") is not { } cons) return collection.GetConstructor([typeof(IEnumerable<T>)])?.Invoke([items]);
        var list = collection.GetProperty("Empty", BindingFlags.Public | BindingFlags.Static)?.GetValue(null);
        for (var index = items.Count - 1; index >= 0; index--) list = cons.Invoke(null, [items[index], list]);
        return list;
    }
}

/// <summary>Shows a property of an F# option type as a nullable one.</summary>
internal sealed class OptionAccessor(Type option, Accessor inner) : Accessor
{
    public override bool CanSet => inner.CanSet;

    public override object? Get(object owner) => FSharpTypes.Unwrap(option, inner.Get(owner));

    public override void Set(ref object owner, object? value) => inner.Set(ref owner, FSharpTypes.Wrap(option, value));
}
