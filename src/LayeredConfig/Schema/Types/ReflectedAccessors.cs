using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>
/// A property found by reflection. Most are read and set only a few times, as a program starts, and for that plain reflection is
/// quickest: typed delegates are generic code that cannot be precompiled. They are made once the property is in regular use.
/// </summary>
[RequiresDynamicCode(ReflectedType.Warning)]
[RequiresUnreferencedCode(ReflectedType.Warning)]
internal sealed class ReflectedAccessor(PropertyInfo property) : Accessor
{
    private const int UsesAtStart = 8;

    private Accessor? _typed;
    private int _uses;

    public override bool CanSet { get; } = property.SetMethod is { IsPublic: true };

    // A struct is changed inside its box, which a delegate cannot do.
    private bool CanBeTyped => CanSet && !property.DeclaringType!.IsValueType;

    // An invoker that is used twice compiles a stub, so each of the first uses has a new one.
    public override object? Get(object owner)
    {
        if (IsAtStart()) return MethodInvoker.Create(property.GetMethod!).Invoke(owner);
        return Typed() is { } typed ? typed.Get(owner) : property.GetValue(owner, BindingFlags.DoNotWrapExceptions, null, null, null);
    }

    public override void Set(ref object owner, object? value)
    {
        if (IsAtStart()) MethodInvoker.Create(property.SetMethod!).Invoke(owner, value);
        else if (Typed() is { } typed) typed.Set(ref owner, value);
        else property.SetValue(owner, value, BindingFlags.DoNotWrapExceptions, null, null, null);
    }

    public override bool TrySetText(ref object owner, Converter converter, ReadOnlySpan<char> text) =>
        _typed is not null && _typed.TrySetText(ref owner, converter, text);

    private bool IsAtStart()
    {
        if (_uses >= UsesAtStart) return false;
        _uses++;
        return true;
    }

    private Accessor? Typed()
    {
        if (_typed is not null || !CanBeTyped) return _typed;
        var type = typeof(DelegateAccessor<,>).MakeGenericType(property.DeclaringType!, property.PropertyType);
        return _typed = (Accessor)Activator.CreateInstance(type, property)!;
    }
}

/// <summary>A settable property of a class, through delegates.</summary>
internal sealed class DelegateAccessor<TOwner, TValue>(PropertyInfo property) : Accessor<TValue>
    where TOwner : class
{
    private readonly Func<TOwner, TValue> _get = property.GetMethod!.CreateDelegate<Func<TOwner, TValue>>();
    private readonly Action<TOwner, TValue> _set = property.SetMethod!.CreateDelegate<Action<TOwner, TValue>>();

    public override bool CanSet => true;

    public override object? Get(object owner) => _get((TOwner)owner);

    protected override void SetValue(ref object owner, TValue value) => _set((TOwner)owner, value);
}
