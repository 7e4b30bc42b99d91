using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Probe;

/// <summary>Hosts whose check cannot go the usual way.</summary>
internal static class EarlyEnds
{
    /// <summary>Asks for the check where the host's services are out of reach.</summary>
    public static int RunWithoutServices(string[] args)
    {
        using var host = Host.CreateDefaultBuilder(args).ConfigureAppConfiguration(builder => builder.AddLayeredConfig(config => config.CheckAllOptions().UseConsole())).Build();
        return 0;
    }

    /// <summary>Reads a value by hand, migrates once it is built, and ends with 0 whatever it throws.</summary>
    public static int RunCatchingAll(string[] args)
    {
        try
        {
            var builder = Host.CreateApplicationBuilder(args);
            builder.AddLayeredConfig(config => config.ObserveOnly().CheckAllOptions().UseConsole());
            _ = int.Parse(builder.Configuration["Workers"] ?? "1", null);
            using var host = builder.Build();
            Console.WriteLine("migrated");
            host.Start();
        }
        catch (FormatException)
        {
            Console.WriteLine("logged");
        }

        return 0;
    }
}
