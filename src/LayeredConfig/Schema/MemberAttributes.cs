using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Schema;

/// <summary>Gives each attribute its meaning, and refuses one that does not fit its member.</summary>
internal static class MemberAttributes
{
    /// <summary>False if the member is not a setting.</summary>
    public static bool Read(Member member, object[] attributes)
    {
        var isSetting = true;
        foreach (var attribute in attributes)
        {
            switch (attribute)
            {
                case OptionAttribute { Ignore: true }: isSetting = false; break;
                case OptionAttribute option: member.Option = option; break;
                case ConfigurationKeyNameAttribute key when !string.IsNullOrWhiteSpace(key.Name):
                    member.Rename(key.Name, Array.Exists(key.Name.ToCharArray(), char.IsUpper) ? Spelling.Kebab(key.Name) : key.Name);
                    break;
                case ValidationAttribute rule: member.Rules = [.. member.Rules, rule]; break;
                case DescriptionAttribute description: member.Description = description.Description; break;
                case ObsoleteAttribute obsolete: member.Obsolete = obsolete.Message ?? ""; break;
                case PositionalAttribute positional: member.Positional = positional; break;
                case SecretAttribute secret: member.DeclaredSecret = secret.IsSecret; break;
                case ListMergeAttribute merge: member.ListMerge = merge; break;
                case EnvironmentVariableAttribute variable: member.Variable = variable.Name; break;
                case RenamedFromAttribute renamed: member.OldNames = [.. member.OldNames, Spelling.Relax(renamed.Name)]; break;
                case var _ when attribute.GetType().Name == "ConfigurationIgnoreAttribute": isSetting = false; break; // New in Microsoft.Extensions 11.
            }
        }

        return isSetting;
    }

    /// <summary>The rules that a <see cref="MetadataTypeAttribute"/> on the owner gives a property, through a member of the same name.</summary>
    public static IEnumerable<object> FromMetadataType(object[] ownerAttributes, string name)
    {
        foreach (var attribute in ownerAttributes)
        {
            if (attribute is MetadataTypeAttribute metadata)
                return metadata.MetadataClassType.GetMember(name).SelectMany(twin => twin.GetCustomAttributes(typeof(ValidationAttribute), inherit: true));
        }

        return [];
    }

    /// <summary>A <see cref="TypeConverterAttribute"/> on the member itself.</summary>
    public static Converter? ConverterOf(PropertyModel property)
    {
        foreach (var attribute in property.Attributes)
        {
            if (CustomConverters.FromAttribute(property.Type.Underlying?.Type ?? property.Type.Type, attribute) is { } converter) return converter;
        }

        return null;
    }

    public static void ApplyToShape(Member member, object[] attributes, string where)
    {
        foreach (var attribute in attributes)
        {
            if (attribute.GetType().Assembly == typeof(Member).Assembly && Misfit(member, attribute) is { } why)
                throw ShapeBuilder.Refuse(where, why);
        }
    }

    public static void ReadType(Shape shape, object[] attributes)
    {
        foreach (var attribute in attributes)
        {
            if (attribute is ValidationAttribute rule) shape.Rules = [.. shape.Rules, rule];
            else if (attribute is DescriptionAttribute description) shape.Description = description.Description;
            else if (attribute is ExactlyOneOfAttribute group) shape.Alternatives = [.. shape.Alternatives, MembersOf(shape, group)];
        }
    }

    public static Member? Named(Shape shape, string? name) => Array.Find(shape.Members, member => member.ClrName == name) ?? shape.Find(name);

    private static Member[] MembersOf(Shape shape, ExactlyOneOfAttribute group) =>
        [.. group.Members.Select(name => Named(shape, name)
            ?? throw ShapeBuilder.Refuse(shape.Type.Name, $"[ExactlyOneOf] names '{name}', which is not one of its settings"))];

    private static string? Misfit(Member member, object attribute)
    {
        var shape = member.Shape;
        return attribute switch
        {
            NumberFormatAttribute format => Narrow(member, converter => converter.WithForm(format.Form))
                ? null
                : $"[NumberFormat({format.Form})] does not fit {shape.Type}",
            DefaultUnitAttribute unit => Narrow(member, converter => converter.WithUnit(unit.Unit))
                ? null
                : $"'{unit.Unit}' is not a unit of {shape.Type}",
            ListMergeAttribute when shape.Kind != ShapeKind.List => "[ListMerge] needs a list",
            ListMergeAttribute { Mode: ListMergeMode.ByKey } merge when !HasKey(shape.Element,
                merge.Key) => "[ListMerge] by key needs Key to name a plain member of the element",
            OptionAttribute { Multiple: true } when shape.Kind != ShapeKind.List => "[Option(Multiple = true)] needs a list",
            OptionAttribute option when option.Aliases.FirstOrDefault(alias => !IsFlag(alias)) is { } alias => $"the alias '{alias}' is neither --word nor -x",
            PositionalAttribute when (shape.Kind == ShapeKind.List ? shape.Element : shape)
                .Converter is null => "[Positional] needs a value or a list of values",
            _ => null,
        };
    }

    // An element type that is still being built, because it contains itself, has no members yet.
    private static bool HasKey(Shape element, string? key) =>
        key is not null && element.Kind == ShapeKind.Object && (element.Members.Length == 0 || Named(element, key)?.Shape.Converter is not null);

    private static bool IsFlag(string alias) => alias is ['-', not '-'] or ['-', '-', not '-', ..] && !alias.AsSpan().ContainsAny('=', ' ');

    private static bool Narrow(Member member, Func<Converter, Converter?> change)
    {
        if (member.Shape.WithConverter(change) is not { } narrowed) return false;
        member.Shape = narrowed;
        return true;
    }
}
