using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Checking;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>An options type that code other than the library configures.</summary>
internal abstract class OtherOptions
{
    /// <summary>Some callback's name was trimmed away, so <see cref="Names"/> may lack it.</summary>
    public bool LacksNames { get; protected set; }

    /// <summary>Every type that has a <c>Configure</c> callback, once each.</summary>
    public static List<Type> TypesIn(IServiceCollection services) =>
    [
        .. services.Select(service => service.ServiceType)
            .Where(type => type.IsConstructedGenericType && type.GetGenericTypeDefinition() == typeof(IConfigureOptions<>))
            .Select(type => type.GenericTypeArguments[0])
            .Distinct(),
    ];

    /// <summary>Null where a native program has no code for the type.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2071", Justification = "Registering the options has kept their constructor.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The argument is a class, so the code is shared. A failure is reported.")]
    public static OtherOptions? Of(Type type, IServiceProvider services)
    {
        try
        {
            return (OtherOptions)Activator.CreateInstance(typeof(OtherOptions<>).MakeGenericType(type), services)!;
        }
        catch (NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>The names that its callbacks, validators and change tokens are for.</summary>
    public abstract List<string> Names();

    /// <summary>A new object, which no cache keeps.</summary>
    public abstract object Make(string name);

    public abstract AppStep StepFor(string name);
}

internal sealed class OtherOptions<[DynamicallyAccessedMembers(OptionsType.Members)] T>(IServiceProvider services) : OtherOptions
    where T : class
{
    public override List<string> Names()
    {
        List<object> steps =
        [
            .. services.GetServices<IConfigureOptions<T>>(),
            .. services.GetServices<IValidateOptions<T>>(),
            .. services.GetServices<IOptionsChangeTokenSource<T>>(),
        ];
        var names = steps.Select(NameOf).OfType<string>().Distinct().ToList();
        return names.Count == 0 ? [Options.DefaultName] : names;
    }

    public override object Make(string name) => services.GetRequiredService<IOptionsFactory<T>>().Create(name);

    public override AppStep StepFor(string name) => new(NamedOptions.LabelOf(typeof(T), name), () => Make(name))
    {
        Type = typeof(T),
        OptionsName = name,
        IsStockBinding = services.GetServices<IOptionsChangeTokenSource<T>>().Any(source => NameOf(source) == name),
        RunUnvalidated = () => new OptionsFactory<T>(services.GetServices<IConfigureOptions<T>>(), services.GetServices<IPostConfigureOptions<T>>()).Create(name),
    };

    // Null for a step that serves every name, or that decides for itself.
    private string? NameOf(object step) => step switch
    {
        ConfigureNamedOptions<T> configure => configure.Name,
        ValidateOptions<T> validate => validate.Name,
        IOptionsChangeTokenSource<T> source => source.Name ?? Options.DefaultName,
        IConfigureOptions<T> and not IConfigureNamedOptions<T> => Options.DefaultName,
        _ => step.GetType().Name.StartsWith("ConfigureNamedOptions`", StringComparison.Ordinal) ? NameByReflection(step) : null,
    };

    // The callbacks that take services have no base type in common.
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A name that was trimmed away is reported.")]
    private string? NameByReflection(object step)
    {
        var property = step.GetType().GetProperty(nameof(ConfigureNamedOptions<>.Name));
        LacksNames |= property is null;
        return (string?)property?.GetValue(step);
    }
}
