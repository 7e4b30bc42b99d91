using LayeredConfig.Checking;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Hook;

/// <summary>Reads a web app's addresses as its server would, which is only when it opens its ports.</summary>
internal static class ListenAddresses
{
    /// <summary>Null for an app with no server.</summary>
    public static AppStep? Step(IConfiguration root, IServiceCollection descriptors) =>
        descriptors.Any(service => service.ServiceType == typeof(IServer)) ? new AppStep("The server", () => Check(root)) { StopsStart = true } : null;

    private static object? Check(IConfiguration root)
    {
        // Kestrel's endpoints take the place of "urls".
        var endpoints = root.GetSection("Kestrel:Endpoints").GetChildren().ToList();
        var addresses = endpoints.Count > 0 ? endpoints.Select(endpoint => endpoint["Url"]) : root["urls"]?.Split(';', StringSplitOptions.TrimEntries) ?? [];
        foreach (var address in addresses.Where(address => !string.IsNullOrEmpty(address)))
        {
            if (BindingAddress.Parse(address!).Scheme.ToLowerInvariant() is not ("http" or "https")) throw new FormatException("An address starts with http:// or https://.");
        }

        return null;
    }
}
