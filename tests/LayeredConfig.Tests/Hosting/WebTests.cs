extern alias web;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

public sealed class WebTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("[Kestrel.Endpoints.Http]\nUrl = http://127.0.0.1:0", "", "")]
    [InlineData("", "-v --urls http://127.0.0.1:0", "")]
    [InlineData("urls = nonsense", "", "before")]
    [InlineData("", "--urls nonsense", "after")]
    public async Task Kestrel_listens_where_it_is_told(string ini, string args, string useUrls)
    {
        _box.Write("appsettings.ini", ini + "\n[ConnectionStrings]\nMain = Host=db;Port=1");
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { Args = Words(args), ContentRootPath = _box.Root });
        builder.Logging.ClearProviders();
        if (useUrls == "before") builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.AddLayeredConfig<App>();
        if (useUrls == "after") builder.WebHost.UseUrls("http://127.0.0.1:0");
        await using var app = builder.Build();
        app.MapGet("/", (IConfiguration configuration) => configuration.GetConnectionString("Main"));
        await app.StartAsync();
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
        Assert.StartsWith("http://127.0.0.1:", app.Urls.Single());
        Assert.Equal("Host=db;Port=1", await client.GetStringAsync(app.Urls.Single()));
    }

    [Fact]
    public void Adding_the_one_line_changes_no_key_of_an_existing_app()
    {
        _box.Write("appsettings.json", """
            {
              "Logging": {"LogLevel": {"Microsoft.AspNetCore": "Error"}}, "AllowedHosts": "*", "Empty": {}, "None": null, "Flag": true,
              "Serilog": {"WriteTo": [{"Name": "Console"}], "Using": []}, "a.b": {"c.d": 1}
            }
            """);
        string[] Keys(Action<WebApplicationBuilder> change)
        {
            var builder = WebApplication.CreateBuilder(["--contentRoot", _box.Root,
                .. Words("--Serilog:WriteTo:5:Name File k2=v2 /k3 v3 --Logging:LogLevel:My.Part=Debug")]);
            change(builder);
            using var app = builder.Build();
            return [.. app.Configuration.AsEnumerable().Select(pair => $"{pair.Key}={pair.Value ?? "(null)"}".ToLowerInvariant())
                .Order(StringComparer.Ordinal)];
        }

        var stock = Keys(_ => { });
        Assert.Contains("serilog:writeto:5:name=file", stock);
        Assert.Equal(stock, Keys(builder => builder.AddLayeredConfig()));
        Assert.Equal(stock, Keys(builder => builder.AddLayeredConfig(null, c => c.Bind<Tls>("tls").OnUnknownKey(UnknownKeyPolicy.Ignore))));
    }

    [Fact]
    public async Task WebApplicationFactory_overrides_reach_options_and_the_dump()
    {
        await using var factory = new WebApplicationFactory<web::WebApi.GreetingOptions>();
        await using var changed = factory.WithWebHostBuilder(host => host
            .UseSetting("greeting:text", "Hei")
            .UseSetting("Feature:Unbound", "on")
            .ConfigureLogging(logging => logging.ClearProviders())
            .ConfigureAppConfiguration(configuration => configuration.AddInMemoryCollection([new("Greeting:Repeat", "2")])));
        using var client = changed.CreateClient();
        Assert.Equal("Hei Hei", await client.GetStringAsync("/"));
        var dump = changed.Services.GetRequiredService<EffectiveConfig>().ToIni(includeOrigins: true);
        Assert.Contains("; from MemoryConfigurationProvider\nrepeat = 2", dump);
        Assert.DoesNotContain("not-a-real-key", dump);
        var page = await client.GetStringAsync("/config");
        Assert.Contains("<code>2</code><small>MemoryConfigurationProvider</small>", page);
        Assert.DoesNotContain("not-a-real-key", page);
        Assert.Equal("on", changed.Services.GetRequiredService<IConfiguration>()["Feature:Unbound"]);
    }

    [Fact]
    public void A_test_hosts_section_markers_do_not_empty_a_list()
    {
        var builder = _box.HostBuilder("--applicationName=x --environment=Test --tags= --tags:1=z");
        builder.AddLayeredConfig<App>();
        using var host = builder.Build();
        Assert.Equal([".", "z"], host.Services.GetRequiredService<IOptions<App>>().Value.Tags);
    }

    [Fact]
    public async Task The_example_takes_its_address_from_ASPNETCORE_URLS_and_hides_the_dump_in_production()
    {
        _box.Write("appsettings.ini", "[greeting]\ntext = Hello");
        using var server = _box.Start(Processes.WebApi, [], "ASPNETCORE_URLS=http://127.0.0.1:0",
            "ASPNETCORE_ENVIRONMENT=Production", "Greeting__Repeat=2");
        try
        {
            string? line;
            while ((line = await server.StandardOutput.ReadLineAsync())?.Contains("Now listening on: http://127.0.0.1:",
                StringComparison.Ordinal) == false)
                Assert.DoesNotContain("fail", line);
            using var client = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri(line!.Split("on: ")[1]) };
            Assert.Equal("Hello Hello", await client.GetStringAsync("/"));
            Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync("/config")).StatusCode);
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }
    }

    [UnixFact]
    public void User_secrets_and_connection_string_variables_are_read_and_withheld()
    {
        _box.Write("appsettings.ini", "[greeting]\ntext = file\n[ConnectionStrings]\nMain = file");
        _box.Write(".microsoft/usersecrets/layeredconfig-webapi-example/secrets.json", """{"greeting:text": "hunter2"}""");
        string Explain(string key) => _box.Run(Processes.WebApi, $"--environment Development --explain-config {key}",
            $"HOME={_box.Root}", "SQLCONNSTR_Main=hunter2").Output;
        Assert.StartsWith("greeting.text = (secret, withheld)\n  (secret, withheld)  secrets.json(1,19)\n", Explain("greeting.text"));
        Assert.StartsWith("ConnectionStrings.Main = (secret, withheld)\n  (secret, withheld)  SQLCONNSTR_Main\n", Explain("ConnectionStrings:Main"));
    }
}
