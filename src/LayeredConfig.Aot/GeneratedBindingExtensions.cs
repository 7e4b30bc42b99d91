using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Aot;
using LayeredConfig.Values;
using PolyType;

namespace LayeredConfig;

/// <summary>Binding with no reflection over the options types, for trimmed and Native AOT programs.</summary>
public static class GeneratedBindingExtensions
{
    // What the options framework asks trimming to keep of an options type.
    private const DynamicallyAccessedMemberTypes Constructor = DynamicallyAccessedMemberTypes.PublicParameterlessConstructor;

    /// <summary>
    /// As <c>Bind</c>, for a partial type marked <see cref="GenerateShapeAttribute"/>. The types inside it need no mark.
    /// </summary>
    public static LayeredConfigBuilder BindGenerated<[DynamicallyAccessedMembers(Constructor)] T>(
        this LayeredConfigBuilder builder, string? section = null)
        where T : class, IShapeable<T> => builder.BindShape(T.GetTypeShape(), section);

    /// <summary>
    /// The same for a type that cannot be marked, whose shape comes from a class marked
    /// <see cref="GenerateShapeForAttribute{T}"/>.
    /// </summary>
    /// <param name="builder">The builder.</param>
    /// <param name="shape">The generated shape.</param>
    /// <param name="section">Null for the root.</param>
    public static LayeredConfigBuilder BindShape<[DynamicallyAccessedMembers(Constructor)] T>(
        this LayeredConfigBuilder builder, ITypeShape<T> shape, string? section = null)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(shape);
        return builder.Bind<T>(new GeneratedType(shape), section, name: null);
    }

    /// <summary>As <c>Bind</c> with a name, for a partial type marked <see cref="GenerateShapeAttribute"/>.</summary>
    public static LayeredConfigBuilder BindGenerated<[DynamicallyAccessedMembers(Constructor)] T>(
        this LayeredConfigBuilder builder, string? section, string name)
        where T : class, IShapeable<T> => builder.BindShape(T.GetTypeShape(), section, name);

    /// <summary>As <c>Bind</c> with a name, for a type that cannot be marked.</summary>
    public static LayeredConfigBuilder BindShape<[DynamicallyAccessedMembers(Constructor)] T>(
        this LayeredConfigBuilder builder, ITypeShape<T> shape, string? section, string name)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(shape);
        ArgumentNullException.ThrowIfNull(name);
        return builder.Bind<T>(new GeneratedType(shape), section, name);
    }

    /// <summary>As <c>BindEach</c>, for a partial type marked <see cref="GenerateShapeAttribute"/>.</summary>
    public static LayeredConfigBuilder BindEachGenerated<[DynamicallyAccessedMembers(Constructor)] T>(
        this LayeredConfigBuilder builder, string section)
        where T : class, IShapeable<T> => builder.BindEachShape(T.GetTypeShape(), section);

    /// <summary>As <c>BindEach</c>, for a type that cannot be marked.</summary>
    public static LayeredConfigBuilder BindEachShape<[DynamicallyAccessedMembers(Constructor)] T>(
        this LayeredConfigBuilder builder, ITypeShape<T> shape, string section)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(shape);
        return builder.BindEach<T>(new GeneratedType(shape), section);
    }

    /// <summary>
    /// Reads <typeparamref name="T"/> with its own <c>TryParse</c>, which trimming would remove if nothing named it.
    /// </summary>
    public static LayeredConfigBuilder AddParsable<T>(this LayeredConfigBuilder builder)
        where T : IParsable<T>
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.AddConverter(typeof(T), CustomConverters.FromParsable<T>());
    }
}
