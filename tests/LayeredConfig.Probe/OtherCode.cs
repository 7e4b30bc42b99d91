using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Probe;

/// <summary>A host whose options are all filled by its own code.</summary>
internal sealed class OtherCode
{
    public int Retries { get; set; }

    [Secret]
    public int Pin { get; set; }

    public static int Run(string[] args)
    {
        var builder = Host.CreateApplicationBuilder(args);
        builder.AddLayeredConfig(config => config.CheckAllOptions().UseConsole());
        builder.Services.Configure<OtherCode>("named", options =>
            options.Retries = int.Parse(builder.Configuration["Other:Retries"] ?? "0", CultureInfo.InvariantCulture));
        builder.Services.Configure<OtherCode>("named", options =>
            options.Pin = int.Parse(builder.Configuration["Other:Pin"] ?? "0", CultureInfo.InvariantCulture));
        using var host = builder.Build();
        host.Start();
        return host.Services.GetRequiredService<IOptionsMonitor<OtherCode>>().Get("named").Retries;
    }
}
