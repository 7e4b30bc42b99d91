using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json.Serialization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Schema;

/// <summary>Gives each attribute its meaning, and refuses one that does not fit its member.</summary>
internal static class MemberAttributes
{
    /// <summary>The member for a property, with all that its attributes say. It has no shape yet.</summary>
    public static Member Read(PropertyModel property, Shape owner, object[] ownerAttributes)
    {
        var attributes = property.Attributes;
        var member = new Member(property.Name, owner)
        {
            Property = property,
            Accessor = property.Accessor,
            Argument = property.Argument,
            Option = Last<OptionAttribute>(attributes),
            Positional = Last<PositionalAttribute>(attributes),
            Command = Last<CommandAttribute>(attributes),
            ListMerge = Last<ListMergeAttribute>(attributes),
            Variable = Last<EnvironmentVariableAttribute>(attributes)?.Name,
            RequiresRestart = Last<RequiresRestartAttribute>(attributes) is not null,
            Obsolete = Last<ObsoleteAttribute>(attributes) is { } obsolete ? obsolete.Message ?? "" : null,
            DeclaredDescription = Last<DescriptionAttribute>(attributes)?.Description,
            DeclaredSecret = MarkedSecrets.DeclaredBy(attributes),
            IsSaved = attributes.Length == 0 || !IsKeptFromSerializers(attributes),
        };
        foreach (var attribute in attributes)
        {
            if (attribute is ValidationAttribute rule) member.Rules = [.. member.Rules, rule];
            if (attribute is RenamedFromAttribute renamed) member.OldNames = [.. member.OldNames, Spelling.Relax(renamed.Name)];
        }

        if (Last<MetadataTypeAttribute>(ownerAttributes) is { } metadata) member.Rules = [.. member.Rules, .. RulesFrom(metadata, property.Name)];
        var key = Last<ConfigurationKeyNameAttribute>(attributes)?.Name;
        if (!string.IsNullOrWhiteSpace(key)) member.Rename(key, key.Any(char.IsUpper) ? Spelling.Kebab(key) : key);
        return member;
    }

    /// <summary><c>[ConfigurationIgnore]</c> is known by its name, because it is new in Microsoft.Extensions 11.</summary>
    public static bool IsIgnored(PropertyModel property) => Array.Exists(
        property.Attributes,
        attribute => attribute is OptionAttribute { Ignore: true } || attribute.GetType().Name == "ConfigurationIgnoreAttribute");

    /// <summary>The attributes are known by name, so that no serializer's assembly is loaded for a program that has none.</summary>
    public static bool IsKeptFromSerializers(object[] attributes) => Array.Exists(attributes, attribute => attribute.GetType().FullName switch
    {
        "System.Text.Json.Serialization.JsonIgnoreAttribute" => IgnoresInWriting(attribute),
        "Newtonsoft.Json.JsonIgnoreAttribute" or "System.Xml.Serialization.XmlIgnoreAttribute" or "System.Runtime.Serialization.IgnoreDataMemberAttribute" => true,
        _ => false,
    });

    /// <summary>A <see cref="TypeConverterAttribute"/> on the member itself.</summary>
    public static Converter? ConverterOf(PropertyModel property) =>
        Last<TypeConverterAttribute>(property.Attributes) is { } attribute ? CustomConverters.FromAttribute(property.Type.Underlying?.Type ?? property.Type.Type, attribute) : null;

    /// <summary>Narrows the member's converter as its attributes say, and refuses an attribute that does not fit its shape.</summary>
    public static void ApplyToShape(Member member, string where)
    {
        foreach (var attribute in member.Property!.Attributes)
        {
            var misfit = attribute switch
            {
                NumberFormatAttribute format => ApplyFormat(member, format),
                DefaultUnitAttribute unit => ApplyUnit(member, unit),
                ListMergeAttribute merge => CheckListMerge(member.Shape, merge),
                CommandAttribute => CheckCommand(member),
                OptionAttribute option when member.Command is null => CheckOption(member.Shape, option),
                PositionalAttribute { TakesRest: true } when !member.Shape.IsPlainList => "[Positional(TakesRest = true)] needs a list",
                PositionalAttribute => CheckPositional(member.Shape),
                _ => null,
            };
            if (misfit is not null) throw ShapeBuilder.Refuse(where, misfit);
        }

        if (member.Command is null && (member.Shape.Element ?? member.Shape).HasCommands)
            throw ShapeBuilder.Refuse(where, "its type has [Command] members, so it must be a command too");
    }

    public static void ReadType(Shape shape, object[] attributes)
    {
        foreach (var attribute in attributes)
        {
            if (attribute is ValidationAttribute rule) shape.Rules = [.. shape.Rules, rule];
            else if (attribute is DescriptionAttribute description) shape.DeclaredDescription = description.Description;
            else if (attribute is RequiresRestartAttribute) shape.RequiresRestart = true;
            else if (attribute is ExactlyOneOfAttribute group) shape.Alternatives = [.. shape.Alternatives, MembersOf(shape, group)];
        }
    }

    private static bool IgnoresInWriting(object attribute) => attribute is JsonIgnoreAttribute { Condition: JsonIgnoreCondition.Always or JsonIgnoreCondition.WhenWriting };

    private static T? Last<T>(object[] attributes)
        where T : Attribute => attributes.Length == 0 ? null : (T?)Array.FindLast(attributes, attribute => attribute is T);

    // [MetadataType] names a class whose members carry the rules for the properties of the same name.
    private static IEnumerable<ValidationAttribute> RulesFrom(MetadataTypeAttribute metadata, string name) =>
        metadata.MetadataClassType.GetMember(name).SelectMany(namesake => namesake.GetCustomAttributes<ValidationAttribute>(inherit: true));

    private static Member[] MembersOf(Shape shape, ExactlyOneOfAttribute group)
    {
        Member Find(string name) => shape.FindByCodeName(name)
            ?? throw ShapeBuilder.Refuse(shape.Type.Name, $"[ExactlyOneOf] names '{name}', which is not one of its settings");
        return [.. group.Members.Select(Find)];
    }

    // This and the methods below give the reason why an attribute does not fit, or null.
    private static string? ApplyFormat(Member member, NumberFormatAttribute format) =>
        Narrow(member, converter => converter.WithForm(format.Form)) ? null : $"[NumberFormat({format.Form})] does not fit {member.Shape.Type}";

    private static string? ApplyUnit(Member member, DefaultUnitAttribute unit) =>
        Narrow(member, converter => converter.WithUnit(unit.Unit)) ? null : $"'{unit.Unit}' is not a unit of {member.Shape.Type}";

    private static string? CheckListMerge(Shape shape, ListMergeAttribute merge)
    {
        if (shape.Kind == ShapeKind.Dictionary && merge.Mode == ListMergeMode.Replace) return null;
        if (shape.Kind != ShapeKind.List) return "[ListMerge] needs a list, or with Replace a dictionary";
        if (merge.Mode != ListMergeMode.ByKey || HasPlainMember(shape.Element, merge.Key)) return null;
        return "[ListMerge] by key needs Key to name a plain member of the element";
    }

    private static string? CheckOption(Shape shape, OptionAttribute option)
    {
        if (option.Multiple && shape.Kind != ShapeKind.List) return "[Option(Multiple = true)] needs a list";
        var isListOfValues = shape is { Kind: ShapeKind.List, Element.Converter: not null };
        if (!option.Split && !isListOfValues) return "[Option(Split = false)] needs a list of values";
        if (option.Count && shape.Converter?.Kind != ValueKind.Integer) return "[Option(Count = true)] needs an integer";
        var badAlias = option.Aliases.FirstOrDefault(alias => !IsFlag(alias));
        return badAlias is null ? null : $"the alias '{badAlias}' is neither --word nor -x";
    }

    private static string? CheckCommand(Member member)
    {
        if (member.Shape is not { IsSection: true, Subtypes: null, Type.IsValueType: false }) return "[Command] needs a class or a record with the command's options";
        if (member.Accessor.TryGet(member.Owner.Prototype) is not null) return "a command is null until it is chosen, so give its defaults in its own type";
        var badAlias = member.Option?.Aliases.FirstOrDefault(alias => alias is "" or ['-', ..] || alias.AsSpan().ContainsAny('=', ' '));
        return badAlias is null ? null : $"the alias '{badAlias}' is not one word with no dashes before it";
    }

    private static string? CheckPositional(Shape shape)
    {
        var value = shape.Kind == ShapeKind.List ? shape.Element : shape;
        return value.Converter is null ? "[Positional] needs a value or a list of values" : null;
    }

    private static bool HasPlainMember(Shape element, string? name)
    {
        if (name is null || element.Kind != ShapeKind.Object) return false;

        // An element type that is still being built, because it contains itself, has no members yet.
        return element.Members.Length == 0 || element.FindByCodeName(name)?.Shape.Converter is not null;
    }

    public static bool IsFlag(string alias)
    {
        if (alias.AsSpan().ContainsAny('=', ' ')) return false;
        var name = alias.TrimStart('-');
        var dashes = alias.Length - name.Length;
        return dashes == 1 ? name.Length == 1 : dashes == 2 && name.Length > 0;
    }

    private static bool Narrow(Member member, Func<Converter, Converter?> change)
    {
        if (member.Shape.WithConverter(change) is not { } narrowed) return false;
        member.Shape = narrowed;
        return true;
    }
}
