using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Schema;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>
/// One <c>Bind</c> call. The generic subclass is the only place that knows the type as a type argument, which the options system needs.
/// </summary>
internal abstract class OptionsBinding(TypeModel model, string section)
{
    public readonly TypeModel Model = model;

    public readonly string Section = section;

    public abstract void Register(IServiceCollection services);

    public abstract OptionsCallbacks ResolveCallbacks(IServiceProvider services);
}

internal sealed class OptionsBinding<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(TypeModel model,
    string section) : OptionsBinding(model, section)
    where T : class
{
    public override void Register(IServiceCollection services)
    {
        if (services.Any(service => service is { IsKeyedService: false, ImplementationInstance: OptionsCallbacks<T>.BindingMark })) return;
        services.AddSingleton<IConfigureOptions<T>>(new OptionsCallbacks<T>.BindingMark());
        services.AddTransient<IOptionsFactory<T>>(provider => new BoundOptionsFactory<T>(provider));
        services.AddSingleton<IOptionsMonitor<T>>(provider => new BoundOptionsMonitor<T>(provider));
        services.AddSingleton<IOptions<T>>(provider => new BoundOptions<T>(provider.GetRequiredService<ConfigMonitor>().Live));
    }

    public override OptionsCallbacks ResolveCallbacks(IServiceProvider services) => new OptionsCallbacks<T>(services);
}
