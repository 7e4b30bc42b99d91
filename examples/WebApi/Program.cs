using LayeredConfig;
using Microsoft.Extensions.Options;
using WebApi;

// With no --urls or endpoints, Kestrel listens on localhost:5000 only.
var builder = WebApplication.CreateBuilder(args);
builder.AddLayeredConfig(args, config => config
    .AddEnvironment("WEBAPI_")
    .Bind<GreetingOptions>("greeting")
    .CheckAllOptions()
    .ReloadOnChange()
    .UseConsole());

// The stock binder fills these, and CheckAllOptions reports a mistyped key in their section.
builder.Services.Configure<RouteOptions>(builder.Configuration.GetSection("routing"));

var app = builder.Build();
app.MapGet("/", (IOptionsSnapshot<GreetingOptions> options) => string.Join(' ', Enumerable.Repeat(options.Value.Text, options.Value.Repeat)));
app.MapGet("/health", (ConfigMonitor monitor) => monitor.LastRejection is null ? "ok" : "running on the last good configuration");
if (app.Environment.IsDevelopment()) app.MapGet("/config", (EffectiveConfig config) => config.ToIni(includeOrigins: true));
app.Run();
