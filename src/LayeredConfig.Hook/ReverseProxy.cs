using System.Collections;
using LayeredConfig.Checking;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Hook;

/// <summary>Has YARP read and validate its section, which it does only when the app maps its routes, after the build.</summary>
internal sealed class ReverseProxy(IServiceProvider services, IServiceCollection descriptors)
{
    /// <summary>Null for an app without YARP.</summary>
    public AppStep? Step()
    {
        if (ServiceNamed("IProxyConfigProvider") is not { } providerType) return null;

        // A provider of the app's own may ask a server.
        var providers = services.GetServices(providerType).ToList();
        var fromConfiguration = providers.FindAll(provider => provider!.GetType().Name == "ConfigurationConfigProvider");
        return new AppStep("The reverse proxy", () =>
        {
            var configs = fromConfiguration.ConvertAll(provider => providerType.GetMethod("GetConfig")!.Invoke(provider, null)!);

            // A filter may change any value before it is validated.
            if (ServiceNamed("IProxyConfigFilter") is null) Validate(configs, hasAllClusters: fromConfiguration.Count == providers.Count);
            return null;
        })
        { StopsStart = true };
    }

    private static object? Get(object owner, string property) => owner.GetType().GetProperty(property)?.GetValue(owner);

    private static List<object> ListOf(List<object> configs, string property) => [.. configs.SelectMany(config => ((IEnumerable)Get(config, property)!).Cast<object>())];

    private Type? ServiceNamed(string name) => descriptors.FirstOrDefault(each => each.ServiceType.FullName == $"Yarp.ReverseProxy.Configuration.{name}")?.ServiceType;

    private void Validate(List<object> configs, bool hasAllClusters)
    {
        var (routes, clusters) = (ListOf(configs, "Routes"), ListOf(configs, "Clusters"));
        List<Exception> failures = [.. routes.SelectMany(route => FailuresOf("ValidateRouteAsync", route)), .. clusters.SelectMany(cluster => FailuresOf("ValidateClusterAsync", cluster))];

        // YARP starts with such a route, and answers 503 on it.
        var unknown = routes.Select(route => Get(route, "ClusterId")).OfType<string>().Except(clusters.Select(cluster => $"{Get(cluster, "ClusterId")}"), StringComparer.OrdinalIgnoreCase);
        if (hasAllClusters) failures.AddRange(unknown.Select(name => new InvalidOperationException($"There is no cluster '{name}'.")));
        if (failures.Count > 0) throw new AggregateException(failures);
    }

    private IList<Exception> FailuresOf(string method, object config)
    {
        var validator = ServiceNamed("IConfigValidator");
        var result = validator?.GetMethod(method)?.Invoke(services.GetRequiredService(validator), [config]);
        return result is ValueTask<IList<Exception>> failures ? failures.AsTask().GetAwaiter().GetResult() : [];
    }
}
