using LayeredConfig;
using LayeredConfig.Probe;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

// PROBE_MODE picks what a test needs of a process of its own.
switch (Environment.GetEnvironmentVariable("PROBE_MODE"))
{
    case "reloads":
        return Reloads.Run(args[0]);
    case "swaps":
        return VolumeSwaps.Run(args[0]);
    case "variables":
        return ChangingVariables.Run();
    case "rewrites":
        for (var round = 0; ; round++)
        {
            EffectiveConfig.Load([], config => config.AddIniText($"round = {round}\nfill = {new string('x', 2_000_000)}\nend = true"))
                .WriteIni(args[0]);
            Console.WriteLine(round);
        }

    case "counts":
        Counts.Run(path: args[0], name: args[1]);
        return 0;
    case "quiet":
        EffectiveConfig.Load(args, config => config.BindGenerated<Counters>());
        return 0;
    case "saves":
        EffectiveConfig.Load(args, config => Configure(config.AddWritableFile("user.ini").AddConfigCommand()));
        return 0;
    case "host":
        var builder = Host.CreateApplicationBuilder(HostArguments.From(args));
        builder.AddLayeredConfig(args, Configure);
        builder.Services.PostConfigure<ProbeOptions>(options => options.Text += "!");
        using (var host = builder.Build()) Console.WriteLine(host.Services.GetRequiredService<IOptionsSnapshot<ProbeOptions>>().Value.Text);
        return 0;
    case "project":
        Console.Write(EffectiveConfig.Load(args, config => Configure(config.AddStandardFiles("probe").AddProjectFile("probe.ini"))).Get<ProbeOptions>().Text);
        return 0;
    case "others":
        return OtherCode.Run(args);
    case "no-services":
        return EarlyEnds.RunWithoutServices(args);
    case "catches":
        return EarlyEnds.RunCatchingAll(args);
    case "commands":
        return HostedCommands.Run(args);
    default:
        Console.Write(EffectiveConfig.Load(args, Configure).ToJson(includeSecrets: true));
        return 0;
}

static void Configure(LayeredConfigBuilder config) => config.AddEnvironment("APP_").AddParsable<Owner>()
    .BindGenerated<ProbeOptions>().ExpandVariables().UseConsole();
