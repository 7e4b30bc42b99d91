using DotNetEnv;
using DotNetEnv.Configuration;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

/// <summary>The host's providers give the values, whatever the app does with them.</summary>
public sealed class OtherProvidersTests : IDisposable
{
    private readonly Sandbox _box = new();

    public static TheoryData<BuilderKind, bool> EachBuilderBothWays
    {
        get
        {
            var data = new TheoryData<BuilderKind, bool>();
            foreach (var kind in Enum.GetValues<BuilderKind>())
            {
                data.Add(kind, false);
                data.Add(kind, true);
            }

            return data;
        }
    }

    public void Dispose() => _box.Dispose();

    [Theory]
    [MemberData(nameof(EachBuilderBothWays))]
    public void A_source_may_move_all_the_others_inside_itself(BuilderKind kind, bool hasOwnBuilder)
    {
        _box.Write("a.ini", "name = %other%\n[slave]\nport = 1\n[slave]\nport = 2");
        using var app = new Startup(kind, _box, "--verbose --slave.1.port 3").Memory("other=resolved").Line(c => c.AddIniFile("a.ini").Bind<App>())
            .Sources(builder => Wrapper.Wrap(builder, hasOwnBuilder)).Start();
        Assert.Equal(["slave:0:port=1", "slave:1:port=3"], Pairs(app.Root.GetSection("slave")));
        Assert.Equal("resolved", app.Root["name"]);
        if (!app.IsHost) return;
        var options = app.Get<IOptions<App>>().Value;
        Assert.Equal(("resolved", true, 2), (options.Name, options.Verbose, options.Slave.Count));

        _box.Write("a.ini", "name = later\n[slave]\n[slave]");
        app.Root.Reload();
        Assert.Equal("later", app.Get<IOptionsMonitor<App>>().CurrentValue.Name);
    }

    [Fact]
    public async Task The_host_tells_of_a_wrapped_file_that_breaks()
    {
        _box.Write("a.ini", "offset = 1");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.AddIniFile("a.ini").Bind<App>())
            .Sources(builder => Wrapper.Wrap(builder, hasOwnBuilder: false)).Start();
        _box.Write("a.ini", "ofset = 2");
        app.Root.Reload();
        Assert.Contains("a.ini(1,1): error LC3001", await app.Log.Next());
        Assert.Equal((1, "LC3001"), (app.Get<IOptionsMonitor<App>>().CurrentValue.Offset, app.Get<ConfigMonitor>().LastRejection?.Diagnostics[0].Code));
    }

    [Fact]
    public void A_mistake_in_a_wrapped_file_is_reported_at_its_line()
    {
        _box.Write("a.ini", "\nnmae = x");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.AddIniFile("a.ini").Bind<App>());
        var refusal = Assert.Throws<ConfigException>(() => app.Sources(builder => Wrapper.Wrap(builder, hasOwnBuilder: true)).Start());
        Assert.StartsWith("a.ini(2,1): error LC3001", refusal.Message);
    }

    [Theory]
    [InlineData(BuilderKind.Application)]
    [InlineData(BuilderKind.Web)]
    public void A_later_provider_may_read_the_providers_beneath_it(BuilderKind kind)
    {
        _box.Write("appsettings.json", """{"tags": ["a", "b"], "other": "resolved"}""");
        using var app = new Startup(kind, _box, "--tags=c").Line(c => c.AddIniText("name = %other%").Bind<App>())
            .Sources(builder => builder.Add(new Resolver(new ConfigurationRoot([.. ((IConfigurationRoot)builder).Providers]), ownsInner: false))).Start();
        var options = app.Get<IOptions<App>>().Value;
        Assert.Equal(("resolved", "resolved", "c"), (options.Name, app.Root["name"], options.Tags.Single()));
    }

    [Theory]
    [MemberData(nameof(EachBuilderBothWays))]
    public void Sources_copied_into_another_builder_work_there_and_leave_the_first_alone(BuilderKind kind, bool isManager)
    {
        using var manager = new ConfigurationManager();
        IConfigurationBuilder other = isManager ? manager : new ConfigurationBuilder();
        IConfigurationRoot copy = null!;
        using var app = new Startup(kind, _box).Memory("offset=1").Line(c => c.AddIniText("name = own").Bind<App>()).Sources(builder =>
        {
            foreach (var source in builder.Sources) other.SetBasePath(_box.Root).Add(source);
            copy = other.Build();
        }).Start();
        copy["offset"] = "2";
        Assert.Equal(("own", "2"), (copy["name"], copy["offset"]));
        ((IDisposable)copy).Dispose();
        Assert.Equal(("own", "1"), (app.Root["name"], app.Root["offset"]));
    }

    [Theory]
    [MemberData(nameof(EachBuilderBothWays))]
    public void A_value_set_on_a_stock_provider_is_seen(BuilderKind kind, bool hasOwnFileBeneath)
    {
        _box.Write("appsettings.json", """{"tls": {"cert": "ENC"}, "other": "ENC"}""");
        if (hasOwnFileBeneath) _box.Write("appsettings.ini", "low = 1");
        using var app = new Startup(kind, _box).Sources(builder => builder.AddJsonFile("appsettings.json").AddEnvironmentVariables())
            .Line(c => c.Bind<Tls>("tls").Bind<Server>("server")).Build();
        foreach (var file in app.Root.Providers.OfType<JsonConfigurationProvider>().Where(file => file.TryGet("other", out _)))
        {
            file.Set("tls:cert", "clear");
            file.Set("other", "clear");
        }

        app.Root.Providers.OfType<EnvironmentVariablesConfigurationProvider>().Last().Set("server:port", "1");
        Assert.Equal(("clear", "clear", "1"), (app.Root["tls:cert"], app.Root["other"], app.Root["server:port"]));
        if (app.IsHost) Assert.Equal(("clear", 1), (app.Start().Get<IOptionsMonitor<Tls>>().CurrentValue.Cert, app.Get<IOptions<Server>>().Value.Port));
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void A_provider_that_lists_no_keys_is_asked_for_the_bound_ones(BuilderKind kind)
    {
        _box.Write("appsettings.json", """{"name": "file", "slave": [{"port": 1}]}""");
        var vault = new Unlisted(new() { ["name"] = "vault", ["slave:0:address"] = "a", ["server:port"] = "2", ["other"] = "o" });
        using var app = new Startup(kind, _box).Line(c => c.Bind<App>()).Sources(builder => builder.Add(vault)).Start();
        var options = app.Get<IOptions<App>>().Value;
        Assert.Equal(("vault", "a", 2), (options.Name, options.Slave[0].Address, options.Server.Port));
        Assert.Equal(("vault", "o"), (app.Root["name"], app.Root["other"]));
    }

    [Theory]
    [MemberData(nameof(Startup.All), MemberType = typeof(Startup))]
    public void A_source_inserted_before_the_last_does_not_beat_the_command_line(BuilderKind kind)
    {
        using var app = new Startup(kind, _box, "--name=argument").Line(c => c.Bind<App>())
            .Sources(builder => builder.Sources.Insert(builder.Sources.Count - 1, Memory("name=inserted", "offset=1"))).Start();
        Assert.Equal(("argument", "1"), (app.Root["name"], app.Root["offset"]));
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void A_source_inserted_just_after_the_variables_beats_them(BuilderKind kind)
    {
        using var app = new Startup(kind, _box, "--b=argument").Line().Sources(builder =>
        {
            var variables = builder.Sources.ToList().FindLastIndex(source => source is EnvironmentVariablesConfigurationSource);
            builder.Sources.Insert(variables + 1, Memory("PATH=inserted", "b=inserted"));
        }).Start();
        Assert.Equal(("inserted", "argument", 0), (app.Root["PATH"], app.Root["b"], app.Log.Waiting));
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void A_source_inserted_between_the_hosts_files_stays_between_them(BuilderKind kind)
    {
        _box.Write("appsettings.json", """{"a": "base", "b": "base"}""");
        _box.Write("appsettings.Production.json", """{"b": "production"}""");
        using var app = new Startup(kind, _box).Line().Sources(builder =>
            builder.Sources.Insert(builder.Sources.ToList().FindIndex(source => source is JsonConfigurationSource) + 1, Memory("a=inserted", "b=inserted"))).Start();
        Assert.Equal(("inserted", "production", 0), (app.Root["a"], app.Root["b"], app.Log.Waiting));
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void A_wrapped_file_of_the_hosts_keeps_its_last_good_values(BuilderKind kind)
    {
        _box.Write("appsettings.json", """{"name": "good"}""");
        using var app = new Startup(kind, _box).Line(c => c.Bind<App>()).Sources(builder => Wrapper.Wrap(builder, hasOwnBuilder: true)).Start();
        _box.Write("appsettings.json", "{");
        app.Root.Reload();
        Assert.Equal(("good", "good"), (app.Root["name"], app.Get<IOptionsMonitor<App>>().CurrentValue.Name));
    }

    [Theory]
    [InlineData("USERS=bob", "")]
    [InlineData("USERS=", "")]
    [InlineData("OTHER=1", "--users=bob")]
    public void A_plain_value_does_not_replace_an_unbound_list_of_objects(string variable, string args)
    {
        _box.Write("appsettings.json", """{"Users": [{"Name": "a"}, {"Name": "b"}]}""");
        using var app = new Startup(BuilderKind.Application, _box, args).Line(c => c.AddEnvironment(null, Variables(variable))).Start();
        Assert.Equal(["a", "b"], app.Root.GetSection("Users").GetChildren().Select(user => user["Name"]));
    }

    [Fact]
    public void A_value_set_on_the_command_lines_provider_is_seen()
    {
        using var app = new Startup(BuilderKind.Application, _box, "--name=ENC").Line(c => c.Bind<App>()).Build();
        app.Root.Providers.OfType<CommandLineConfigurationProvider>().Last().Set("name", "clear");
        Assert.Equal(("clear", "clear"), (app.Root["name"], app.Start().Get<IOptions<App>>().Value.Name));
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void DotNetEnv_gives_its_values(BuilderKind kind)
    {
        var path = _box.Write(".env", "SERVER__PORT=1\nTAGS__0=x\nOTHER=o");
        using var app = new Startup(kind, _box).Line(c => c.Bind<App>()).Sources(builder => builder.AddDotNetEnv(path, LoadOptions.NoEnvVars())).Start();
        var options = app.Get<IOptions<App>>().Value;
        Assert.Equal((1, "x", "o"), (options.Server.Port, options.Tags.Single(), app.Root["other"]));
    }

    [Fact]
    public void Variables_are_those_that_the_builder_captured()
    {
        var outcome = _box.Run(Processes.Probe, "", "PROBE_MODE=variables");
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Assert.Equal("300 sequences agree\n", outcome.Output);
    }

    private static MemoryConfigurationSource Memory(params string[] pairs) => new() { InitialData = Variables(pairs)! };
}
