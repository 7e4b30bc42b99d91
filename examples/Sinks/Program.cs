using LayeredConfig;
using Sinks;

var options = EffectiveConfig.Load(args, config => config
    .SetBasePath(AppContext.BaseDirectory)
    .AddIniFile("sinks.ini")
    .AddEnvironment("SINKS_")
    .Bind<LogOptions>()
    .UseConsole()).Get<LogOptions>();

foreach (var sink in options.Sink) Console.WriteLine($"{sink.Level}: {sink.Describe()}");
