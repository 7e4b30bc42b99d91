using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>One setting of an options type.</summary>
internal sealed class Member
{
    public Member(string key, Shape owner)
    {
        Owner = owner;
        ClrName = key;
        Rename(key, Spelling.Kebab(key));
    }

    public readonly Shape Owner;

    public readonly string ClrName;

    /// <summary>Its name in <c>IConfiguration</c>, where the stock binder looks for it.</summary>
    public string Key { get; private set; }

    /// <summary>Its name in files, flags and messages.</summary>
    public string Name { get; private set; }

    public string Relaxed { get; private set; }

    /// <summary>Relaxed names from <see cref="RenamedFromAttribute"/>.</summary>
    public string[] OldNames = [];

    public int Index;

    public Shape Shape = null!;

    /// <summary>Null for a section that only leads to a bound type.</summary>
    public PropertyModel? Property;

    public Accessor Accessor = null!;

    /// <summary>Its place among the constructor's arguments, or -1.</summary>
    public int Argument = -1;

    /// <summary>It is <c>required</c>, or a constructor cannot do without it.</summary>
    public bool IsRequired => MayBeRequired && (Property!.IsRequired || !Property.IsDeclaredNullable);

    /// <summary>The part of <see cref="IsRequired"/> that is quick to learn.</summary>
    public bool MayBeRequired => Property is { IsRequired: true } or { NeedsArgument: true };

    public ValidationAttribute[] Rules = [];

    public string? Description;

    /// <summary>The advice of its <see cref="ObsoleteAttribute"/>, empty if that gives none.</summary>
    public string? Obsolete;

    public OptionAttribute? Option;

    public PositionalAttribute? Positional;

    public ListMergeAttribute? ListMerge;

    public string? Variable;

    public bool? DeclaredSecret;

    public bool IsHidden => Option?.Hidden == true || Obsolete is not null;

    public bool IsSecret => DeclaredSecret ?? (Shape.Converter is not null
        ? IsText(Shape) && (Secrets.IsSecretName(Key) || Secrets.IsSecretName(ClrName))
        : Shape.Kind is ShapeKind.List or ShapeKind.Dictionary
            ? IsText(Shape.Element) && Secrets.IsSecretCollectionName(Key)
            : Shape.Kind == ShapeKind.Any ? Secrets.IsSecretName(Key) : Relaxed == "connectionstrings");

    /// <summary>Whether null is allowed in the member (depth 0), in its elements (1), in theirs (2).</summary>
    public bool AllowsNull(int depth) => Property?.AllowsNull(depth) ?? true;

    [MemberNotNull(nameof(Key), nameof(Name), nameof(Relaxed))]
    public void Rename(string key, string name) => (Key, Name, Relaxed) = (key, name, Spelling.Relax(key));

    public Member Copy(int index, Shape shape)
    {
        var copy = (Member)MemberwiseClone();
        (copy.Index, copy.Shape) = (index, shape);
        return copy;
    }

    private static bool IsText(Shape shape) =>
        shape.Kind == ShapeKind.Any
            || (shape.Converter is { Kind: ValueKind.Text, IsPath: false } and not (ChoiceConverter or DurationConverter or ByteSizeConverter));
}
