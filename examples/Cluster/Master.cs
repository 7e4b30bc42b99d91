using LayeredConfig;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Cluster;

internal sealed class Master(IOptions<ClusterOptions> options, IHostApplicationLifetime lifetime) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken)
    {
        var cluster = options.Value;
        Console.WriteLine($"{cluster.Name}: master on port {cluster.Server.Port}");
        if (cluster.Verbose)
            Console.WriteLine($"  {ConfigValue.Format(cluster.Balancing)}, timeout {ConfigValue.Format(cluster.Server.Timeout)}, requests up to {cluster.Server.MaxBody}");
        foreach (var slave in cluster.Slave) Console.WriteLine($"  slave {slave.Address}:{slave.Port}");
        lifetime.ApplicationStarted.Register(lifetime.StopApplication);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
