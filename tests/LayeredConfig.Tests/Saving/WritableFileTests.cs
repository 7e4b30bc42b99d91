using System.Runtime.Versioning;
using LayeredConfig.Tests.Saving.Generated;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Saving;

/// <summary>The writable file's place among the layers, who may read it, and what happens when it is broken.</summary>
public sealed class WritableFileTests : IDisposable
{
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void A_file_that_a_stock_provider_loads_stays_one_that_it_can_load()
    {
        _box.Write("appsettings.json", """{"mirror": [{"name": "a"}]}""");
        _box.Write("own.json", "{}");
        _box.Write("own.ini", "; none yet");
        Startup Start(string writable) => new Startup(BuilderKind.Application, _box)
            .Sources(sources => sources.AddJsonFile("own.json").AddIniFile("own.ini")).Line(c => c.AddWritableFile(writable).Bind<Site>()).Start();
        void Update(string writable, Action<Site> update)
        {
            using var app = Start(writable);
            app.Get<IWritableOptions<Site>>().Update(update);
        }

        Update("own.json", site => (site.Mirror[0].Port, site.Mirror) = (3, [site.Mirror[0], new() { Name = "b", Port = 4 }]));
        Assert.Contains("next start", Assert.Throws<ConfigException>(() => Update("own.json", site => site.Remote = new() { ["a"] = new() { Port = 2 }, ["A"] = new() { Port = 3 } })).Message);
        Assert.Contains("next start", Assert.Throws<ConfigException>(() => Update("own.ini", site => site.Account = [new() { Name = "a" }, new() { Name = "b" }])).Message);
        using var again = Start("own.json");
        Assert.Equal([3, 4], again.Get<EffectiveConfig>().Get<Site>().Mirror.Select(account => account.Port));
    }

    [Theory]
    [InlineData("appsettings.json", "appsettings.Production.json")]
    [InlineData("own.json", "own.Production.json")]
    public void A_file_that_is_read_anyway_stays_beneath_its_environments(string name, string sibling)
    {
        _box.Write(name, """{"name": "base"}""");
        _box.Write(sibling, """{"name": "production"}""");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.AddJsonFile("own.json", optional: true).AddWritableFile(name).Bind<App>()).Start();
        app.Get<IWritableOptions<App>>().Update(options => options.Offset = 1);
        var saved = app.Get<IOptionsMonitor<App>>().CurrentValue;
        Assert.Equal(("production", 1), (saved.Name, saved.Offset));
        Assert.Contains(sibling, Assert.Throws<ConfigException>(() => app.Get<IWritableOptions<App>>().Update(options => options.Name = "x")).Message);
    }

    [Fact]
    public void An_update_of_a_file_that_has_been_blanked_is_refused()
    {
        _box.Write("user.ini", "name = a\n");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.AddWritableFile("user.ini").Bind<App>()).Start();
        var alone = Load();
        _box.Write("user.ini", "");
        app.Root.Reload();
        Assert.Contains("LC1009", Assert.Throws<ConfigException>(() => app.Get<IWritableOptions<App>>().Update(options => options.Offset = 1)).Message);
        Assert.Contains("LC1009", Assert.Throws<ConfigException>(() => alone.Update<App>(options => options.Offset = 1)).Message);
    }

    [UnixFact]
    [UnsupportedOSPlatform("windows")]
    public void A_file_that_the_library_made_becomes_private_with_its_first_secret_and_any_other_is_warned_of()
    {
        Load().Update<App>(options => options.Name = "dark");
        Assert.Empty(Load().Update<App>(options => options.Server.Password = "hunter2").Warnings);
        Assert.Equal(Private, File.GetUnixFileMode(_box["user.ini"]));

        File.SetUnixFileMode(_box.Write("other.ini", "name = a\n"), Private | UnixFileMode.OtherRead);
        Assert.Equal("LC1017", Load("other.ini").Update<App>(options => options.Server.Password = "hunter2").Warnings.Single().Code);
        Assert.Empty(Load("other.ini").Update<App>(options => options.Offset = 1).Warnings);
        Assert.Equal(Private | UnixFileMode.OtherRead, File.GetUnixFileMode(_box["other.ini"]));
    }

    [UnixTheory]
    [InlineData("config set server.password hunter2")]
    [InlineData("config set server {\"password\":\"hunter2\"}")]
    [InlineData("config set name postgres://ann:hunter2@db")]
    [InlineData("--server.password hunter2 --save-config")]
    [UnsupportedOSPlatform("windows")]
    public void A_secret_that_is_given_as_text_is_kept_from_others_too(string args)
    {
        string Run(string name, string line)
        {
            var outcome = TestConsole.Run(config => config.AddWritableFile(_box[name]).Bind<App>().AddConfigCommand(), Words(line));
            Assert.Equal(0, outcome.ExitCode);
            return outcome.Output + outcome.Error;
        }

        Run("made.ini", "config set offset 1");
        foreach (var name in new[] { "new.ini", "new.json", "made.ini" })
        {
            Run(name, args);
            Assert.Equal(Private, File.GetUnixFileMode(_box[name]));
        }

        File.SetUnixFileMode(_box.Write("other.ini", "offset = 1\n"), Private | UnixFileMode.OtherRead);
        Assert.Contains("LC1017", Run("other.ini", args));
    }

    [UnixTheory]
    [InlineData("", "--polls.imaps://me:hunter2@mail 5 --save-config")]
    [InlineData("", "--grants.hunter2 admin --save-config")]
    [InlineData("", "--run fetch --run=--password --run hunter2 --save-config")]
    [InlineData("phrase = hunter2\n", "--run fetch --save-config")]
    [UnsupportedOSPlatform("windows")]
    public void A_secret_is_kept_from_others_wherever_it_stands(string before, string args)
    {
        string Run(string name)
        {
            var outcome = TestConsole.Run(config => config.AddWritableFile(_box[name]).Bind<Fetcher>().RenameKey("phrase", "password"), Words(args));
            Assert.Equal(0, outcome.ExitCode);
            Assert.Contains("hunter2", File.ReadAllText(_box[name]));
            Assert.DoesNotContain("hunter2", outcome.Output + outcome.Error);
            return outcome.Output;
        }

        File.SetUnixFileMode(_box.Write("other.ini", $"; mine\n{before}"), Private | UnixFileMode.OtherRead);
        Assert.Equal(before.Length == 0, Run("other.ini").Contains("LC1017"));
        if (before.Length > 0) return;
        Run("new.ini");
        Assert.Equal(Private, File.GetUnixFileMode(_box["new.ini"]));
    }

    [UnixFact]
    [UnsupportedOSPlatform("windows")]
    public void A_file_that_the_library_made_is_closed_when_an_upgrade_makes_a_value_secret()
    {
        _box.Load(config => config.AddWritableFile("user.ini").Bind<OlderFetcher>()).Update<OlderFetcher>(fetcher => fetcher with { Phrase = "hunter2" });

        _box.Load(config => config.AddWritableFile("user.ini").Bind<Fetcher>().RenameKey("phrase", "password")).Update<Fetcher>(fetcher => fetcher.Run = ["fetch"]);
        Assert.Equal(Private, File.GetUnixFileMode(_box["user.ini"]));
    }

    [Fact]
    public void A_save_that_leaves_a_JSON_file_absent_does_not_call_it_empty() => Assert.Empty(Load("user.json").ResetAll().Warnings);

    [UnixFact("setfacl", "getfacl", "setfattr", "getfattr")]
    public void A_save_keeps_the_access_list_and_the_extended_attributes_and_inherits_none()
    {
        string Shell(string script) => _box.Run("sh", ["-c", script]) is { ExitCode: 0 } outcome ? outcome.Output : throw new InvalidOperationException(script);
        const string Show = "getfacl -n user.ini plain.ini && getfattr -d user.ini";
        Shell("echo 'name = a' | tee plain.ini >user.ini && chmod 600 user.ini && setfacl -m u:1234:r user.ini && setfattr -n user.tag -v x user.ini && setfacl -d -m u:4321:rw .");
        var before = Shell(Show);
        Load().Update<App>(options => options.Offset = 1);
        Load("plain.ini").Update<App>(options => options.Offset = 1);
        Assert.Contains("user:1234:r--", before);
        Assert.Equal(before, Shell(Show));
    }

    [UnixFact("strace")]
    public void The_folder_is_flushed_after_the_rename()
    {
        string[] traced = ["-f", "-y", "-e", "trace=fsync,rename,renameat,renameat2", "-o", "trace", Processes.Dotnet, Processes.Probe, "--text=a", "--save-config"];
        Assert.Equal(0, _box.Run("strace", traced, "PROBE_MODE=saves").ExitCode);
        Assert.Matches($@"(?s)rename.*user\.ini.*fsync\(\d+<[^>]*{Path.GetFileName(_box.Root)}>", File.ReadAllText(_box["trace"]));
    }

    [Fact]
    public void Save_config_fails_when_it_saves_nothing_that_was_asked()
    {
        var outcome = _box.Run(Processes.Probe, "--save-config --Logging:LogLevel:Default=None", "PROBE_MODE=saves");
        Assert.Equal((2, true), (outcome.ExitCode, outcome.Error.Contains("nothing was saved", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("user.ini", "\0\0\0\0\0\0\0\0\0")]
    [InlineData("user.ini", "name = a\n[serv")]
    [InlineData("user.json", "{\"name\": \"a\", \"ser")]
    public void An_unreadable_file_is_set_aside_and_never_written_over(string name, string text)
    {
        _box.Write(name + ".broken", "an earlier one");
        _box.Write(name, text);
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.AddWritableFile(name).RecoverWritableFile().Bind<App>()).Start();
        Assert.Contains($"set aside as {name}.broken-2", app.Get<EffectiveConfig>().Warnings.Single().Message);
        app.Get<IWritableOptions<App>>().Update(options => options.Offset = 1);
        Assert.Equal((text, "an earlier one"), (File.ReadAllText(_box[name + ".broken-2"]), File.ReadAllText(_box[name + ".broken"])));
        Assert.Equal(1, Load(name).Get<App>().Offset);

        _box.Write(name, text);
        Assert.Equal("LC1018", Recovering<App>(name).Warnings.Single().Code);
    }

    [Theory]
    [InlineData("user.ini", "name = a\nday = caturday\nfont = big\n[server]\nport = 99999\n[later]\nx = 1\n[slave]\naddress = s\nzone = z\n")]
    [InlineData("user.json", """{"name": "a", "day": "caturday", "font": "big", "server": {"port": 99999}, "later": {"x": 1}, "slave": [{"address": "s", "zone": "z"}]}""")]
    public void What_a_later_version_wrote_is_passed_over_and_kept(string name, string text)
    {
        _box.Write(name, text);
        var config = Recovering<App>(name);
        Assert.Equal(Enumerable.Repeat("LC1018", 5), config.Warnings.Select(warning => warning.Code));
        Assert.Equal(("a", DayOfWeek.Sunday, 5), (config.Get<App>().Name, config.Get<App>().Day, config.Get<App>().Server.Port));

        config = config.Update<App>(options => options.Slave.Insert(0, new() { Port = 1 }));
        Assert.All(Words("caturday big 99999 later zone"), kept => Assert.Contains(kept, File.ReadAllText(_box[name])));
        Assert.Contains("LC2002", Assert.Throws<ConfigException>(() => config.Update<App>(options => options.Server.Port = -1)).Message);
        config = config.Update<App>(options => options.Day = DayOfWeek.Friday);
        Assert.Equal((DayOfWeek.Friday, 4), (Recovering<App>(name).Get<App>().Day, config.Warnings.Count));
    }

    [Theory]
    [InlineData("user.ini", "account.0.name = a\naccount.0.colour = red")]
    [InlineData("user.ini", "[account]\nname = a\n[account.gps]\ncolour = red")]
    [InlineData("user.ini", """account = [{"name": "a", "colour": "red"}]""")]
    [InlineData("user.json", """{"account:0:name": "a", "account:0:colour": "red"}""")]
    public void An_unknown_key_that_is_passed_over_goes_wherever_its_element_is_written(string name, string text)
    {
        _box.Write(name, text);
        var config = _box.Load(c => c.AddWritableFile(name).RecoverWritableFile().Bind<Generated.Site>());
        Assert.Equal("LC1018", Assert.Single(config.Warnings).Code);
        config = config.Update<Generated.Site>(site => site.Account.Add(new() { Name = "b" })).Update<Generated.Site>(site =>
        {
            site.Mirror.Add(site.Account[0]);
            site.Account.RemoveAt(0);
        });
        Assert.Matches("(?s)mirror.*colour.*red", File.ReadAllText(_box[name]));
        Assert.Equal(("a", "LC1018"), (config.Get<Generated.Site>().Mirror.Single().Name, Assert.Single(config.Warnings).Code));
    }

    [Fact]
    public void A_list_on_one_line_that_is_passed_over_is_replaced_by_an_update_of_it()
    {
        _box.Write("user.ini", "value = 1, auto, 3\n");
        var config = _box.Load(c => c.AddIniText("value = 9").AddWritableFile("user.ini").RecoverWritableFile().Bind<One<List<int>>>());
        config.Update<One<List<int>>>(one => one.Value.Add(4));
        Assert.Equal("value = 9, 4\n", File.ReadAllText(_box["user.ini"]));
    }

    [Fact]
    public void An_element_of_a_subtype_that_is_not_known_is_passed_over_whole_and_kept()
    {
        const string Text = "[value]\n$type = cloud\npath = c\n[value]\n$type = file\npath = a\n";
        _box.Write("user.ini", Text);
        var config = _box.Load(c => c.AddWritableFile("user.ini").RecoverWritableFile().Bind<One<List<SavedTextTests.Sink>>>());
        config.Update<One<List<SavedTextTests.Sink>>>(sinks => ((SavedTextTests.FileSink)sinks.Value.Single()).Path = "b");
        Assert.Equal(Text.Replace("= a", "= b"), File.ReadAllText(_box["user.ini"]));
    }

    [Theory]
    [InlineData("user.ini", "[value]\nname = a\nurl = /a\n[value]\n")]
    [InlineData("user.ini", "[value]\nname = a\nurl = /a\n[value]\nname = b\n")]
    [InlineData("user.json", """{"value": [{"name": "a", "url": "/a"}, {"name": "b"}]}""")]
    public void With_no_host_a_section_that_lacks_a_required_value_is_passed_over(string name, string text)
    {
        _box.Write(name, text);
        var config = _box.Load(c => c.AddWritableFile(name).RecoverWritableFile().Bind<One<List<Link>>>());
        Assert.Equal(("a", "LC1018"), (config.Get<One<List<Link>>>().Value.Single().Name, config.Warnings.Single().Code));
    }

    [Fact]
    public void With_no_host_a_section_that_breaks_a_rule_over_several_keys_is_passed_over()
    {
        _box.Write("user.ini", "[value]\npath = a\n[value]\npath = b\nurl = c\n");
        var config = _box.Load(c => c.AddWritableFile("user.ini").RecoverWritableFile().Bind<One<List<Target>>>());
        Assert.Equal(("a", "LC1018"), (config.Get<One<List<Target>>>().Value[0].Path, config.Warnings[0].Code));
        Assert.DoesNotContain(config.Get<One<List<Target>>>().Value, target => target is { Path: not null, Url: not null });
    }

    [Fact]
    public void A_mistake_in_another_file_still_stops_the_program() =>
        Assert.Equal("LC2001", _box.Error(c => c.AddIniText("offset = x").AddWritableFile("user.ini").RecoverWritableFile().Bind<App>()).Code);

    [UnixFact("git")]
    public void Git_reads_a_tab_as_it_was_set()
    {
        var document = IniDocument.Parse("[a]\n", IniDialect.Git);
        document.Set("a.b", "x\ty");
        document.Save(_box["config"]);
        Assert.Equal("x\ty\n", _box.Run("git", "config -f config a.b").Output);

        _box.Write("config", "[server]\n");
        _box.Load(c => c.AddIniFile("config", dialect: IniDialect.Git).AddWritableFile("config").Bind<App>()).Update<App>(app => app.Server.Password = "x\ty ;z");
        Assert.Equal("x\ty ;z\n", _box.Run("git", "config -f config server.password").Output);
    }

    [Fact]
    public void A_section_with_a_colon_in_its_name_is_read_and_written()
    {
        _box.Write("a.ini", "[program:web]\ncommand = run\n[testenv]\ndeps = a\n");
        Assert.Equal("run\n", _box.Run(Processes.Tool, "get program:web.command a.ini").Output);
        Assert.Equal(0, _box.Run(Processes.Tool, "set a.ini testenv:lint.deps b --dialect python").ExitCode);
        Assert.EndsWith("deps = a\n\n[testenv:lint]\ndeps = b\n", File.ReadAllText(_box["a.ini"]));
        Assert.Equal("b\n", _box.Run(Processes.Tool, "get testenv:lint.deps a.ini --dialect python").Output);
    }

    private EffectiveConfig Load(string name = "user.ini") => _box.Load(config => config.AddWritableFile(name).Bind<App>());

    private EffectiveConfig Recovering<T>(string name)
        where T : class => _box.Load(config => config.AddIniText("server.port = 5").AddWritableFile(name).RecoverWritableFile().Bind<T>());

    public sealed record Link(string Name, Uri Url);

    [ExactlyOneOf(nameof(Path), nameof(Url))]
    public sealed record Target(string? Path = null, string? Url = null);

    public sealed record OlderFetcher(string Phrase = "");

    public sealed class Fetcher
    {
        public Dictionary<string, int> Polls { get; set; } = [];

        [Secret]
        public Dictionary<string, string> Grants { get; set; } = [];

        public List<string> Run { get; set; } = [];

        public string? Password { get; set; }
    }
}
