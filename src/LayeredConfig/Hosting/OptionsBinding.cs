using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Schema;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>One <c>Bind</c> call. The generic subclass is the only place that knows the type as a type argument, which the options system needs.</summary>
internal abstract class OptionsBinding(TypeModel model, string section)
{
    public TypeModel Model { get; } = model;

    public string Section { get; } = section;

    public abstract void Register(IServiceCollection services);

    /// <summary>Binds, with the app's <c>Configure</c> callbacks before or after as they were registered, then runs <c>PostConfigure</c>.</summary>
    public abstract object? Configure(IServiceProvider services, OptionsSlot slot, Evaluation evaluation);

    public abstract void Validate(IServiceProvider services, OptionsSlot slot, object instance, Evaluation evaluation);
}

internal sealed class OptionsBinding<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(TypeModel model, string section) : OptionsBinding(model, section)
    where T : class
{
    public override void Register(IServiceCollection services)
    {
        if (services.Any(service => service.ServiceType == typeof(OptionsCallbacks<T>))) return;
        services.AddSingleton<IConfigureOptions<T>>(new OptionsCallbacks<T>.BindingMark());
        services.AddScoped(provider => new OptionsCallbacks<T>(provider));
        services.AddTransient<IOptionsFactory<T>>(provider => new BoundOptionsFactory<T>(provider));
        services.AddSingleton<IOptionsMonitor<T>>(provider => new BoundOptionsMonitor<T>(provider));
        services.AddSingleton<IOptions<T>>(provider => new BoundOptions<T>(provider.GetRequiredService<ConfigMonitor>().Live));
    }

    public override object? Configure(IServiceProvider services, OptionsSlot slot, Evaluation evaluation) => services.GetRequiredService<OptionsCallbacks<T>>().Configure(slot, evaluation);

    public override void Validate(IServiceProvider services, OptionsSlot slot, object instance, Evaluation evaluation) =>
        services.GetRequiredService<OptionsCallbacks<T>>().Validate(slot, (T)instance, evaluation);
}
