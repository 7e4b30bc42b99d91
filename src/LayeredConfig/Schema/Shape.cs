using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Schema;

internal enum ShapeKind : byte
{
    Scalar,
    Object,
    List,
    Dictionary,

    /// <summary>A member of type <see cref="object"/>, a configuration or a JSON node, which takes whatever is written.</summary>
    Any,
}

/// <summary>
/// What a type looks like to configuration. The binder, the command line, help and the writers all read this, and never the type.
/// A type can contain itself, so <see cref="ShapeBuilder"/> makes a shape first and fills it in after. Nothing changes it later.
/// </summary>
internal sealed class Shape(Type type, ShapeKind kind)
{
    private Shape? _keyShape;
    private MemberPath[]? _memberPaths;
    private object? _prototype;
    private volatile bool _hasPrototype;
    private object? _hasRules;

    /// <summary>Stands in an argument array for a constructor argument that nothing gave.</summary>
    public static object Unset { get; } = new();

    public Type Type { get; } = type;

    public ShapeKind Kind { get; set; } = kind;

    /// <summary>Reads it from one piece of text. A type with members can have one too, and is then written either way.</summary>
    public Converter? Converter { get; set; }

    /// <summary>The member's type is <see cref="Nullable{T}"/> of <see cref="Type"/>.</summary>
    public bool IsNullableValue { get; init; }

    /// <summary>It only leads to bound sections; no type claims its other keys.</summary>
    public bool IsPrefixOnly { get; init; }

    /// <summary>Other code reads it, by the stock stack's rules.</summary>
    public bool FollowsStock { get; init; }

    /// <summary>Only some of its keys are known, so it may have others, or be a value.</summary>
    public bool IsOpen { get; init; }

    public Member[] Members { get; set; } = [];

    /// <summary>The properties that no key can set. They may still carry validation attributes.</summary>
    public Member[] NonSettings { get; set; } = [];

    /// <summary>Null unless a key chooses the object's type.</summary>
    public Subtypes? Subtypes { get; set; }

    /// <summary>Why the subtypes that it declares cannot be chosen by a key.</summary>
    public string? WhyNoSubtypes { get; set; }

    /// <summary>Why no key can give or change a value of this type; null if one can.</summary>
    public string? WhyUnbindable { get; set; }

    /// <summary>Makes an instance from constructor arguments; null for a type that can only be filled where code has made one.</summary>
    public Func<object?[]?, object>? Create { get; set; }

    public int ArgumentCount { get; set; }

    /// <summary>The validation attributes on the type.</summary>
    public ValidationAttribute[] Rules { get; set; } = [];

    /// <summary>The type has a <see cref="RequiresRestartAttribute"/>.</summary>
    public bool RequiresRestart { get; set; }

    /// <summary>The members of each <see cref="ExactlyOneOfAttribute"/>.</summary>
    public Member[][] Alternatives { get; set; } = [];

    /// <summary>What <c>[Description]</c> says.</summary>
    public string? DeclaredDescription { get; set; }

    /// <summary>Asking for it may read the XML documentation file.</summary>
    public string? Description => DeclaredDescription ?? (Kind == ShapeKind.Object ? XmlDocs.SummaryOf(Type) : null);

    /// <summary>The elements of a list, the values of a dictionary, or the other keys of an open object.</summary>
    public Shape Element { get; set; } = null!;

    /// <summary>Reads the keys of a dictionary.</summary>
    public Converter Key { get; set; } = null!;

    public ListAccess List { get; set; } = null!;

    public DictionaryAccess Dictionary { get; set; } = null!;

    /// <summary>How its keys nest. The shape itself, unless a key name has a colon in it.</summary>
    public Shape KeyShape => _keyShape ??= KeyShapes.Of(this);

    /// <summary>Every member that a path of member names reaches.</summary>
    public MemberPath[] MemberPaths => _memberPaths ??= MemberPath.ListFor(this);

    /// <summary>An instance with only defaults in it, shared and never changed.</summary>
    public object? Prototype
    {
        get
        {
            if (_hasPrototype) return _prototype;
            _prototype = TryCreateDefault();
            _hasPrototype = true;
            return _prototype;
        }

        init
        {
            _prototype = value;
            _hasPrototype = true;
        }
    }

    /// <summary>Validation has something to check in it or below it.</summary>
    public bool HasRules => (bool)(_hasRules ??= Reaches(shape => shape.HasOwnRules(), []));

    /// <summary>The type has rules for the object as a whole.</summary>
    public bool ChecksItself => Rules.Length > 0 || (Kind != ShapeKind.Scalar && typeof(IValidatableObject).IsAssignableFrom(Type));

    public bool IsCollection => Kind is ShapeKind.List or ShapeKind.Dictionary;

    /// <summary>An object, a JsonElement or a JsonNode, which gets a document as it is written, with no key nested.</summary>
    public bool KeepsDocumentAsWritten => Kind == ShapeKind.Any && !typeof(IConfiguration).IsAssignableFrom(Type);

    /// <summary>An object or a dictionary.</summary>
    public bool HasKeys => Kind is ShapeKind.Object or ShapeKind.Dictionary;

    /// <summary>A list that has no text form of its own.</summary>
    public bool IsPlainList => this is { Kind: ShapeKind.List, Converter: null };

    /// <summary>An object that can only be written key by key.</summary>
    public bool IsSection => this is { Kind: ShapeKind.Object, Converter: null };

    /// <summary>A value, or a list of values, with no keys below it.</summary>
    public bool IsFlat => (Kind == ShapeKind.List ? Element : this).Kind == ShapeKind.Scalar;

    /// <summary>It is <see cref="object"/>, or a collection of them.</summary>
    public bool HoldsAny => IsCollection && Element != this ? Element.HoldsAny : Kind == ShapeKind.Any;

    public bool HasCommands => Array.Exists(Members, member => member.Command is not null);

    public bool IsSwitch => Converter?.Kind == ValueKind.Boolean;

    /// <summary>A property could be set, but not by a key, so keys do not say all there is to an object of this type.</summary>
    public bool HasUnbindableMember => Array.Exists(NonSettings, member => member.IsUnbindable);

    private bool CanBuildCollection => Kind == ShapeKind.List ? List.CanBuild : Dictionary.CanBuild;

    /// <summary>Why keys cannot make a new value of this type; null if they can.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "It looks for just that.")]
    public string? WhyNotMade()
    {
        if (WhyNoSubtypes is not null && Create is null) return WhyNoSubtypes;
        if (WhyUnbindable is not null) return WhyUnbindable;
        if (IsCollection) return CanBuildCollection ? null : $"{Type} is a collection that cannot be built";
        if (this is not { IsSection: true, Create: null, Subtypes: null }) return null;
        if (Type.IsAbstract) return $"{Type} is abstract, and declares no [JsonDerivedType]";
        if (!RuntimeFeature.IsDynamicCodeSupported && Type.GetConstructors().Length == 0)
            return $"trimming has removed the constructor of {Type}; call BindGenerated from LayeredConfig.Aot, or set PublishAot=false (in app.cs: #:property PublishAot=false)";
        return $"{Type} has neither a public parameterless constructor nor a single public one whose parameters match its properties";
    }

    /// <summary>The shape of one object: that of its subtype, where there are subtypes.</summary>
    public Shape Of(object instance) => Subtypes?.Of(instance)?.Shape ?? this;

    public bool HasSecrets() => Reaches(shape => Array.Exists(shape.Members, SecretPolicy.IsSecret), []);

    public bool HasRestartSettings() => Reaches(shape => shape.RequiresRestart || Array.Exists(shape.Members, member => member.RequiresRestart), []);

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
            if (member.HasOtherName(name)) return member;
        }

        return null;
    }

    /// <summary>A property has just this key, whether a key can set it or not.</summary>
    public bool HasProperty(string key) => KeyShape.Members.Concat(NonSettings).Any(member => member.Key.Equals(key, StringComparison.OrdinalIgnoreCase));

    /// <summary>The member that code means by a name, as in <c>nameof</c>: a property's name, or else a key.</summary>
    public Member? FindByCodeName(string? name) => Array.Find(Members, member => member.ClrName == name) ?? Find(name);

    /// <summary>The same collection or value with another converter at its leaves; null if <paramref name="change"/> gives none.</summary>
    public Shape? WithConverter(Func<Converter, Converter?> change)
    {
        var copy = (Shape)MemberwiseClone();
        copy._keyShape = null;
        copy._memberPaths = null;
        if (Converter is not null)
        {
            copy.Converter = change(Converter);
            return copy.Converter is null ? null : copy;
        }

        if (!IsCollection || Element.WithConverter(change) is not { } element) return null;
        copy.Element = element;
        return copy;
    }

    private bool HasOwnRules()
    {
        if (ChecksItself || Alternatives.Length > 0) return true;
        if (Array.Exists(NonSettings, member => member.Rules.Length > 0)) return true;
        return Array.Exists(Members, member => member.HasOwnRules);
    }

    // Whether this shape, or any inside it, passes the test.
    private bool Reaches(Func<Shape, bool> test, HashSet<Shape> seen)
    {
        if (!seen.Add(this)) return false;
        if (test(this)) return true;
        if (Element?.Reaches(test, seen) == true) return true;
        if (Subtypes?.All.Exists(subtype => subtype.Shape.Reaches(test, seen)) == true) return true;
        return Array.Exists(Members, member => member.Shape.Reaches(test, seen));
    }
}
