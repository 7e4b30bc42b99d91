using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Hosting;
using LayeredConfig.Schema;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig;

/// <summary>Adds LayeredConfig to a host or to a configuration. A second call on the same builder adds to the first.</summary>
public static class LayeredConfigExtensions
{
    /// <summary>
    /// Takes over the host's files, variables and arguments, and registers each bound type's options, <see cref="EffectiveConfig"/> and
    /// <see cref="ConfigMonitor"/>.
    /// A refused configuration stops the host as it starts, with a <see cref="ConfigException"/>.
    /// </summary>
    /// <param name="builder">The host's builder.</param>
    /// <param name="args">The command line; null for the one that the host was given.</param>
    /// <param name="configure">Names the sources and the types.</param>
    public static IHostApplicationBuilder AddLayeredConfig(this IHostApplicationBuilder builder,
        string[]? args = null, Action<LayeredConfigBuilder>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        OptionsRegistration.Add(builder.Services, LiveConfig.Install(builder.Configuration, builder.Environment, args, configure));
        return builder;
    }

    /// <inheritdoc cref="AddLayeredConfig(IHostApplicationBuilder, string[], Action{LayeredConfigBuilder})"/>
    public static IHostBuilder AddLayeredConfig(this IHostBuilder builder, string[]? args = null, Action<LayeredConfigBuilder>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        LiveConfig? live = null;
        return builder
            .ConfigureAppConfiguration((context, configuration) => live = LiveConfig.Install(configuration,
                context.HostingEnvironment, args, configure))
            .ConfigureServices((_, services) => OptionsRegistration.Add(services, live!));
    }

    /// <summary>
    /// Adds the merged layers as a provider, taking over the stock file, variable and argument sources before it.
    /// Building the configuration binds and validates, and throws a <see cref="ConfigException"/> if that fails.
    /// </summary>
    /// <param name="builder">The configuration's builder.</param>
    /// <param name="args">The command line; null for the one given to <c>AddCommandLine</c>, if any.</param>
    /// <param name="configure">Names the sources and the types.</param>
    public static IConfigurationBuilder AddLayeredConfig(this IConfigurationBuilder builder,
        string[]? args = null, Action<LayeredConfigBuilder>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        LiveConfig.Install(builder, null, args, configure);
        return builder;
    }

    /// <summary>The one-line form: the default layers, bound to <typeparamref name="T"/> at the root.</summary>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public static IHostApplicationBuilder AddLayeredConfig<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(this IHostApplicationBuilder builder, string[]? args = null)
        where T : class => builder.AddLayeredConfig(args, config => config.Bind<T>());

    /// <inheritdoc cref="AddLayeredConfig{T}(IHostApplicationBuilder, string[])"/>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public static IHostBuilder AddLayeredConfig<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(this IHostBuilder builder, string[]? args = null)
        where T : class => builder.AddLayeredConfig(args, config => config.Bind<T>());

    /// <inheritdoc cref="AddLayeredConfig{T}(IHostApplicationBuilder, string[])"/>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public static IConfigurationBuilder AddLayeredConfig<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(this IConfigurationBuilder builder, string[]? args = null)
        where T : class => builder.AddLayeredConfig(args, config => config.Bind<T>());
}
