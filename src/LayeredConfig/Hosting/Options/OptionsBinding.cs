using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>One <c>Bind</c> call. The generic subclass is the only place that has the type as a type argument, which the options services need.</summary>
internal abstract record OptionsBinding(TypeModel Model, string Section) : TypeBinding(Model, Section)
{
    /// <summary>What the options services ask the trimmer to keep of a type.</summary>
    public const DynamicallyAccessedMemberTypes Members = DynamicallyAccessedMemberTypes.PublicParameterlessConstructor;

    /// <summary>The service that stock binding registers for the type, as the library does.</summary>
    public abstract Type ChangeTokenSourceType { get; }

    /// <param name="services">The host's services.</param>
    /// <param name="bindsFirst">Binding goes before every <c>Configure</c> callback, and not after those registered so far.</param>
    public abstract void Register(IServiceCollection services, bool bindsFirst);

    public abstract void RegisterWritable(IServiceCollection services);

    public abstract OptionsCallbacks ResolveCallbacks(IServiceProvider services);
}

internal sealed record OptionsBinding<[DynamicallyAccessedMembers(OptionsBinding.Members)] T>(TypeModel Model, string Section)
    : OptionsBinding(Model, Section)
    where T : class
{
    public override Type ChangeTokenSourceType => typeof(IOptionsChangeTokenSource<T>);

    public override void Register(IServiceCollection services, bool bindsFirst)
    {
        if (services.Any(service => service.ServiceType == typeof(BoundOptionsMonitor<T>))) return;
        var bindingStep = ServiceDescriptor.Singleton<IConfigureOptions<T>>(provider => new BindingStep<T>(FollowerIn(provider)));
        services.Insert(bindsFirst ? 0 : services.Count, bindingStep);
        services.AddSingleton<IOptionsChangeTokenSource<T>>(provider => new BoundChangeTokenSource<T>(FollowerIn(provider)));
        services.AddSingleton(provider => new BoundOptionsMonitor<T>(FollowerIn(provider), provider));

        // What the app has registered for this very type, such as a test's fixed options, stays.
        services.TryAddTransient<IOptionsFactory<T>>(provider => new BoundOptionsFactory<T>(FollowerIn(provider), provider));
        services.TryAddSingleton<IOptionsMonitor<T>>(provider => provider.GetRequiredService<BoundOptionsMonitor<T>>());
        services.TryAddSingleton<IOptions<T>>(provider => new BoundOptions<T>(FollowerIn(provider), provider));
    }

    public override void RegisterWritable(IServiceCollection services) =>
        services.TryAddSingleton<IWritableOptions<T>>(provider => new WritableOptions<T>(FollowerIn(provider), name: null));

    public override OptionsCallbacks ResolveCallbacks(IServiceProvider services) => new OptionsCallbacks<T>(services);

    private static CurrentSnapshot FollowerIn(IServiceProvider provider) => provider.GetRequiredService<CurrentSnapshot>();
}
