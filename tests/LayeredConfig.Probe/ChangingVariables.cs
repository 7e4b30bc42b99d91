using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using PolyType;

namespace LayeredConfig.Probe;

[GenerateShape]
internal sealed partial class Pair
{
    public string? A { get; set; }

    public string? B { get; set; }
}

/// <summary>Changes the process's variables between the steps of a start, and compares what an app sees with the stock stack.</summary>
internal static class ChangingVariables
{
    private const int Sequences = 300;

    private static readonly string[] Names = ["S__A", "S__B", "U__X", "PLAIN", "OWN_S__A", "OWN_U__X"];

    public static int Run()
    {
        for (var seed = 0; seed < Sequences; seed++)
        {
            var (stock, ours) = (Observe(seed, hasLine: false), Observe(seed, hasLine: true));
            if (stock == ours) continue;
            Console.Error.WriteLine($"Sequence {seed}\nstock: {stock}\nours:  {ours}");
            return 1;
        }

        Console.WriteLine($"{Sequences} sequences agree");
        return 0;
    }

    private static string Observe(int seed, bool hasLine)
    {
        var random = new Random(seed);
        var seen = new List<string>();
        foreach (var name in Names) Environment.SetEnvironmentVariable(name, null);

        // The second builder is made while the first is still being set up.
        var builders = new List<HostApplicationBuilder>();
        for (var count = random.Next(1, 3); count > 0; count--)
        {
            Change(random);
            builders.Add(Host.CreateApplicationBuilder(["--hostBuilder:reloadConfigOnChange=false"]));
        }

        foreach (var builder in builders)
        {
            SetUp(builder, random, hasLine);
            seen.Add(KeysOf(builder.Configuration));
            Change(random);
            using var host = builder.Build();
            for (var step = 0; step < 3; step++)
            {
                Change(random);
                if (random.Next(3) == 0) ((IConfigurationRoot)builder.Configuration).Reload();
                var options = host.Services.GetRequiredService<IOptionsMonitor<Pair>>().CurrentValue;
                seen.Add($"{KeysOf(builder.Configuration)} {options.A} {options.B}");
            }
        }

        return string.Join(" | ", seen);
    }

    private static void SetUp(HostApplicationBuilder builder, Random random, bool hasLine)
    {
        builder.Logging.ClearProviders();
        var (binds, prefixedAt) = (random.Next(2) == 0, random.Next(4));
        Change(random);
        if (prefixedAt == 0) builder.Configuration.AddEnvironmentVariables("OWN_");
        Change(random);
        if (prefixedAt == 1 && !hasLine) builder.Configuration.AddEnvironmentVariables("OWN_");
        if (hasLine) builder.AddLayeredConfig(Configure);
        if (!hasLine || !binds)
        {
            builder.Services.AddSingleton<IOptionsChangeTokenSource<Pair>>(new ConfigurationChangeTokenSource<Pair>(builder.Configuration));
            builder.Services.Configure<Pair>(pair => (pair.A, pair.B) = (builder.Configuration["s:a"], builder.Configuration["s:b"]));
        }

        Change(random);
        if (prefixedAt == 2) builder.Configuration.AddEnvironmentVariables("OWN_");

        void Configure(LayeredConfigBuilder config)
        {
            if (binds) config.BindGenerated<Pair>("s").AllowSection("u");
            if (prefixedAt == 1) config.AddEnvironment("OWN_");
        }
    }

    private static void Change(Random random)
    {
        for (var count = random.Next(3); count > 0; count--)
            Environment.SetEnvironmentVariable(Names[random.Next(Names.Length)], random.Next(4) == 0 ? null : $"v{random.Next(100)}");
    }

    private static string KeysOf(ConfigurationManager configuration) =>
        $"{configuration["s:a"]},{configuration["s:b"]},{configuration["u:x"]},{configuration["plain"]}";
}
