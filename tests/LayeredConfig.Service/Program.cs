using LayeredConfig;
using LayeredConfig.Service;

var builder = WebApplication.CreateBuilder(args);
var mode = Environment.GetEnvironmentVariable("SERVICE_MODE") ?? "";
builder.AddLayeredConfig(config =>
{
    if (mode.Contains("observe")) config.ObserveOnly();
    if (mode.Contains("all")) config.CheckAllOptions();
    config.UseConsole();
});
await using var app = Shop.Build(builder, isGenerated: !mode.Contains("reflection"));
await app.StartAsync();
Console.WriteLine("started");
await app.StopAsync();
