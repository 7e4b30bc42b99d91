using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using LayeredConfig.Framework;
using LayeredConfig.Hosting;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig;

/// <summary>Adds LayeredConfig to a host or to a configuration. A second call on the same builder adds to the first.</summary>
public static class LayeredConfigExtensions
{
    /// <summary>
    /// Merges the host's sources with those named here, and registers each bound type's options, <see cref="EffectiveConfig"/> and
    /// <see cref="ConfigMonitor"/>. A refused configuration stops the host as it starts, with a <see cref="ConfigException"/>.
    /// </summary>
    /// <param name="builder">The host's builder.</param>
    /// <param name="args">The command line; null for the one that the host was given.</param>
    /// <param name="configure">Names the sources and the types.</param>
    /// <example>
    /// <code>
    /// builder.AddLayeredConfig(args, config => config
    ///     .AddIniFile("app.ini")
    ///     .AddEnvironment("APP_")
    ///     .Bind&lt;AppOptions&gt;()
    ///     .UseConsole());
    /// </code>
    /// </example>
    public static IHostApplicationBuilder AddLayeredConfig(
        this IHostApplicationBuilder builder, string[]? args = null, Action<LayeredConfigBuilder>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        var host = new HostParts(builder.Environment, builder.Properties) { Services = builder.Services };
        Install(builder.Configuration, host, args, configure)(builder.Services, builder.Configuration);
        return builder;
    }

    /// <inheritdoc cref="AddLayeredConfig(IHostApplicationBuilder, string[], Action{LayeredConfigBuilder})"/>
    public static IHostBuilder AddLayeredConfig(this IHostBuilder builder, string[]? args = null, Action<LayeredConfigBuilder>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        Action<IServiceCollection, IConfiguration>? register = null;
        builder.ConfigureAppConfiguration((context, configuration) =>
        {
            var host = new HostParts(context.HostingEnvironment, context.Properties) { Context = context };
            register = Install(configuration, host, args, configure);
        });
        return builder.ConfigureServices((context, services) => register!(services, context.Configuration));
    }

    /// <summary>
    /// Merges the builder's sources with those named here. Building the configuration binds and validates, and throws a
    /// <see cref="ConfigException"/> if that fails.
    /// </summary>
    /// <param name="builder">The configuration's builder.</param>
    /// <param name="args">The command line; null for the one given to <c>AddCommandLine</c>, if any.</param>
    /// <param name="configure">Names the sources and the types.</param>
    public static IConfigurationBuilder AddLayeredConfig(
        this IConfigurationBuilder builder, string[]? args = null, Action<LayeredConfigBuilder>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        Install(builder, null, args, configure);
        return builder;
    }

    // The lower priority keeps AddLayeredConfig(null) from being ambiguous.

    /// <summary>The same, with the command line that the host was given.</summary>
    /// <param name="builder">The host's builder.</param>
    /// <param name="configure">Names the sources and the types.</param>
    /// <example>
    /// <code>
    /// builder.AddLayeredConfig(config => config.Bind&lt;MailOptions&gt;("mail").ReloadOnChange());
    /// </code>
    /// </example>
    [OverloadResolutionPriority(-1)]
    public static IHostApplicationBuilder AddLayeredConfig(this IHostApplicationBuilder builder, Action<LayeredConfigBuilder>? configure) =>
        builder.AddLayeredConfig(null, configure);

    /// <inheritdoc cref="AddLayeredConfig(IHostApplicationBuilder, Action{LayeredConfigBuilder})"/>
    [OverloadResolutionPriority(-1)]
    public static IHostBuilder AddLayeredConfig(this IHostBuilder builder, Action<LayeredConfigBuilder>? configure) =>
        builder.AddLayeredConfig(null, configure);

    /// <summary>The same, with the command line given to <c>AddCommandLine</c>, if any.</summary>
    /// <param name="builder">The configuration's builder.</param>
    /// <param name="configure">Names the sources and the types.</param>
    [OverloadResolutionPriority(-1)]
    public static IConfigurationBuilder AddLayeredConfig(this IConfigurationBuilder builder, Action<LayeredConfigBuilder>? configure) =>
        builder.AddLayeredConfig(null, configure);

    /// <summary>The one-line form: the default layers, bound to <typeparamref name="T"/> at the root.</summary>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public static IHostApplicationBuilder AddLayeredConfig<[DynamicallyAccessedMembers(OptionsType.Members)] T>(
        this IHostApplicationBuilder builder, string[]? args = null)
        where T : class => builder.AddLayeredConfig(args, config => config.Bind<T>());

    /// <inheritdoc cref="AddLayeredConfig{T}(IHostApplicationBuilder, string[])"/>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public static IHostBuilder AddLayeredConfig<[DynamicallyAccessedMembers(OptionsType.Members)] T>(this IHostBuilder builder, string[]? args = null)
        where T : class => builder.AddLayeredConfig(args, config => config.Bind<T>());

    /// <inheritdoc cref="AddLayeredConfig{T}(IHostApplicationBuilder, string[])"/>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public static IConfigurationBuilder AddLayeredConfig<[DynamicallyAccessedMembers(OptionsType.Members)] T>(
        this IConfigurationBuilder builder, string[]? args = null)
        where T : class => builder.AddLayeredConfig(args, config => config.Bind<T>());

    // The result registers the services of a host.
    private static Action<IServiceCollection, IConfiguration> Install(IConfigurationBuilder builder, HostParts? host, string[]? args, Action<LayeredConfigBuilder>? configure)
    {
        var (installation, observer) = (OwnSource.OwnerIn(builder, host) as Installation, OwnSource.OwnerIn(builder, host) as Observer);
        var earlier = installation?.PlanToExtend ?? observer?.Plan ?? new LoadPlan();
        var plan = LayeredConfigBuilder.Extend(earlier with { HasHost = earlier.HasHost || host is not null }, args, configure);
        if (plan.Observes && installation is not null) throw LayeredConfigBuilder.CannotObserve("an earlier call of AddLayeredConfig that lacks it");
        if (plan.Observes) return (observer ?? new Observer(builder)).Add(host, plan);

        (installation ??= new Installation(builder)).Add(host, plan);
        if (host is null) HostDiscovery.Listen(installation);
        return (services, configuration) => OptionsRegistration.Add(services, installation, configuration);
    }
}
