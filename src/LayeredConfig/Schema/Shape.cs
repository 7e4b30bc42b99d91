using System.ComponentModel.DataAnnotations;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

internal enum ShapeKind : byte
{
    Scalar,
    Object,
    List,
    Dictionary,

    /// <summary>A member of type <see cref="object"/> or <c>IConfigurationSection</c>, which takes whatever is written.</summary>
    Any,
}

/// <summary>What a type looks like to configuration. The binder, the command line, help and the writers all read this, and never the type.</summary>
internal sealed class Shape(Type type, ShapeKind kind)
{
    /// <summary>Stands in an argument array for a constructor argument that nothing gave.</summary>
    public static readonly object Unset = new();

    private Shape? _layout;
    private Flag[]? _flags;
    private StrongBox<object?>? _prototype;
    private int _hasRules;

    public readonly Type Type = type;

    public ShapeKind Kind = kind;

    /// <summary>Reads it from one piece of text. A type with members can have one too, and is then written either way.</summary>
    public Converter? Converter;

    /// <summary>The member's type is <see cref="Nullable{T}"/> of <see cref="Type"/>.</summary>
    public bool IsNullableValue;

    public Member[] Members = [];

    /// <summary>Properties that are not settings but carry validation attributes.</summary>
    public Member[] Computed = [];

    /// <summary>Makes an instance from constructor arguments; null for a type that can only be filled where code has made one.</summary>
    public Func<object?[]?, object>? Create;

    public int ArgumentCount;

    public ValidationAttribute[] Rules = [];

    public Member[][] Alternatives = [];

    public string? Description;

    /// <summary>The elements of a list, or the values of a dictionary.</summary>
    public Shape Element = null!;

    public Converter Key = null!;

    public ListAccess List = null!;

    public DictionaryAccess Dictionary = null!;

    /// <summary>It only leads to bound sections; no type claims its other keys.</summary>
    public bool IsPrefixOnly;

    /// <summary>How its keys nest. The shape itself, unless a key name has a colon in it.</summary>
    public Shape KeyShape => _layout ??= KeyShapes.Of(this);

    /// <summary>Every member that a path of member names reaches.</summary>
    public Flag[] Flags => _flags ??= Flag.ListFor(this);

    /// <summary>An instance with only defaults in it, shared and never changed.</summary>
    public object? Prototype => (_prototype ??= new StrongBox<object?>(TryCreateDefault())).Value;

    /// <summary>Validation has something to check in it or below it.</summary>
    public bool HasRules => (_hasRules != 0 ? _hasRules : _hasRules = Reaches(shape => shape.HasOwnRules(), []) ? 1 : -1) > 0;

    /// <summary>A value, or a list of values, with no keys below it.</summary>
    public bool IsFlat => Kind == ShapeKind.Scalar || (Kind == ShapeKind.List && Element.Kind == ShapeKind.Scalar);

    /// <summary>It is <see cref="object"/>, or a collection of them.</summary>
    public bool HoldsAny => Kind == ShapeKind.Any || (Element is { } element && element != this && element.HoldsAny);

    public bool IsSwitch => Converter?.Kind == ValueKind.Boolean;

    public bool HasSecrets() => Reaches(shape => Array.Exists(shape.Members, member => member.IsSecret), []);

    public object? TryCreateDefault()
    {
        try
        {
            return Create?.Invoke(null);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // A constructor may refuse to run without real arguments. Such a type has no defaults to show.
            return null;
        }
    }

    /// <summary>The member with this relaxed name, or with this old one.</summary>
    public Member? Find(ReadOnlySpan<char> name)
    {
        foreach (var member in Members)
        {
            if (Spelling.Matches(name, member.Relaxed)) return member;
        }

        foreach (var member in Members)
        {
            foreach (var old in member.OldNames)
            {
                if (Spelling.Matches(name, old)) return member;
            }
        }

        return null;
    }

    /// <summary>The same collection or value with another converter at its leaves; null if <paramref name="change"/> gives none.</summary>
    public Shape? WithConverter(Func<Converter, Converter?> change)
    {
        var copy = (Shape)MemberwiseClone();
        (copy._layout, copy._flags) = (null, null);
        if (Kind is ShapeKind.List or ShapeKind.Dictionary && Converter is null)
            return Element.WithConverter(change) is { } element ? copy.Holding(element) : null;
        return Converter is not null && (copy.Converter = change(Converter)) is not null ? copy : null;
    }

    public Shape Holding(Shape element)
    {
        Element = element;
        return this;
    }

    private bool HasOwnRules() =>
        Rules.Length > 0 || Alternatives.Length > 0 || Computed.Length > 0
        || Array.Exists(Members, member => member.MayBeRequired || member.Rules.Length > 0)
        || ChecksItself;

    /// <summary>The type has rules for the object as a whole.</summary>
    public bool ChecksItself => Rules.Length > 0 || (Kind != ShapeKind.Scalar && typeof(IValidatableObject).IsAssignableFrom(Type));

    private bool Reaches(Func<Shape, bool> test, HashSet<Shape> seen)
    {
        if (!seen.Add(this)) return false;
        if (test(this) || (Element is not null && Element.Reaches(test, seen))) return true;
        foreach (var member in Members)
        {
            if (member.Shape.Reaches(test, seen)) return true;
        }

        return false;
    }
}
