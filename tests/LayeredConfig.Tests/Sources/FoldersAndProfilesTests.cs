using LayeredConfig.Loading;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Sources;

public sealed class FoldersAndProfilesTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("server__password")]
    [InlineData("server/password")]
    [InlineData("Server.Password")]
    [InlineData("SERVER_PASSWORD")]
    [InlineData("server_password.txt")]
    public void A_folder_of_secrets_has_one_file_a_key(string name)
    {
        _box.Write($"run/{name}", "hunter2 ${name}\n");
        _box.Write("run/name", "also-secret");
        _box.Write("run/keystore.p12", [0, 1, 2, 0, 0, 255]);
        var config = _box.Load(c => c.AddSecretsDirectory("run").AddIniText("[server]\npassword = x").ExpandVariables().Bind<App>());
        Assert.Equal("hunter2 ${name}", config.Get<App>().Server.Password);
        Assert.Contains(Path.Join("run", name.Split('/')[0]), config.Explain("server.password"));
        Assert.DoesNotContain("also-secret", config.ToIni() + config.Explain("name"));
        Assert.Empty(config.Warnings);
    }

    [Theory]
    [InlineData("smtp.apikey", "Smtp:ApiKey")]
    [InlineData("smtp_api_key", "Smtp:ApiKey")]
    [InlineData("smtp/api-key.txt", "Smtp:ApiKey")]
    [InlineData("a_b", "a_b")]
    [InlineData("tls.crt", "tls.crt")]
    public void With_nothing_bound_a_secrets_file_means_the_one_lower_key_that_it_spells(string name, string key)
    {
        _box.Write($"run/{name}", "hunter2");
        var config = _box.Load(c => c.AddJsonText("""{"Smtp": {"ApiKey": ""}, "a": {"b": 1}, "ab": 2}""").AddSecretsDirectory("run"));
        Assert.Equal($"{key.ToLowerInvariant()}=hunter2", Assert.Single(Pairs(config.Configuration), pair => pair.EndsWith("hunter2", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("server__pasword", "did you mean")]
    [InlineData("server__port", "the value (withheld) is not")]
    public void A_mistake_in_it_names_the_file_and_not_the_secret(string name, string expected)
    {
        _box.Write($"run/{name}", "hunter2");
        var error = _box.Error(c => c.AddSecretsDirectory("run").Bind<App>()).ToString();
        Assert.StartsWith(Path.Join("run", name), error);
        Assert.Contains(expected, error);
        Assert.DoesNotContain("hunter2", error);
    }

    [UnixFact]
    public void Kubernetes_swapping_its_data_link_is_a_reload()
    {
        _box.Write("run/..1/server__password", "first");
        _box.Write("run/..2/server__password", "second");
        Directory.CreateSymbolicLink(_box["run/..data"], "..1");
        File.CreateSymbolicLink(_box["run/server__password"], "..data/server__password");
        using var app = new Startup(BuilderKind.Web, _box).Line(c => c.AddSecretsDirectory("run").ReloadOnChange().Bind<App>()).Start();
        using var changed = new ManualResetEventSlim();
        using var subscription = app.Get<IOptionsMonitor<App>>().OnChange(_ => changed.Set());
        Assert.Equal("first", app.Root["server:password"]);

        Directory.CreateSymbolicLink(_box["run/..next"], "..2");
        Assert.Equal(0, _box.Run("mv", "-T run/..next run/..data").ExitCode);
        Assert.True(changed.Wait(TimeSpan.FromSeconds(30)));
        Assert.Equal("second", app.Get<IOptionsMonitor<App>>().CurrentValue.Server.Password);
    }

    [UnixFact]
    public void A_secret_that_did_not_get_mounted_is_an_error()
    {
        Directory.CreateDirectory(_box["folder/server__password"]);
        Directory.CreateDirectory(_box["link"]);
        File.CreateSymbolicLink(_box["link/server__password"], "nothing");
        Assert.Contains("is a folder", _box.Error(c => c.AddSecretsDirectory("folder").Bind<App>()).Message);
        Assert.Contains("does not exist", _box.Error(c => c.AddSecretsDirectory("link", optional: true).Bind<App>()).Message);
    }

    [Fact]
    public void A_secrets_file_may_be_named_as_its_variable_is()
    {
        _box.Write("run/APP_SERVER__PASSWORD", "pw");
        Assert.Equal("pw", _box.Load(c => c.AddSecretsDirectory("run").AddEnvironment("APP_", Variables()).Bind<App>()).Get<App>().Server.Password);
    }

    [UnixFact]
    public void A_link_that_leads_back_meets_a_limit()
    {
        _box.Write("run/name", "a");
        Directory.CreateSymbolicLink(_box["run/again"], ".");
        Assert.Equal("LC1007", _box.Error(c => c.AddSecretsDirectory("run")).Code);
    }

    [Theory]
    [InlineData("db__password")]
    [InlineData("server.port")]
    [InlineData("db/host")]
    public void AddDirectory_names_the_right_call_for_such_a_folder(string name)
    {
        _box.Write($"run/{name}", "x");
        Assert.Contains("AddSecretsDirectory", Assert.Single(_box.Load(c => c.AddDirectory("run").Bind<App>()).Warnings).Message);
    }

    [Theory]
    [InlineData("app.ini app.Production.json")]
    [InlineData("app.ini app.json app.Production.ini app.eu.json")]
    public void In_a_folder_a_sibling_follows_its_base_whatever_their_extensions(string inOrder)
    {
        foreach (var name in Words(inOrder)) _box.Write($"d/{name}", name.EndsWith(".ini", StringComparison.Ordinal) ? $"read = {name}" : $$"""{"read": ["{{name}}"]}""");
        string[] args = inOrder.Contains(".eu.") ? ["--profile=eu"] : [];
        Assert.Equal(Words(inOrder), _box.Load(c => c.AddDirectory("d").UseProfiles().Bind<Order>(), args).Get<Order>().Read);
    }

    [Theory]
    [InlineData("--value.x.y.k2=2", """{"x.y":{"k":[1],"k2":[2]}}""")]
    [InlineData("--value.x.y.k.1=2", """{"x.y":{"k":[1,2]}}""")]
    [InlineData("--value.z.http://a:1/=2", """{"x.y":{"k":[1]},"z":{"http://a:1/":[2]}}""")]
    public void A_flag_reaches_inside_an_entry_with_dots_and_can_add_one_with_colons(string flag, string expected)
    {
        var config = _box.Load(c => c.AddJsonText("""{"value": {"x.y": {"k": [1]}}}""").Bind<One<Dictionary<string, Dictionary<string, int[]>>>>(), flag);
        Assert.Equal(expected, System.Text.Json.JsonSerializer.Serialize(config.Get<One<Dictionary<string, Dictionary<string, int[]>>>>().Value));
    }

    [Theory]
    [InlineData("Production", "base app.Production app.extra app2")]
    [InlineData("Development", "base app.Development app.extra app2")]
    [InlineData("extra", "base app.extra app2")]
    public void A_pattern_or_a_folder_gives_the_base_and_then_only_this_environments_file(string environment, string expected)
    {
        foreach (var name in Words("app.Development app.Production app.extra app2")) _box.Write($"d/{name}.json", $$"""{"read": ["{{name}}"]}""");
        _box.Write("d/app.json", """{"read": ["base"]}""");
        foreach (var add in new Action<LayeredConfigBuilder>[] { c => c.AddJsonFile("d/app*.json"), c => c.AddDirectory("d") })
        {
            var read = _box.Load(c => add(c.Bind<Order>()), $"--environment={environment}").Get<Order>().Read;
            Assert.Equal(Words(expected).Order(), read.Order());
            Assert.Equal(read.IndexOf("base") + 1, read.IndexOf($"app.{environment}"));
        }
    }

    [Theory]
    [InlineData("", "", "app app.Production app.local")]
    [InlineData("--profile eu,canary", "APP_PROFILE=other", "app app.Production app.eu app.canary app.local")]
    [InlineData("--profile canary --profile=eu", "", "app app.Production app.canary app.eu app.local")]
    [InlineData("", "APP_PROFILE=eu", "app app.Production app.eu app.local")]
    public void Profiles_add_siblings_in_order(string args, string variable, string expected)
    {
        foreach (var name in Words("app app.Production app.eu app.canary app.local")) _box.Write($"d/{name}.ini", $"read = {name}");
        foreach (var add in new Action<LayeredConfigBuilder>[] { c => c.AddIniFile("d/app.ini"), c => c.AddDirectory("d") })
        {
            var config = _box.Load(c => add(c.UseProfiles().AddEnvironment("APP_", Variables(Words(variable))).Bind<Order>()), Words(args));
            Assert.Equal(Words(expected), config.Get<Order>().Read);
            Assert.Empty(config.Warnings);
        }
    }

    [Theory]
    [InlineData("d")]
    [InlineData("d/*.*.ini")]
    public void A_profile_picks_among_files_that_have_no_base(string path)
    {
        foreach (var name in Words("10.cache 10.log db.eu db.local db.us z.last")) _box.Write($"d/{name}.ini", $"read = {name}");
        var config = _box.Load(c => (path == "d" ? c.AddDirectory(path) : c.AddIniFile(path)).UseProfiles().Bind<Order>(), "--profile", "us");
        Assert.Equal(Words("10.cache 10.log db.us db.local z.last"), config.Get<Order>().Read);
    }

    [Theory]
    [InlineData("ue", "the profile 'ue' has no file, such as app.ue.ini")]
    [InlineData("../app", "the profile '../app' has no file")]
    public void A_profile_with_no_file_is_an_error(string profile, string expected)
    {
        _box.Write("app.ini", "");
        Assert.Equal(expected, _box.Error(c => c.AddIniFile("app.ini").UseProfiles(), "--profile", profile).Message);
    }

    [Fact]
    public void A_hosts_appsettings_have_profiles_too()
    {
        _box.Write("appsettings.Production.json", """{"a": 1}""");
        _box.Write("appsettings.eu.json", """{"a": 2}""");
        using var app = new Startup(BuilderKind.Web, _box, "--profile eu").Line(c => c.UseProfiles()).Start();
        Assert.Equal("2", app.Root["a"]);
        Assert.Empty(app.Log.All);
    }

    [Fact]
    public void The_check_of_files_covers_profiles_folders_and_secrets()
    {
        _box.Write("app.ini", "");
        _box.Write("app.eu.ini", "offset = a");
        _box.Write("d/x.ini", "");
        _box.Write("d/x.Staging.ini", "offset = b");
        _box.Write("run/day", "c");
        var plan = _box.Load(c => c.AddIniFile("app.ini").Bind<App>()).Snapshot.Merged.Plan;
        plan = LayeredConfigBuilder.Extend(plan, [], c => c.UseProfiles().AddDirectory("d").AddSecretsDirectory("run")).Complete();
        Assert.Equal(["app.eu.ini", "day", "x.Staging.ini"], new FileCheck(plan, HostLayout.None, null).Run().Select(problem => Path.GetFileName(problem.Origin.Source)).Order());
    }

    [Fact]
    public void The_nearest_project_file_wins_over_the_users_and_help_names_it()
    {
        _box.Write(".config/probe/probe.ini", "text = user");
        Assert.Contains("probe.ini  (not found in this folder or above)", RunInProject("--help").Output);
        _box.Write("probe.ini", "text = outer");
        _box.Write("a/probe.ini", "text = inner");
        Assert.Equal(new Outcome(0, "inner", ""), RunInProject(""));
        Assert.Contains($"{Path.Join("a", "probe.ini")}  (the project's)", RunInProject("--help").Output);

        _box.Write("a/probe.ini", "txet = inner");
        Assert.Contains("probe.ini(1,1): error LC3001", RunInProject("--check-config=files").Error);
    }

    [RootFact]
    public void One_that_another_user_owns_is_passed_over()
    {
        _box.Write("probe.ini", "text = outer");
        _box.Write("a/probe.ini", "text = planted");
        Assert.Equal(0, _box.Run("chown", "12345 a/probe.ini").ExitCode);
        var outcome = RunInProject("");
        Assert.Equal("outer", outcome.Output);
        Assert.Contains("warning LC1020", outcome.Error);
    }

    [RootFact]
    public void It_is_read_for_the_user_who_called_sudo_and_in_a_trusted_folder()
    {
        _box.Write("a/probe.ini", "text = theirs");
        Assert.Equal(0, _box.Run("chown", "12345 a/probe.ini").ExitCode);
        string With(string variable) => _box.RunIn("a", Processes.Probe, [], "PROBE_MODE=project", variable).Output;
        Assert.All(["SUDO_UID=12345", $"LAYEREDCONFIG_TRUSTED_FOLDERS=/none:{_box.Root}"], variable => Assert.Equal("theirs", With(variable)));
        Assert.All(["SUDO_UID=1", $"LAYEREDCONFIG_TRUSTED_FOLDERS={_box["a/probe"]}"], variable => Assert.NotEqual("theirs", With(variable)));
    }

    [Fact]
    public void Other_codes_sections_pass_in_appsettings_yaml()
    {
        _box.Write("appsettings.yaml", "Serilog: {MinimumLevel: Debug}\nname: a");
        Assert.Equal("a", _box.Load(c => c.AddYamlFile("appsettings.yaml").Bind<App>()).Get<App>().Name);
    }

    [Fact]
    public void A_flag_reaches_an_entry_with_a_dot_in_its_name() =>
        Assert.Equal(2, Bind<App>("[remote \"a.b\"]\naddress = x", "--remote.a.b.port=2").Remote["a.b"].Port);

    [Fact]
    public void An_underscore_in_a_dictionarys_key_is_no_second_reading()
    {
        var config = Load<One<Dictionary<string, Dictionary<string, string>>>>("[value.my_section]\nmy_param = 1", "", "APP_VALUE__MY_SECTION__MY_PARAM=2");
        Assert.Equal(("2", 0), (config.Configuration["value:my_section:my_param"], config.Warnings.Count));
    }

    private Outcome RunInProject(string args)
    {
        Directory.CreateDirectory(_box["a/b"]);
        return _box.RunIn("a/b", Processes.Probe, Words(args), "PROBE_MODE=project");
    }

    public sealed class Order
    {
        [ListMerge(ListMergeMode.Append)]
        public List<string> Read { get; set; } = [];
    }
}
