using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using LayeredConfig.Schema;
using LayeredConfig.Values;
using PolyType;
using PolyType.Abstractions;

namespace LayeredConfig.Aot;

/// <summary>Learns about a type from the shape that PolyType's generator wrote for it.</summary>
internal sealed class GeneratedType(ITypeShape shape) : TypeModel(shape.Type)
{
    public override TypeModel? Underlying =>
        shape is IOptionalTypeShape optional ? new GeneratedType(optional.ElementType) : null;

    [UnconditionalSuppressMessage("Trimming", "IL2072",
        Justification = "If the interface was trimmed the type is bound by its members, and text for it is reported as an error.")]
    public override Converter? DeclaredConverter()
    {
        foreach (var attribute in shape.AttributeProvider.GetCustomAttributes(inherit: true))
        {
            if (CustomConverters.FromAttribute(Type, attribute) is { } converter) return converter;
        }

        if (!CustomConverters.IsParsable(Type)) return null;
        throw ShapeBuilder.Refuse(Type.Name, $"generated binding cannot find its TryParse; call AddParsable<{Type.Name}>()");
    }

    public override CollectionModel? AsCollection()
    {
        var isList = shape is IEnumerableTypeShape { Rank: 1, IsAsyncEnumerable: false };
        var isDictionary = shape is IDictionaryTypeShape;
        if (!isList && !isDictionary) return null;
        return (CollectionModel?)shape.Accept(AccessVisitor.Instance);
    }

    public override TypeModel? ModelOf(Type other) => shape.Provider.GetTypeShape(other) is { } found ? new GeneratedType(found) : null;

    public override ObjectModel AsObject()
    {
        var objectShape = shape as IObjectTypeShape;
        var constructor = objectShape?.Constructor;

        // PolyType lists the constructor's own parameters, and also the properties that an object initializer can set.
        var parameters = constructor?.Parameters ?? [];
        var readable = ReadableProperties(objectShape);
        var properties = readable.ConvertAll(property => Describe(property, ParameterFor(property, parameters)));

        var matchedArguments = readable.Count(property => IsConstructorArgument(ParameterFor(property, parameters)));
        var everyArgumentHasProperty = matchedArguments == parameters.Count(IsConstructorArgument);
        var create = everyArgumentHasProperty ? (Func<object?[]?, object>?)constructor?.Accept(AccessVisitor.Instance) : null;

        var takesArguments = properties.Exists(property => property.Argument >= 0);
        var attributes = shape.AttributeProvider.GetCustomAttributes(inherit: true);
        return new ObjectModel(properties, attributes, create, takesArguments ? parameters.Count : 0);
    }

    // Base members first, as reflection gives them.
    private static List<IPropertyShape> ReadableProperties(IObjectTypeShape? objectShape)
    {
        if (objectShape is null) return [];
        return objectShape.Properties
            .Where(property => property is { IsField: false, HasGetter: true, IsGetterPublic: true })
            .OrderBy(property => InheritanceDepth(property.MemberInfo?.DeclaringType))
            .ToList();
    }

    private static PropertyModel Describe(IPropertyShape property, IParameterShape? parameter)
    {
        var accessor = (Accessor)property.Accept(AccessVisitor.Instance)!;
        var isArgument = IsConstructorArgument(parameter);

        // Generated code can give an init-only property its value only while constructing.
        var isInitOnly = parameter is { IsPublic: true } && !accessor.CanSet;
        var isSetWhileConstructing = isArgument || isInitOnly;

        // On a positional record, attributes land on the parameter.
        object[] attributes = property.AttributeProvider.GetCustomAttributes(inherit: true);
        if (isArgument) attributes = [.. attributes, .. parameter!.AttributeProvider.GetCustomAttributes(inherit: false)];

        return new PropertyModel(property.Name, new GeneratedType(property.PropertyType), accessor, attributes)
        {
            Argument = isSetWhileConstructing ? parameter!.Position : -1,
            NeedsArgument = isArgument && !parameter!.HasDefaultValue,
            IsRequired = !isArgument && parameter is { IsRequired: true },
            Info = () => property.MemberInfo as PropertyInfo,
        };
    }

    private static IParameterShape? ParameterFor(IPropertyShape property, IReadOnlyList<IParameterShape> parameters) =>
        parameters.FirstOrDefault(parameter => parameter.Name.Equals(property.Name, StringComparison.OrdinalIgnoreCase));

    private static bool IsConstructorArgument(IParameterShape? parameter) => parameter is { Kind: ParameterKind.MethodParameter };

    private static int InheritanceDepth(Type? type) => type is null ? 0 : 1 + InheritanceDepth(type.BaseType);
}
