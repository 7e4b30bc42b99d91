extern alias web;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

/// <summary>Arguments and variables that an app had before it added the library.</summary>
public sealed class AppsOwnKeysTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("--config Release --a 1")]
    [InlineData("--Config=Debug")]
    [InlineData("@alice --a 1")]
    [InlineData("--pattern -x --a 1")]
    [InlineData("--pattern -rf")]
    [InlineData("-x a=1")]
    public void With_nothing_bound_the_arguments_give_the_stock_keys(string args)
    {
        using var stock = new Startup(BuilderKind.Application, _box, args).Start();
        using var ours = new Startup(BuilderKind.Application, _box, args).Line().Start();
        Assert.Equal(Pairs(stock.Root), Pairs(ours.Root));
    }

    [Fact]
    public void With_nothing_bound_config_still_reads_a_file_that_exists_and_warns_of_one_that_does_not()
    {
        Assert.Equal(["a=1"], Pairs(Load(_ => { }, "--config", _box.Write("a.ini", "a = 1")).Configuration));
        Assert.Equal("LC1001", Assert.Single(Load(_ => { }, "--config", _box["b.ini"]).Warnings).Code);
    }

    [Fact]
    public void An_argument_that_stock_reads_otherwise_is_warned_of()
    {
        using var app = new Startup(BuilderKind.Application, _box, "--verbose --port 80 --db.host=h").Line().Start();
        var warnings = app.Get<EffectiveConfig>().Warnings;
        Assert.Equal(["db.host", "verbose"], warnings.Select(warning => warning.Message.Split('\'')[1]));
        Assert.All(warnings, warning => Assert.Equal("LC3010", warning.Code));
    }

    [Fact]
    public void AllowSection_frees_the_config_flag()
    {
        var path = _box.Write("a.ini", "offset = 1");
        var config = Load(c => c.Bind<App>().AllowSection("config"), "--config", path);
        Assert.Equal((0, path), (config.Get<App>().Offset, config.Configuration["config"]));
    }

    [Fact]
    public async Task A_test_hosts_settings_are_never_built_in_flags()
    {
        await using var factory = new WebApplicationFactory<web::WebApi.GreetingOptions>();
        await using var changed = factory.WithWebHostBuilder(host => host.UseSetting("Config", "x").UseSetting("Version", "2")
            .ConfigureServices(services => services.AddLogging(logging => logging.ClearProviders())));
        var configuration = changed.Services.GetRequiredService<IConfiguration>();
        Assert.Equal(("x", "2"), (configuration["Config"], configuration["Version"]));
    }

    [Theory]
    [InlineData("--port 8081", "8081", 8080, null)]
    [InlineData("port=8081 --Feature:On=yes", "8081", 8080, "yes")]
    [InlineData("--db.port 8081", "1", 8081, null)]
    public void A_key_of_a_lower_layer_beats_a_last_name_and_is_known(string args, string root, int db, string? feature)
    {
        _box.Write("appsettings.json", """{"Port": 1, "Feature": {"On": null}}""");
        using var app = new Startup(BuilderKind.Application, _box, args).Line(c => c.Bind<Server>("Db")).Start();
        Assert.Equal((root, db, feature), (app.Root["Port"], app.Get<IOptions<Server>>().Value.Port, app.Root["Feature:On"]));
    }

    [Fact]
    public void Another_programs_variable_does_not_take_a_last_name() =>
        Assert.Equal(2, Load(c => c.AddEnvironment(null, Variables("PORT=1")).Bind<Server>("db"), "--port=2").Get<Server>().Port);

    [Theory]
    [InlineData("APP_USER_SERVICE_HOST=users")]
    [InlineData("APP_USER_SERVICE_HOST=users APP_USER_SERVICE_PORT=80")]
    [InlineData("APP_QUEUE_PORT=tcp://queue:5555")]
    [InlineData("APP_OPEN_PORT_80_TCP=yes")]
    public void Only_a_real_family_of_service_variables_is_passed_over(string variables) =>
        Assert.Equal(
            Words(variables).Select(pair => pair["APP_".Length..].ToLowerInvariant()),
            Pairs(Load(c => c.AddEnvironment("APP_", Variables(Words(variables)))).Configuration));
}
