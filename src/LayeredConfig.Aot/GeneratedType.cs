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
    public override TypeModel? Underlying => shape is IOptionalTypeShape optional ? new GeneratedType(optional.ElementType) : null;

    [UnconditionalSuppressMessage("Trimming", "IL2072",
        Justification = "If the interface was trimmed the type is bound by its members, and text for it is reported as an error.")]
    public override Converter? DeclaredConverter()
    {
        foreach (var attribute in shape.AttributeProvider.GetCustomAttributes(inherit: true))
        {
            if (CustomConverters.FromAttribute(Type, attribute) is { } converter) return converter;
        }

        return CustomConverters.IsParsable(Type)
            ? throw ShapeBuilder.Refuse(Type.Name, $"generated binding cannot find its TryParse; call AddParsable<{Type.Name}>()")
            : null;
    }

    public override CollectionModel? AsCollection() =>
        shape is IDictionaryTypeShape or IEnumerableTypeShape { Rank: 1, IsAsyncEnumerable: false }
            ? (CollectionModel?)shape.Accept(AccessVisitor.Instance)
            : null;

    public override ObjectModel AsObject()
    {
        var described = shape as IObjectTypeShape;
        var parameters = described?.Constructor?.Parameters ?? [];
        var properties = new List<PropertyModel>();
        var filled = 0;

        // Base members first, as reflection gives them.
        foreach (var property in (described?.Properties ?? []).Where(property => property is { IsField: false, HasGetter: true, IsGetterPublic: true })
            .OrderBy(property => Ancestors(property.MemberInfo?.DeclaringType)))
        {
            var parameter = parameters.FirstOrDefault(candidate => candidate.Name.Equals(property.Name, StringComparison.OrdinalIgnoreCase));
            var isArgument = parameter?.Kind == ParameterKind.MethodParameter;
            var accessor = (Accessor)property.Accept(AccessVisitor.Instance)!;
            object[] attributes = property.AttributeProvider.GetCustomAttributes(inherit: true);
            if (isArgument)
            {
                attributes = [.. attributes, .. parameter!.AttributeProvider.GetCustomAttributes(inherit: false)];
                filled++;
            }

            // Generated code can give an init-only property its value only while constructing.
            properties.Add(new PropertyModel(property.Name, new GeneratedType(property.PropertyType), accessor, attributes)
            {
                Argument = isArgument || (parameter is { IsPublic: true } && !accessor.CanSet) ? parameter!.Position : -1,
                NeedsArgument = isArgument && !parameter!.HasDefaultValue,
                IsRequired = !isArgument && parameter?.IsRequired == true,
                Info = () => property.MemberInfo as PropertyInfo,
            });
        }

        var canCreate = filled == parameters.Count(parameter => parameter.Kind == ParameterKind.MethodParameter);
        var create = canCreate ? (Func<object?[]?, object>?)described?.Constructor?.Accept(AccessVisitor.Instance) : null;
        return new ObjectModel(properties, shape.AttributeProvider.GetCustomAttributes(inherit: true), create,
            properties.Exists(property => property.Argument >= 0) ? parameters.Count : 0);
    }

    private static int Ancestors(Type? type) => type is null ? 0 : 1 + Ancestors(type.BaseType);
}
