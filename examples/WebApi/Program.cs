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
builder.Services.AddHealthChecks().AddLayeredConfigCheck();

var app = builder.Build();
var route = app.Configuration["greeting:route"] ?? "/";
app.MapGet(route, (IOptionsSnapshot<GreetingOptions> options) => string.Join(' ', Enumerable.Repeat(options.Value.Text, options.Value.Repeat)));
app.MapHealthChecks("/health");

// A service that knows its users would map this everywhere, with .RequireAuthorization("operators").
if (app.Environment.IsDevelopment()) app.MapLayeredConfig("/config");
app.Run();
