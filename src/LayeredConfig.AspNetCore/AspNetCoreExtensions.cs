using System.Diagnostics.CodeAnalysis;
using LayeredConfig.AspNetCore;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.OutputCaching;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig;

/// <summary>Shows an operator what a service is configured with, and what it refused.</summary>
public static class AspNetCoreExtensions
{
    /// <summary>Adds a health check that is degraded while a change to the configuration stands refused.</summary>
    /// <param name="builder">From <c>AddHealthChecks()</c>.</param>
    /// <param name="name">The check's name in a report.</param>
    /// <param name="tags">For choosing among checks.</param>
    /// <example><code>builder.Services.AddHealthChecks().AddLayeredConfigCheck();</code></example>
    public static IHealthChecksBuilder AddLayeredConfigCheck(this IHealthChecksBuilder builder, string name = "layeredconfig", IEnumerable<string>? tags = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.Add(new HealthCheckRegistration(name, services => new ConfigHealthCheck(MonitorIn(services)), HealthStatus.Degraded, tags));
    }

    /// <summary>
    /// Serves a read-only page of every setting and its layers, and with <c>?format=json</c> the same as JSON. Outside Development the
    /// host does not start unless the result is given <c>RequireAuthorization</c>.
    /// </summary>
    /// <param name="endpoints">The app, or a group of its routes.</param>
    /// <param name="pattern">Such as <c>/config</c>.</param>
    /// <example><code>app.MapLayeredConfig("/config").RequireAuthorization("operators");</code></example>
    public static IEndpointConventionBuilder MapLayeredConfig(this IEndpointRouteBuilder endpoints, [StringSyntax("Route")] string pattern)
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        var services = endpoints.ServiceProvider;
        var monitor = MonitorIn(services);
        var environment = services.GetRequiredService<IWebHostEnvironment>();
        var route = endpoints.MapGet(pattern, new ConfigEndpoint(monitor, environment).Answer).WithMetadata(new OutputCacheAttribute { NoStore = true });
        route.Finally(endpoint => RequireKnownPolicies(endpoint, services, pattern));
        if (!environment.IsDevelopment()) route.Finally(endpoint => RequirePolicy(endpoint, pattern));

        // Routing builds its endpoints at the first request, unless it is asked for them sooner. Only the app itself lets that be done
        // before the port is opened.
        void BuildEndpoints() => _ = services.GetRequiredService<EndpointDataSource>().Endpoints;
        monitor.OnStarted(BuildEndpoints);
        (endpoints as IApplicationBuilder)?.Use(next =>
        {
            BuildEndpoints();
            return next;
        });
        return route;
    }

    private static void RequirePolicy(EndpointBuilder endpoint, string pattern)
    {
        var hasPolicy = endpoint.Metadata.Any(item => item is IAuthorizeData or AuthorizationPolicy);
        if (hasPolicy && !endpoint.Metadata.OfType<IAllowAnonymous>().Any()) return;
        throw new InvalidOperationException(
            $"Outside Development, MapLayeredConfig(\"{pattern}\") needs .RequireAuthorization(policy) and no AllowAnonymous, since it shows the configuration.");
    }

    // Otherwise a mistyped name would show only as an error 500, at the first request.
    private static void RequireKnownPolicies(EndpointBuilder endpoint, IServiceProvider services, string pattern)
    {
        using var scope = services.CreateScope();
        var policies = scope.ServiceProvider.GetService<IAuthorizationPolicyProvider>();
        foreach (var name in endpoint.Metadata.OfType<IAuthorizeData>().Select(data => data.Policy).Where(name => !string.IsNullOrWhiteSpace(name)))
        {
            if (policies?.GetPolicyAsync(name!).GetAwaiter().GetResult() is null)
                throw new InvalidOperationException($"MapLayeredConfig(\"{pattern}\") requires the policy '{name}', which AddAuthorization has not been given.");
        }
    }

    private static ConfigMonitor MonitorIn(IServiceProvider services) =>
        services.GetService<ConfigMonitor>() ?? throw new InvalidOperationException("Call AddLayeredConfig on the host's builder first.");
}
