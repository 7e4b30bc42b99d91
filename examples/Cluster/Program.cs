using Cluster;
using LayeredConfig;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

var builder = Host.CreateApplicationBuilder(HostArguments.From(args));
builder.AddLayeredConfig(args, config => config
    .SetBasePath(AppContext.BaseDirectory)
    .AddIniFile("cluster.ini")
    .AddJsonFile("cluster.json", optional: true)
    .AddEnvironment("CLUSTER_")
    .Bind<ClusterOptions>()
    .UseConsole());
builder.Services.AddHostedService<Master>();
builder.Build().Run();
