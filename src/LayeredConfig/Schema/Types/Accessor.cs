using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>Reads and writes one property. The owner goes by reference because writing to a struct may box it anew.</summary>
internal abstract class Accessor
{
    public abstract bool CanSet { get; }

    public abstract object? Get(object owner);

    /// <summary>Null for no owner, or for a computed property that throws until the settings that it reads are there.</summary>
    public object? TryGet(object? owner) => owner is not null && TryGet(owner, out var value) ? value : null;

    /// <summary>False if the getter throws.</summary>
    public bool TryGet(object owner, out object? value)
    {
        try
        {
            value = Get(owner);
            return true;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            value = null;
            return false;
        }
    }

    public abstract void Set(ref object owner, object? value);

    /// <summary>Parses straight into the property, with no boxing. False leaves the general path to convert, or to say why not.</summary>
    public virtual bool TrySetText(ref object owner, Converter converter, ReadOnlySpan<char> text) => false;
}

internal abstract class Accessor<TValue> : Accessor
{
    public sealed override void Set(ref object owner, object? value) => SetValue(ref owner, (TValue)value!);

    public sealed override bool TrySetText(ref object owner, Converter converter, ReadOnlySpan<char> text)
    {
        if (converter is not Converter<TValue> typed || !typed.TryParse(text, out var value)) return false;
        SetValue(ref owner, value);
        return true;
    }

    protected abstract void SetValue(ref object owner, TValue value);
}
