using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using PolyType;

namespace LayeredConfig.Probe;

/// <summary>A host that injects the options of its command.</summary>
[GenerateShape]
public sealed partial record HostedCommands([Command] ServeCommand? Serve)
{
    public static int Run(string[] args)
    {
        var builder = Host.CreateApplicationBuilder(args);
        builder.AddLayeredConfig(config => config.AddWritableFile("user.ini").BindGenerated<HostedCommands>().AddConfigCommand());
        using var host = builder.Build();
        Console.WriteLine(host.Services.GetRequiredService<IOptions<ServeCommand>>().Value.Port);
        return 0;
    }
}

public sealed class ServeCommand
{
    public int Port { get; set; } = 80;
}
