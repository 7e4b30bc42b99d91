using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>Learns about a type by reflection.</summary>
[RequiresUnreferencedCode(Warning)]
[RequiresDynamicCode(Warning)]
internal sealed class ReflectedType(Type type) : TypeModel(type)
{
    public const string Warning = "Binds by reflection. In a trimmed or Native AOT program, call BindGenerated from the LayeredConfig.Aot package.";

    public override TypeModel? Underlying => Nullable.GetUnderlyingType(Type) is { } underlying ? new ReflectedType(underlying) : null;

    // The standard collections declare none, and reading their attributes is slow.
    public override Converter? DeclaredConverter() =>
        Type.IsArray || Type.Namespace == "System.Collections.Generic" ? null : CustomConverters.Declared(Type);

    public override CollectionModel? AsCollection()
    {
        if (!typeof(IEnumerable).IsAssignableFrom(Type) || (Type.IsArray && !Type.IsSZArray)) return null;
        if ((ArgumentsOf(typeof(IDictionary<,>)) ?? ArgumentsOf(typeof(IReadOnlyDictionary<,>))) is { } pair)
        {
            var access = (DictionaryAccess)CreateAccess(typeof(DictionaryAccess<,>), pair);
            return new CollectionModel(new ReflectedType(pair[1]), null, new ReflectedType(pair[0]), access);
        }

        if (ArgumentsOf(typeof(IEnumerable<>)) is not { } element) return null;
        return new CollectionModel(new ReflectedType(element[0]), (ListAccess)CreateAccess(typeof(ListAccess<>), element));
    }

    public override TypeModel ModelOf(Type other) => new ReflectedType(other);

    public override ObjectModel AsObject()
    {
        var properties = Properties();
        var constructor = ChooseConstructor(properties);
        var parameters = constructor?.GetParameters() ?? [];
        var models = properties.ConvertAll(property => Describe(property, constructor, parameters));
        return new ObjectModel(models, Type.GetCustomAttributes(inherit: true), FactoryFor(constructor, parameters), parameters.Length);
    }

    private static PropertyModel Describe(PropertyInfo property, ConstructorInfo? constructor, ParameterInfo[] parameters)
    {
        var parameter = Array.Find(parameters, candidate => Fills(candidate, property));
        var attributes = AttributesOf(property);
        if (parameter is not null) attributes = [.. attributes, .. parameter.GetCustomAttributes(inherit: false)];
        if (FSharpTypes.IsOption(property.PropertyType)) return DescribeOption(property, parameter, attributes);

        var hasRequiredKeyword = Array.Exists(attributes, attribute => attribute is RequiredMemberAttribute);
        return new PropertyModel(property.Name, new ReflectedType(property.PropertyType), new ReflectedAccessor(property), attributes)
        {
            Argument = parameter?.Position ?? -1,
            NeedsArgument = parameter is { HasDefaultValue: false },
            IsRequired = hasRequiredKeyword && constructor?.IsDefined(typeof(SetsRequiredMembersAttribute)) != true,
            Info = () => property,
        };
    }

    private static PropertyModel DescribeOption(PropertyInfo property, ParameterInfo? parameter, object[] attributes)
    {
        var held = property.PropertyType.GenericTypeArguments[0];
        var nullable = new ReflectedType(held.IsValueType ? typeof(Nullable<>).MakeGenericType(held) : held);
        var accessor = new OptionAccessor(property.PropertyType, new ReflectedAccessor(property));
        return new PropertyModel(property.Name, nullable, accessor, attributes) { Argument = parameter?.Position ?? -1, Info = () => null };
    }

    private static bool IsReadable(PropertyInfo property)
    {
        if (property.GetMethod is not { IsPublic: true } getter || getter.GetParameters().Length > 0) return false;
        var canBeBoxed = property.PropertyType is { IsByRefLike: false, IsPointer: false, IsByRef: false };
        return canBeBoxed;
    }

    // An override that has only a getter leaves the setter to its base.
    private static bool TakesPlaceOfBase(PropertyInfo property) =>
        property.CanWrite || property.GetMethod!.GetBaseDefinition() == property.GetMethod;

    private static object[] AttributesOf(PropertyInfo property) =>
        property.GetMethod!.IsVirtual ? Attribute.GetCustomAttributes(property, inherit: true) : property.GetCustomAttributes(inherit: false);

    private static bool Fills(ParameterInfo parameter, PropertyInfo property) =>
        string.Equals(parameter.Name, property.Name, StringComparison.OrdinalIgnoreCase)
            && parameter.ParameterType.IsAssignableFrom(property.PropertyType);

    private static object Construct(ConstructorInfo constructor, ParameterInfo[] parameters, object?[]? arguments)
    {
        var values = new object?[parameters.Length];
        for (var i = 0; i < values.Length; i++)
        {
            if (arguments is not null && arguments[i] != Shape.Unset) values[i] = AsArgument(parameters[i].ParameterType, arguments[i]);
            else if (parameters[i].HasDefaultValue) values[i] = DefaultOf(parameters[i]);
        }

        return constructor.Invoke(values);
    }

    private static object? AsArgument(Type type, object? value) => FSharpTypes.IsOption(type) ? FSharpTypes.Wrap(type, value) : value;

    // Metadata holds the default of a nullable enum as a plain number.
    private static object? DefaultOf(ParameterInfo parameter)
    {
        var underlying = Nullable.GetUnderlyingType(parameter.ParameterType);
        if (parameter.DefaultValue is null || underlying is not { IsEnum: true }) return parameter.DefaultValue;
        return Enum.ToObject(underlying, parameter.DefaultValue);
    }

    private object CreateAccess(Type definition, Type[] arguments)
    {
        var hasConstructor = !Type.IsAbstract && Type.GetConstructor(Type.EmptyTypes) is not null;
        Func<object>? create = hasConstructor ? () => Activator.CreateInstance(Type)! : null;
        return Activator.CreateInstance(definition.MakeGenericType(arguments), Type, create)!;
    }

    private Func<object?[]?, object>? FactoryFor(ConstructorInfo? constructor, ParameterInfo[] parameters)
    {
        if (parameters.Length > 0) return arguments => Construct(constructor!, parameters, arguments);
        if (constructor is null && !Type.IsValueType) return null;
        return _ => Activator.CreateInstance(Type)!;
    }

    private Type[]? ArgumentsOf(Type definition)
    {
        bool IsWanted(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == definition;
        var wanted = IsWanted(Type) ? Type : Array.Find(Type.GetInterfaces(), IsWanted);
        return wanted?.GenericTypeArguments;
    }

    // Base members first, each in the order declared. A member that hides or overrides another takes its place.
    private List<PropertyInfo> Properties()
    {
        var owners = new List<Type>();
        for (var owner = Type; owner is not null && owner != typeof(object); owner = owner.BaseType) owners.Insert(0, owner);
        if (Type.IsInterface) owners.InsertRange(0, Type.GetInterfaces());
        var properties = new List<PropertyInfo>();
        foreach (var owner in owners)
        {
            foreach (var property in owner.GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly))
            {
                if (!IsReadable(property)) continue;
                var earlier = properties.FindIndex(other => other.Name == property.Name);
                if (earlier < 0) properties.Add(property);
                else if (TakesPlaceOfBase(property)) properties[earlier] = property;
            }
        }

        return properties;
    }

    private ConstructorInfo? ChooseConstructor(List<PropertyInfo> properties)
    {
        if (Type.IsAbstract) return null;
        if (Type.GetConstructor(Type.EmptyTypes) is { } plain) return plain;
        if (Type.GetConstructors() is not [var only]) return null;
        var fillsProperties = Array.TrueForAll(only.GetParameters(), parameter => properties.Exists(property => Fills(parameter, property)));
        return fillsProperties ? only : null;
    }
}
