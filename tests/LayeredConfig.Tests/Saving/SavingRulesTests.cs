using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Saving;

/// <summary>What may be saved, what is refused, and what a host hears of it.</summary>
public sealed class SavingRulesTests : IDisposable
{
    private const string Start = "; mine\nname = a\n";

    private readonly Sandbox _box = new();

    public SavingRulesTests() => _box.Write("user.ini", Start);

    private string Text => File.ReadAllText(_box["user.ini"]);

    public static TheoryData<BuilderKind> Hosts => Startup.Hosts;

    public void Dispose() => _box.Dispose();

    [Theory]
    [MemberData(nameof(Hosts))]
    public void The_monitor_has_the_value_and_has_fired_once(BuilderKind kind)
    {
        using var app = Host(kind);
        var monitor = app.Get<IOptionsMonitor<App>>();
        var before = monitor.CurrentValue;
        var heard = new List<string>();
        using var subscription = monitor.OnChange(options => heard.Add($"{options.Name} {options.Offset}"));
        app.Get<IWritableOptions<App>>().Update(options => options.Name = "b");
        Assert.Equal(("a", "b", "b"), (before.Name, monitor.CurrentValue.Name, app.Root["Name"]));

        app.Get<IWritableOptions<App>>().Reset("name");
        app.Get<EffectiveConfig>().Update<App>(options => options.Offset = 1);

        // The watcher reads the file again in the meantime, and finds nothing new.
        Thread.Sleep(600);
        Assert.Equal(["b 0", "app 0", "app 1"], heard);
    }

    [Fact]
    public void An_update_is_refused_when_a_callback_throws_while_its_copy_is_made()
    {
        _box.Write("user.ini", "offset = 5\n");
        var failures = new Queue<string>();
        var builder = _box.HostBuilder();
        builder.Services.Configure<App>(_ =>
        {
            if (failures.TryDequeue(out var failure)) throw new TimeoutException(failure);
        });
        builder.AddLayeredConfig([], config => config.AddWritableFile("user.ini").Bind<App>());
        using var host = builder.Build();
        Assert.Equal(5, host.Services.GetRequiredService<IOptions<App>>().Value.Offset);

        failures.Enqueue("the vault did not answer");
        var refusal = Record.Exception(() => host.Services.GetRequiredService<IWritableOptions<App>>().Update(options => options.Offset++));
        Assert.Equal("offset = 5\n", Text);
        Assert.Equal("LC4003", Assert.Single(Assert.IsType<ConfigException>(refusal).Diagnostics).Code);
    }

    [Fact]
    public void Named_options_are_saved_in_their_own_sections()
    {
        File.Delete(_box["user.ini"]);
        using var app = new Startup(BuilderKind.Application, _box).Line(config => config.AddWritableFile("user.ini").Bind<Server>("db:main", "orders")).Start();
        var orders = app.Get<IWritableOptions<Server>>().Named("orders");
        orders.Update(server => (server.Port, server.MaxConn) = (1, 2));
        orders.Reset("max-conn");
        Assert.Equal(("[db.main]\nport = 1\n", 1), (Text, app.Get<IOptionsMonitor<Server>>().Get("orders").Port));
    }

    [Fact]
    public void The_hosts_own_file_can_be_the_writable_one()
    {
        _box.Write("appsettings.json", "{\n  \"Serilog\": {},\n  \"Name\": \"a\"\n}");
        using var app = new Startup(BuilderKind.Application, _box).Line(config => config.AddWritableFile("appsettings.json").Bind<App>()).Start();
        app.Get<IWritableOptions<App>>().Update(options => options.Name = "b");
        Assert.Equal(("{\n  \"Serilog\": {},\n  \"Name\": \"b\"\n}", "b"), (File.ReadAllText(_box["appsettings.json"]), app.Root["Name"]));
    }

    [Fact]
    public void No_value_of_a_flag_a_vault_or_a_callback_comes_along()
    {
        _box.Write("appsettings.json", """{"slave": [{"address": "x", "port": 1}, {"address": "y"}]}""");
        using var app = new Startup(BuilderKind.Application, _box, "--offset=3 --slave.0.port=9").Memory("Server:Password=hunter2")
            .Line(config => config.AddWritableFile("user.ini").Bind<App>())
            .Services((services, _) => services.PostConfigure<App>(options =>
            {
                options.Path = $"/{options.Name}";
                options.Tags.Add("from code");
            }))
            .Start();
        app.Get<IWritableOptions<App>>().Update(options =>
        {
            options.Name = "b";
            options.Tags.Add("t");
            options.Slave.RemoveAt(1);
        });
        Assert.Equal("; mine\nname = b\ntags = ., t\n\n[slave]\naddress = x\nport = 1\n", Text);
    }

    [Fact]
    public void An_edit_by_hand_since_the_load_is_kept_even_during_the_update()
    {
        var config = Load();
        _box.Write("user.ini", Start + "offset = 1\n");
        config.Update<App>(options =>
        {
            if (options.Offset == 1) _box.Write("user.ini", Start + "offset = 2\n");
            options.Offset *= 10;
        });
        Assert.Equal(Start + "offset = 20\n", Text);
    }

    [Fact]
    public void Threads_in_two_processes_lose_nothing()
    {
        var writers = Words("a b").Select(name => _box.Start(Processes.Probe, [_box["d/counts.ini"], name], "PROBE_MODE=counts")).ToList();
        Assert.All(writers, writer =>
        {
            using (writer) Assert.Equal("", writer.StandardError.ReadToEnd());
        });
        var saved = Pairs(Unbound(File.ReadAllText(_box["d/counts.ini"])));
        Assert.Equal([.. Words("a0 a1 a2 a3 b0 b1 b2 b3").Select(key => $"each:{key}=10"), "total=80"], saved);
    }

    [Fact]
    public void A_refused_update_leaves_the_file_and_the_options()
    {
        _box.Write("appsettings.json", """{"labels": {"a": "1"}, "remote": {"r": {"port": 1}}}""");
        using var app = Host(BuilderKind.Application, "--offset=3 --numbers=1", services => services
            .AddOptions<App>().PostConfigure(options => options.Quiet = false).Validate(options => options.Name != "bad", "no"));
        void AssertRefused(string words, Action<App> update)
        {
            Assert.Contains(words, Assert.Throws<ConfigException>(() => app.Get<IWritableOptions<App>>().Update(options =>
            {
                options.Day = DayOfWeek.Friday;
                update(options);
            })).Message);
            Assert.Equal((Start, DayOfWeek.Sunday), (Text, app.Get<IOptionsMonitor<App>>().CurrentValue.Day));
        }

        AssertRefused("LC2002: server.port: 99999 is outside", options => options.Server.Port = 99999);
        AssertRefused("LC4001: no", options => options.Name = "bad");
        AssertRefused("LC1016: cannot save 'offset': --offset wins", options => options.Offset = 4);
        AssertRefused("LC1016: cannot save 'numbers': --numbers wins", options => options.Numbers = []);
        AssertRefused("LC1016: cannot save 'quiet': the program sets it", options => options.Quiet = true);
        AssertRefused("LC1011: cannot change 'labels.a': appsettings.json(1,18) gives it", options => options.Labels.Clear());
    }

    [Theory]
    [InlineData("[server\n", "LC1004")]
    [InlineData("offset = many\n", "LC2001")]
    [InlineData("nmae = a\n", "LC3001")]
    [InlineData("\0\0\0\u0001", "LC1002")]
    public void A_file_that_was_broken_by_hand_is_left_as_it_is(string text, string code)
    {
        var config = Load();
        _box.Write("user.ini", text);
        Assert.Equal(code, Assert.Throws<ConfigException>(() => config.Update<App>(options => options.Quiet = true)).Diagnostics[0].Code);
        Assert.Equal(text, Text);
    }

    [Fact]
    public void An_unknown_key_is_not_reset_and_a_missing_file_is_the_programs_mistake()
    {
        Assert.Contains("did you mean 'server.port'", Assert.Throws<ConfigException>(() => Load().Reset("server.prot")).Message);
        Assert.Throws<InvalidOperationException>(() => Load<App>("").Update<App>(options => options.Quiet = true));
        Assert.Throws<ArgumentException>(() => Given.Load(config => config.AddWritableFile("a.yaml")));
    }

    [MountFact]
    public void A_read_only_folder_and_a_full_disk_are_refused()
    {
        const string Script = """
            mkdir d && mount -t tmpfs -o size=8k none d && cp user.ini d && cd d && echo 'text = a' >user.ini
            head -c 8192 /dev/zero >filler 2>/dev/null
            "$0" "$1" --text=b --save-config; echo $?; cat user.ini; ls -A
            mount -o remount,ro . && "$0" "$1" --text=b --save-config; echo $?; cat user.ini
            """;
        var outcome = _box.Run("unshare", ["-rm", "sh", "-c", Script, Processes.Dotnet, Processes.Probe], "PROBE_MODE=saves");
        Assert.Equal("2\ntext = a\nfiller\nuser.ini\n2\ntext = a\n", outcome.Output);
        Assert.Equal(2, outcome.Error.Split("error LC1010").Length - 1);
    }

    [UnixFact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void A_secret_is_stored_only_if_the_update_sets_it_and_a_new_file_is_then_private()
    {
        EffectiveConfig With(string name) => _box.Load(config => config.AddIniText("[value]\npassword = hunter2").AddWritableFile(name).Bind<One<List<Server>>>());
        Assert.Contains("secret", Assert.Throws<ConfigException>(() => With("a.ini").Update<One<List<Server>>>(servers => servers.Value.Insert(0, new()))).Message);
        With("b.ini").Update<One<List<Server>>>(servers => servers.Value[0].Port = 1);
        With("c.ini").Update<One<List<Server>>>(servers => servers.Value[0].Password = "new");
        Assert.Equal("[value.0]\nport = 1\n", File.ReadAllText(_box["b.ini"]));
        Assert.Equal(File.GetUnixFileMode(_box["user.ini"]), File.GetUnixFileMode(_box["b.ini"]));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_box["c.ini"]));
    }

    [Fact]
    public void Save_config_stores_the_flags_and_nothing_else()
    {
        _box.Write("user.ini", "; mine\n");
        Outcome Run(string args, params string[] variables) => _box.Run(Processes.Probe, args, ["PROBE_MODE=saves", .. variables]);
        var saved = Run("--save-config --text= --machine.0.host=m --Logging:LogLevel:Default=None", "APP_NUMBERS=1");
        Assert.Equal($"Saved text and machine.0.host in {_box["user.ini"]}.\nNot saved, since no options type has such a key: Logging:LogLevel:Default.\n", saved.Output);
        Assert.Equal("; mine\ntext =\n\n[machine]\nhost = m\n", Text);

        Assert.Contains("APP_TEXT wins", Run("--save-config --text=b", "APP_TEXT=c").Error);
        Assert.Equal(2, Run("--save-config --text=b --numbers=x").ExitCode);
        Assert.Contains("is unchanged", Run("--save-config").Output);
        Assert.Equal("; mine\ntext =\n\n[machine]\nhost = m\n", Text);
        Assert.Contains("unknown option", _box.Run(Processes.Probe, "--save-config").Error);
    }

    [Fact]
    public void The_users_standard_file_is_under_the_folder_that_the_environment_names()
    {
        var config = Given.Load(builder => builder.AddStandardFiles("notes-test").AddEnvironment(null, Variables($"XDG_CONFIG_HOME={_box.Root}")).Bind<App>());
        config.Update<App>(options => options.Quiet = true);
        Assert.Equal("quiet = true\n", File.ReadAllText(_box["notes-test/notes-test.ini"]));
    }

    [MountFact]
    public void The_standard_files_are_the_machines_then_its_drop_ins_then_the_users()
    {
        _box.Write("etc/filestats/filestats.ini", "min-size = 1\n");
        _box.Write("etc/filestats/conf.d/10-site.conf", "min-size = 2\n");
        _box.Write("home/.config/filestats/filestats.ini", "min-size = 3\n");
        const string Script = "mount --bind etc /etc && \"$0\" \"$1\" --explain-config min-size";
        var outcome = _box.Run("unshare", ["-rm", "sh", "-c", Script, Processes.Dotnet, Processes.FileStats], "XDG_CONFIG_HOME=", $"HOME={_box["home"]}");
        Assert.Matches(@"(?s)3 .*home/.config/filestats/filestats.ini.*2 +/etc/filestats/conf.d/10-site.conf.*1 +/etc/filestats/filestats.ini", outcome.Output);
    }

    private EffectiveConfig Load() => _box.Load(config => config.AddWritableFile("user.ini").Bind<App>());

    private static EffectiveConfig Load<T>(string ini)
        where T : class => Given.Load<T>(ini);

    private Startup Host(BuilderKind kind, string args = "", Action<IServiceCollection>? services = null) => new Startup(kind, _box, args)
        .Line(config => config.AddWritableFile("user.ini").ReloadOnChange().Bind<App>())
        .Services((collection, _) => services?.Invoke(collection))
        .Start();
}
