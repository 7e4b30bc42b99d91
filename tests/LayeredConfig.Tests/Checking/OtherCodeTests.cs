using LayeredConfig.Checking;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Checking;

public sealed class OtherCodeTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("Prot", "Port", "Slip")]
    [InlineData("Ulr", "Url", "Slip")]
    [InlineData("max_conn", "MaxConn", "Slip")]
    [InlineData("ConectionStings", "ConnectionStrings", "Slip")]
    [InlineData("Hosts", "Host", "Doubtful")]
    [InlineData("Model", "Mode", "Doubtful")]
    [InlineData("MinConnections", "MaxConnections", "None")]
    [InlineData("Unsubscribe", "Subscribe", "None")]
    [InlineData("Redis2", "Redis1", "None")]
    [InlineData("TimeoutMs", "Timeout", "None")]
    public void A_slip_is_told_from_another_word(string written, string asked, string expected) => Assert.Equal(expected, $"{NameLikeness.Of(written, asked)}");

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void A_near_miss_is_a_warning_once_the_host_has_started(BuilderKind kind)
    {
        _box.Write("appsettings.json", """{"Db": {"Prot": 1, "Host": "a"}, "Url": "u", "Later": 1}""");
        using var app = new Startup(kind, _box).Line().Build();
        _ = (app.Root["Db:Port"], app.Root["Db:Hosts"], app.Root["Urls"]);
        Assert.Empty(app.Log.All);

        app.Start();
        Assert.Contains("unknown key 'Db.Prot'; did you mean 'Db.Port'?", Assert.Single(app.Log.All));
        Assert.Equal(1, Assert.Single(app.Get<EffectiveConfig>().Warnings).Origin.Line);
    }

    [Fact]
    public void Like_names_that_are_both_read_pass_and_so_do_those_of_another_environment()
    {
        _box.Write("appsettings.json", """{"Timeout": 1, "Db": {"Host": "a", "Port": 1}}""");
        _box.Write("appsettings.Staging.json", """{"Timeuot": 1}""");
        using var app = new Startup(BuilderKind.Web, _box).Line(c => c.CheckAllOptions()).Build();
        _ = (app.Root["Timeout"], app.Root["Timeouts"], app.Root["Db:Host"], app.Root["Db:Hosts"], app.Root["Db:Port"], app.Root["Db:Ports"]);
        Assert.Empty(app.Start().Log.All);
    }

    [Fact]
    public void One_of_the_hosts_own_keys_is_no_slip_for_another()
    {
        _box.Write("appsettings.json", """{"https_port": 443}""");
        using var app = new Startup(BuilderKind.Web, _box).Line().Build();
        _ = app.Root["https_ports"];
        Assert.Empty(app.Start().Log.All);
    }

    [Fact]
    public void A_key_that_is_switched_off_with_an_underscore_passes()
    {
        _box.Write("appsettings.json", """{"Tls": {"_Cert": "old"}}""");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.CheckAllOptions())
            .Services((services, configuration) => services.Configure<Tls>(configuration.GetSection("Tls"))).Start();
        Assert.Empty(app.Log.All);
    }

    [Fact]
    public void The_line_alone_makes_no_options_and_stops_no_program()
    {
        _box.Write("appsettings.json", """{"Tls": {"Cret": "a"}}""");
        var made = 0;
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.OnUnknownKey(UnknownKeyPolicy.Error).AllowSection("hostBuilder"))
            .Services((services, configuration) => services.Configure<Tls>(configuration.GetSection("Tls")).PostConfigure<Tls>(_ => made++)).Start();
        Assert.Equal(0, made);
    }

    [Theory]
    [InlineData(null, null, "error")]
    [InlineData(UnknownKeyPolicy.Warn, null, "warning")]
    [InlineData(UnknownKeyPolicy.Ignore, null, "")]
    [InlineData(null, "Tls", "")]
    public void The_policy_and_allowed_sections_govern_a_near_miss(UnknownKeyPolicy? policy, string? allowed, string expected)
    {
        _box.Write("appsettings.json", """{"Tls": {"Cret": "a"}}""");
        using var app = new Startup(BuilderKind.Classic, _box)
            .Line(c => (policy is { } chosen ? c.OnUnknownKey(chosen) : c).AllowSection(allowed ?? "other").CheckAllOptions())
            .Services((services, _) => services.AddOptions<Tls>("named").Configure<IConfiguration>((tls, root) => root.Bind("Tls", tls)));
        var failure = Record.Exception(app.Start);
        Assert.Equal(expected, failure is ConfigException ? "error" : app.Log.All.Any() ? "warning" : "");
    }

    [Fact]
    public void Options_that_read_no_key_may_fail_as_they_like()
    {
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.CheckAllOptions())
            .Services((services, _) => services.Configure<Tls>(_ => throw new InvalidOperationException("only in a request"))).Start();
        Assert.Empty(app.Log.All);
    }

    [Theory]
    [InlineData("other", "AllowSection(\"Tls\") leaves them alone")]
    [InlineData("Tls", "started")]
    public void Options_of_an_allowed_section_may_fail(string allowed, string expected)
    {
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.AllowSection(allowed).CheckAllOptions())
            .Services((services, configuration) => services.AddOptions<Tls>().Bind(configuration.GetSection("Tls")).Validate(_ => false, "no certificate"));
        Assert.Contains(expected, Record.Exception(app.Start)?.Message ?? "started");
    }

    [Fact]
    public void A_validators_message_loses_its_secrets_and_joins_the_bound_types_problems()
    {
        _box.Write("appsettings.json", """{"server": {"port": -1}, "Other": {"Password": "hunter2"}}""");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<Server>("server").CheckAllOptions()).Services((services, configuration) =>
            services.AddOptions<Server>("other").BindConfiguration("Other").Validate(_ => false, $"the Password {configuration["Other:Password"]} is weak"));
        var refusal = Assert.Throws<ConfigException>(app.Start);
        Assert.Equal(["server.port", "Other.Password"], refusal.Diagnostics.Select(problem => problem.Key));
        Assert.DoesNotContain("hunter2", refusal.Message);
    }

    [Theory]
    [InlineData(false, "[Tls]\nCert = a", "", "unknown section 'Tls'; if other code reads it, call AllowSection(\"Tls\") or CheckAllOptions()")]
    [InlineData(true, "[Tls]\nCert = a", "", null)]
    [InlineData(true, "", "--Tls:Cert=a", null)]
    [InlineData(true, "[Unused]\nCert = a", "", "unknown section 'Unused'")]
    [InlineData(true, "", "--unused=1", "unknown option '--unused'")]
    [InlineData(true, "[sevrer]\nport = 1", "", "unknown section 'sevrer'; did you mean 'server'?")]
    public void A_section_of_the_programs_own_file_is_known_if_other_code_binds_it(bool checksAll, string ini, string args, string? expected)
    {
        using var app = new Startup(BuilderKind.Application, _box, args).Line(c => (checksAll ? c.CheckAllOptions() : c).AddIniText(ini).Bind<Server>("server"))
            .Services((services, configuration) => services.Configure<Tls>(configuration.GetSection("Tls")));
        var failure = Record.Exception(app.Start) as ConfigException;
        Assert.Equal(expected, failure?.Diagnostics.Single().Message);
        if (failure is null) Assert.Equal("a", app.Get<IOptions<Tls>>().Value.Cert);
    }

    [Fact]
    public void Options_that_depend_on_a_monitor_still_reload()
    {
        _box.Write("appsettings.json", """{"Tls": {"Cert": "a"}}""");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.CheckAllOptions()).Services((services, configuration) =>
        {
            services.Configure<Tls>(configuration.GetSection("Tls"));
            services.AddOptions<Slave>().BindConfiguration("Slave").Configure<IOptionsMonitor<Tls>>((slave, tls) => slave.Tls = tls.CurrentValue);
        }).Start();
        _box.Write("appsettings.json", """{"Tls": {"Cert": "b"}}""");
        app.Root.Reload();
        Assert.Equal((null, "b"), (app.Get<ConfigMonitor>().LastRejection, app.Get<IOptionsMonitor<Tls>>().CurrentValue.Cert));
    }
}
