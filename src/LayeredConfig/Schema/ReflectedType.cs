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
        Func<object>? create = !Type.IsAbstract && Type.GetConstructor(Type.EmptyTypes) is not null ? () => Activator.CreateInstance(Type)! : null;
        if ((ArgumentsOf(typeof(IDictionary<,>)) ?? ArgumentsOf(typeof(IReadOnlyDictionary<,>))) is { } pair)
        {
            var access = (DictionaryAccess)Activator.CreateInstance(typeof(DictionaryAccess<,>).MakeGenericType(pair), Type, create)!;
            return new CollectionModel(new ReflectedType(pair[1]), null, new ReflectedType(pair[0]), access);
        }

        return ArgumentsOf(typeof(IEnumerable<>)) is { } element
            ? new CollectionModel(new ReflectedType(element[0]),
                (ListAccess)Activator.CreateInstance(typeof(ListAccess<>).MakeGenericType(element), Type, create)!)
            : null;
    }

    public override ObjectModel AsObject()
    {
        var properties = Properties();
        var constructor = ChooseConstructor(properties);
        var parameters = constructor?.GetParameters() ?? [];
        var models = new List<PropertyModel>();
        foreach (var property in properties)
        {
            var parameter = Array.Find(parameters, candidate => Fills(candidate, property));
            var attributes = AttributesOf(property);
            if (parameter is not null) attributes = [.. attributes, .. parameter.GetCustomAttributes(inherit: false)];
            models.Add(new PropertyModel(property.Name, new ReflectedType(property.PropertyType), new ReflectedAccessor(property), attributes)
            {
                Argument = parameter?.Position ?? -1,
                NeedsArgument = parameter is { HasDefaultValue: false },
                IsRequired = Array.Exists(attributes, attribute => attribute is RequiredMemberAttribute)
                    && constructor?.IsDefined(typeof(SetsRequiredMembersAttribute)) != true,
                Info = () => property,
            });
        }

        Func<object?[]?, object>? create = parameters.Length > 0 ? arguments => Construct(constructor!, parameters, arguments)
            : constructor is not null || Type.IsValueType ? _ => Activator.CreateInstance(Type)!
            : null;
        return new ObjectModel(models, Type.GetCustomAttributes(inherit: true), create, parameters.Length);
    }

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
            if (arguments is not null && arguments[i] != Shape.Unset) values[i] = arguments[i];
            else if (parameters[i].HasDefaultValue) values[i] = DefaultOf(parameters[i]);
        }

        return constructor.Invoke(values);
    }

    // Metadata holds the default of a nullable enum as a plain number.
    private static object? DefaultOf(ParameterInfo parameter) =>
        parameter.DefaultValue is { } value && Nullable.GetUnderlyingType(parameter.ParameterType) is { IsEnum: true } type
            ? Enum.ToObject(type, value)
            : parameter.DefaultValue;

    private Type[]? ArgumentsOf(Type definition)
    {
        if (Type.IsGenericType && Type.GetGenericTypeDefinition() == definition) return Type.GenericTypeArguments;
        return Array.Find(Type.GetInterfaces(), face => face.IsGenericType && face.GetGenericTypeDefinition() == definition)?.GenericTypeArguments;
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
                if (property.GetMethod is not { IsPublic: true } getter || getter.GetParameters().Length > 0
                    || property.PropertyType is { IsByRefLike: true } or { IsPointer: true } or { IsByRef: true }) continue;
                var earlier = properties.FindIndex(other => other.Name == property.Name);
                if (earlier < 0) properties.Add(property);
                else if (property.CanWrite || getter.GetBaseDefinition() == getter) properties[earlier] = property;
            }
        }

        return properties;
    }

    private ConstructorInfo? ChooseConstructor(List<PropertyInfo> properties)
    {
        if (Type.IsAbstract) return null;
        if (Type.GetConstructor(Type.EmptyTypes) is { } plain) return plain;
        return Type.GetConstructors() is [var only]
            && Array.TrueForAll(only.GetParameters(), parameter => properties.Exists(property => Fills(parameter, property)))
            ? only
            : null;
    }
}
