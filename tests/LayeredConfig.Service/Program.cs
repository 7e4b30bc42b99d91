using LayeredConfig;
using LayeredConfig.Service;

var builder = WebApplication.CreateBuilder(args);
var checksAll = Environment.GetEnvironmentVariable("SERVICE_MODE") == "all";
builder.AddLayeredConfig(config => (checksAll ? config.CheckAllOptions() : config).UseConsole());
await using var app = Shop.Build(builder, isGenerated: true);
await app.StartAsync();
Console.WriteLine("started");
await app.StopAsync();
