using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>One <c>Bind</c> call. The generic subclass is the only place that has the type as a type argument, which the options services need.</summary>
internal abstract record OptionsBinding(TypeModel Model, string Section) : TypeBinding(Model, Section)
{
    /// <summary>The service that stock binding registers for the type, as the library does.</summary>
    public abstract Type ChangeTokenSourceType { get; }

    /// <param name="services">The host's services.</param>
    /// <param name="plan">The plan that this is part of.</param>
    /// <param name="bindsFirst">Binding goes before every <c>Configure</c> callback, and not after those registered so far.</param>
    public abstract void Register(IServiceCollection services, LoadPlan plan, bool bindsFirst);

    public abstract OptionsPipeline PipelineIn(IServiceProvider services);
}

internal sealed record OptionsBinding<[DynamicallyAccessedMembers(OptionsType.Members)] T>(TypeModel Model, string Section)
    : OptionsBinding(Model, Section)
    where T : class
{
    public override Type ChangeTokenSourceType => typeof(IOptionsChangeTokenSource<T>);

    public override void Register(IServiceCollection services, LoadPlan plan, bool bindsFirst)
    {
        if (plan.Schema.CanSave) services.TryAddSingleton<IWritableOptions<T>>(provider => new WritableOptions<T>(ContainerOf(provider).Coordinator, name: null));
        if (services.Any(service => service.ServiceType == typeof(BindingStep<T>))) return;
        services.AddSingleton(provider => new BindingStep<T>(ContainerOf(provider)));
        services.Insert(bindsFirst ? 0 : services.Count, ServiceDescriptor.Singleton<IConfigureOptions<T>>(StepIn));
        services.Insert(0, ServiceDescriptor.Singleton<IPostConfigureOptions<T>>(StepIn));
        services.Insert(0, ServiceDescriptor.Singleton<IValidateOptions<T>>(StepIn));
        services.AddSingleton<IOptionsChangeTokenSource<T>>(provider => new BoundChangeTokenSource<T>(ContainerOf(provider).Coordinator, typeof(T)));

        // What the app has registered for this very type, such as a test's fixed options, stays.
        if (ConstructingFactory<T>.IsNeededFor(ShapeIn(plan))) services.TryAddTransient<IOptionsFactory<T>>(NewConstructingFactory);
        services.TryAddSingleton<IOptionsMonitorCache<T>>(_ => new VersionedCache<T>());
        services.TryAddSingleton<IOptionsMonitor<T>>(provider => new BoundOptionsMonitor<T>(ContainerOf(provider), provider));
        services.TryAddScoped<IOptionsSnapshot<T>>(scope => new ScopeOptions<T>(new LastGoodOptions<T>(ContainerOf(scope), scope)));
        services.TryAddSingleton(provider => AsyncValidation.StockOptionsIfNeeded<T>(ContainerOf(provider).Services) ?? new BoundOptions<T>(ContainerOf(provider)));
    }

    public override OptionsPipeline PipelineIn(IServiceProvider services) => new OptionsPipeline<T>(services);

    private static ContainerOptions ContainerOf(IServiceProvider provider) => provider.GetRequiredService<ContainerOptions>();

    private static BindingStep<T> StepIn(IServiceProvider provider) => provider.GetRequiredService<BindingStep<T>>();

    private static ConstructingFactory<T> NewConstructingFactory(IServiceProvider provider) =>
        new([.. provider.GetServices<IConfigureOptions<T>>()], provider.GetServices<IPostConfigureOptions<T>>(), provider.GetServices<IValidateOptions<T>>());

    private static Shape ShapeIn(LoadPlan plan) => Array.Find(plan.Options, options => options.Type == typeof(T))?.BoundSection.Shape
        ?? plan.Families.Find(family => family.Binding.Model.Type == typeof(T))!.Parent.Shape.Element;
}
