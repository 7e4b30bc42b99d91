using CsCheck;

namespace LayeredConfig.Tests.Merging;

public sealed class ReferenceTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("${DB_HOST:-localhost}", "db")]
    [InlineData("${NAME:-x}", "variable")]
    [InlineData("${UNSET:-${EMPTY:-${DB_HOST}}}", "db")]
    [InlineData("${DB_HOST:+yes}${EMPTY:+no}${UNSET:+no}", "yes")]
    [InlineData("${DB_HOST:?say where}", "db")]
    [InlineData("${EMPTY-a}${UNSET-b}${EMPTY+c}", "bc")]
    [InlineData("${UNSET:-/users/{id}/posts}", "/users/{id}/posts")]
    [InlineData("${DB_HOST:-/users/{id}}", "db")]
    [InlineData("${UNSET:-{}${DB_HOST}", "{db")]
    [InlineData("${server.port}", "8080")]
    [InlineData("${file:${DIR}/password}", "from-file")]
    [InlineData("${file:none:-fallback}", "fallback")]
    public void A_name_is_a_setting_or_else_a_variable(string written, string expected)
    {
        _box.Write("run/password", "from-file\n");
        Assert.Equal(expected, Load($"name = {written}").Get<App>().Name);
    }

    [Theory]
    [InlineData("name = ${UNSET:?say where}", "name: UNSET is not set: say where")]
    [InlineData("name = ${db_hots}", "${db_hots} names nothing")]
    [InlineData("[server]\npassword = ${env:UNSET}", "${env:UNSET} names nothing")]
    [InlineData("name = ${file:none}", "none does not exist")]
    [InlineData("name = ${valt:a}", "did you mean 'vault:'?")]
    [InlineData("name = ${server.prot}", "did you mean 'server.port'?")]
    [InlineData("tags = a\nname = x${tags}", "only as a whole value")]
    [InlineData("tags = ${UNSET:-a,b}", "put it in quotes")]
    [InlineData("server = ${sevrer}", "names no section")]
    [InlineData("name = ${file:.}", "it is a folder")]
    [InlineData("name = ${vault:down}", "name: the resolver for 'vault' failed: no route")]
    [InlineData("[remote.a]\ntls = ${remote}", "cycle")]
    public void A_reference_that_fails_is_an_error_at_its_line(string ini, string expected)
    {
        var error = Assert.Single(Assert.Throws<ConfigException>(() => Load(ini)).Diagnostics);
        Assert.Contains(expected, error.Message);
        Assert.Equal(ini.Split('\n').Length, error.Origin.Line);
    }

    [Theory]
    [InlineData("path = ${NAME:-x}", "app", "write ${env:NAME}")]
    [InlineData("path = ${NAME:-x}\nname = own", "own", null)]
    [InlineData("path = ${DAY}", "sunday", null)]
    public void A_default_that_wins_over_a_variable_gets_a_warning(string ini, string expected, string? warning)
    {
        var config = Load(ini);
        Assert.Equal(expected, config.Get<App>().Path);
        if (warning is null) Assert.Empty(config.Warnings);
        else Assert.Contains(warning, Assert.Single(config.Warnings).Message);
    }

    [UnixFact]
    public void A_bare_name_finds_no_variable_in_another_case() => Assert.Throws<ConfigException>(() => Load("name = ${db_host}"));

    [Fact]
    public void A_resolver_is_asked_once_and_what_it_or_a_file_gives_is_secret_and_no_reference()
    {
        var asked = new List<string>();
        _box.Write("key", "hunter2 ${name}");
        _box.Write("app.ini", "name = ${vault:db/a}\npath = ${vault:db/a}\ntags = ${file:key}");
        using var app = new Startup(BuilderKind.Web, _box).Line(config => config.AddIniFile("app.ini").Bind<App>().AddResolver("vault", name =>
        {
            asked.Add(name);
            return "hunter3 ${path}";
        })).Start();
        var config = app.Get<EffectiveConfig>();
        Assert.Equal(("hunter3 ${path}", "hunter2 ${name}", "db/a"), (config.Get<App>().Name, config.Get<App>().Tags.Single(), asked.Single()));
        Assert.DoesNotContain("hunter", config.ToIni() + config.Explain("path"));
    }

    [Fact]
    public void A_variable_that_fills_a_secret_is_secret_elsewhere() => Assert.DoesNotContain("= db", Load("name = ${DB_HOST}\n[server]\npassword = ${DB_HOST}").ToIni());

    [Theory]
    [InlineData("app.ini", "numbers = 1, 2\ntags = ${numbers}\nslave[] = ${remote.a}\n[remote]\nb = ${remote.a}\n[remote.a]\nport = 5")]
    [InlineData("app.json", """{"numbers": [1, 2], "tags": "${numbers}", "slave": ["${remote.b}"], "remote": {"b": "${remote.a}", "a": {"port": 5}}}""")]
    public void A_list_or_a_section_is_copied_and_can_be_overridden(string name, string text)
    {
        _box.Write(name, text);
        var app = _box.Load(c => c.ExpandVariables().Bind<App>(), "--config", name, "--remote.a.address=x", "--remote.b.port=6").Get<App>();
        Assert.Equal(["1", "2"], app.Tags);
        Assert.Equal(new Slave { Address = "x", Port = 6 }, app.Remote["b"]);
        Assert.Equal((5, "x"), (app.Remote["a"].Port, app.Slave.Single().Address));
    }

    [Theory]
    [InlineData("", "--remote.b.port=6")]
    [InlineData("[remote.b]\nport = 6", "")]
    public void A_copy_of_a_copy_has_its_source_and_its_overrides(string more, string args)
    {
        var ini = "slave[] = ${remote.b}\n[remote]\nb = ${remote.a}\n[remote.a]\naddress = x\n" + more;
        var app = _box.Load(c => c.AddIniText(ini).ExpandVariables().Bind<App>(), Words(args)).Get<App>();
        Assert.Equal(new Slave { Address = "x", Port = 6 }, app.Slave.Single());
    }

    [Fact]
    public void A_path_from_a_file_elsewhere_means_the_same_place()
    {
        _box.Write("conf/a.ini", "first = c.pem");
        var paths = _box.Load(c => c.AddIniFile("conf/a.ini").AddIniText("second = ${first}").ExpandVariables().Bind<TwoPaths>()).Get<TwoPaths>();
        Assert.Equal(paths.First.FullName, paths.Second.FullName);
    }

    [Fact]
    public void A_copy_has_the_defaults_odd_names_and_secrets_of_its_source()
    {
        var config = Load(c => c.AddIniText("copy = ${server}\nlist = ${tags}\nmore = ${labels}\n[server]\npassword = hunter2\n[labels]\n\"a}:-b\" = 1")
            .ExpandVariables().OnUnknownKey(UnknownKeyPolicy.Ignore).Bind<App>());
        Assert.Equal(("8080", "hunter2", ".", "1"), (Read("copy:port"), Read("copy:password"), Read("list:0"), Read("more:a}:-b")));
        Assert.DoesNotContain("hunter2", config.ToIni());
        string? Read(string key) => config.Configuration[key];
    }

    [Fact]
    public void Copies_of_copies_stay_within_the_limit()
    {
        var json = "{\"a0\": [1]," + string.Concat(Enumerable.Range(0, 40).Select(i => $"\"a{i + 1}\": [\"${{a{i}}}\", \"${{a{i}}}\"],")) + "}";
        Assert.Contains("limit of 65,536 keys", Assert.Throws<ConfigException>(() => Given.Load(c => c.AddJsonText(json).ExpandVariables())).Message);
    }

    [Theory]
    [InlineData("user.ini", "numbers = 1\ntags = ${numbers}\n[remote]\nb = ${remote.a}\n[remote.a]\nport = 5\n")]
    [InlineData("user.json", """{"numbers": [1], "tags": "${numbers}", "remote": {"b": "${remote.a}", "a": {"port": 5}}}""")]
    public void A_copy_follows_a_saved_change_and_can_be_changed_itself(string name, string text)
    {
        _box.Write(name, text);
        var config = _box.Load(c => c.AddWritableFile(name).ExpandVariables().Bind<App>());
        config = config.Update<App>(app => (app.Numbers, app.Name) = ([1, 2], "${numbers}"));
        Assert.Equal(("1 2", "${numbers}"), (string.Join(' ', config.Get<App>().Tags), config.Get<App>().Name));

        var remotes = config.Update<App>(app => app.Remote["b"].Address = "x").Get<App>().Remote;
        Assert.Equal(("localhost", "x", 5), (remotes["a"].Address, remotes["b"].Address, remotes["b"].Port));
    }

    [Theory]
    [InlineData("name = Host=db1;Password=${env:DB_HOST}", "", "Host=db2;Password=${env:DB_HOST}")]
    [InlineData("name = pg://me:${NAME}@db1/x", "", "pg://me:${NAME}@db2/x")]
    [InlineData("", "name = Host=db1;Password=pw", null)]
    public void An_edited_text_keeps_its_reference_and_copies_no_password(string own, string lower, string? expected)
    {
        _box.Write("user.ini", own);
        var config = _box.Load(c => Configure(c.AddIniText(lower).AddWritableFile("user.ini")));
        var refusal = Record.Exception(() => config.Update<App>(app => app.Name = app.Name.Replace("db1", "db2")));
        Assert.Equal((expected is null, expected is null ? "" : $"name = {expected}"), (refusal is ConfigException, File.ReadAllText(_box["user.ini"])));
    }

    [Fact]
    public void A_providers_value_is_never_a_reference()
    {
        using var app = new Startup(BuilderKind.Application, _box).Memory("name=${tags}").Line(c => c.ExpandVariables().Bind<App>()).Start();
        Assert.Equal("${tags}", app.Get<EffectiveConfig>().Get<App>().Name);
    }

    [Fact]
    public void In_an_env_file_a_reference_is_text_with_a_warning_unless_the_program_expands()
    {
        _box.Write(".env", "H=h\nPS1=${broken\nBASE=http://${H}\nAPP_PATH=\"\\${H}\"\nAPP_NAME=${BASE}/x");
        var plain = _box.Load(c => c.AddEnvFile(".env").Bind<App>());
        Assert.Equal(["PS1", "BASE", "APP_NAME"], plain.Warnings.Select(warning => warning.Key));

        var config = _box.Load(c => c.AddEnvFile(".env").ExpandVariables().Bind<App>());
        Assert.Equal(("http://h/x", "${H}", "http://h"), (config.Get<App>().Name, config.Get<App>().Path, config.Configuration["BASE"]));
    }

    [UnixFact("bash")]
    public void References_in_an_env_file_give_what_bash_gives()
    {
        var name = Gen.OneOfConst("A", "B", "C", "U");
        var reference = Gen.Recursive<string>((depth, inner) =>
            Gen.Select(name, Gen.OneOfConst(":-", ":+", "-", "+"), depth > 1 ? Gen.OneOfConst("w", "") : Gen.OneOf(Gen.OneOfConst("w", ""), inner), (n, op, word) => $"${{{n}{op}{word}}}"));
        var text = Gen.OneOf(reference, Gen.OneOfConst("x", "/", "${A}", "\\${A}", "")).Array[0, 3].Select(pieces => string.Concat(pieces));
        var line = Gen.Select(Gen.OneOfConst("A", "B", "C"), Gen.OneOfConst("", "\"", "'"), text, (n, quote, value) => $"{n}={quote}{value}{quote}\n");
        var files = new List<string>();
        ForAll(line.Array[1, 5], lines => files.Add($"A=a\n{string.Concat(lines)}APP_NAME=\"<${{A}}|${{B:-}}|${{C:-}}>\"\n"));

        _box.Write("all.sh", string.Concat(files.Select(file => $"(unset A B C U\n{file}printf '%s\\n' \"$APP_NAME\")\n")));
        var theirs = _box.Run("bash", "all.sh").Output.Split('\n')[..^1];
        Assert.Equal(files.Count, theirs.Length);
        Assert.All(files.Zip(theirs), pair =>
        {
            _box.Write(".env", pair.First);
            Assert.Equal(pair.Second, _box.Load(c => c.AddEnvFile(".env").ExpandVariables().Bind<App>()).Get<App>().Name);
        });
    }

    private static void Configure(LayeredConfigBuilder config) => config
        .AddEnvironment("APP_", Variables("DB_HOST=db", "NAME=variable", "EMPTY=", "DIR=run"))
        .AddResolver("vault", _ => throw new IOException("no route"))
        .Bind<App>();

    private EffectiveConfig Load(string ini) => _box.Load(config => Configure(config.AddIniText(ini)));

    private static EffectiveConfig Load(Action<LayeredConfigBuilder> configure) => Given.Load(configure);

    public sealed record TwoPaths(FileInfo First, FileInfo Second);
}
