using System.Reflection;

namespace LayeredConfig.Schema;

/// <summary>
/// Lets a generic accessor be made by its parameterless constructor: calling any other by reflection generates code, which slows start-up.
/// </summary>
internal interface IPropertyBound
{
    void Bind(PropertyInfo property);
}

/// <summary>A settable property of a class, through delegates.</summary>
internal sealed class DelegateAccessor<TOwner, TValue> : Accessor<TValue>, IPropertyBound
    where TOwner : class
{
    private Func<TOwner, TValue> _get = null!;
    private Action<TOwner, TValue> _set = null!;

    public override bool CanSet => true;

    public void Bind(PropertyInfo property)
    {
        _get = (Func<TOwner, TValue>)Delegate.CreateDelegate(typeof(Func<TOwner, TValue>), property.GetMethod!);
        _set = (Action<TOwner, TValue>)Delegate.CreateDelegate(typeof(Action<TOwner, TValue>), property.SetMethod!);
    }

    public override object? Get(object owner) => _get((TOwner)owner);

    protected override void SetValue(ref object owner, TValue value) => _set((TOwner)owner, value);
}

/// <summary>A get-only property, or one of a struct, which is changed inside its box.</summary>
internal sealed class InvokingAccessor(PropertyInfo property) : Accessor
{
    public override bool CanSet => property.SetMethod is { IsPublic: true };

    public override object? Get(object owner) => property.GetValue(owner);

    public override void Set(ref object owner, object? value) => property.SetValue(owner, value);
}
