using System.Text.Json.Serialization;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Saving;

/// <summary>What a settings dialog does to options: nothing of it is lost in silence, and nothing private is written.</summary>
public sealed class DialogTests : IDisposable
{
    private readonly Sandbox _box = new();

    public static TheoryData<string> Files => ["user.ini", "user.json"];

    public void Dispose() => _box.Dispose();

    [Theory]
    [MemberData(nameof(Files))]
    public void An_object_in_an_untyped_member_is_refused(string name)
    {
        var refusal = Assert.Throws<ConfigException>(() => Fresh(name).Update<Desk>(desk => desk.State["window"] = new Login()));
        Assert.Contains("a Login would not come back", refusal.Message);
        Assert.False(File.Exists(_box[name]));
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void A_member_that_serializers_ignore_is_not_written(string name)
    {
        Fresh(name).Update<Desk>(desk => desk.Login.Add(new() { User = "me", Password = "hunter2", Parent = desk }));
        Assert.Equal("me", Assert.Single(Fresh(name).Get<Desk>().Login).User);
        Assert.DoesNotContain("hunter2", File.ReadAllText(_box[name]));
        Assert.Contains("never to be saved", Assert.Throws<ConfigException>(() => Fresh(name).SetText("login.0.password", "x")).Message);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void The_time_now_comes_back_as_the_same_instant(string name)
    {
        var now = DateTime.Now;
        Fresh(name).Update<Desk>(desk => desk.LastRun = now);
        var read = Fresh(name).Get<Desk>().LastRun!.Value;
        Assert.NotEqual(DateTimeKind.Unspecified, read.Kind);
        Assert.Equal(now.ToUniversalTime(), read.ToUniversalTime());
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void Elements_come_and_go_after_one_whose_password_is_in_a_lower_file(string name)
    {
        EffectiveConfig Over(string lower) => _box.Load(config => config.AddIniText(lower).AddWritableFile(name).Bind<App>().MarkSecret("slave.*.address"));
        const string Lower = "[slave]\naddress = hunter2\n";
        int[] PortsAfter(Action<App> change) => [.. Over(Lower).Update(change).Get<App>().Slave.Skip(1).Select(slave => slave.Port)];
        Assert.Equal([2], PortsAfter(app => app.Slave.Add(new() { Port = 2 })));
        Assert.Equal([3, 2], PortsAfter(app => app.Slave.Insert(1, new() { Port = 3 })));
        Assert.Equal([2], PortsAfter(app => app.Slave.RemoveAt(1)));
        Assert.DoesNotContain("hunter2", File.ReadAllText(_box[name]));

        // Nothing of an element that the lower file gains later is mixed into the saved one.
        Assert.NotEqual("other", Over(Lower + "[slave]\naddress = other").Get<App>().Slave[1].Address);
    }

    [Fact]
    public void A_change_at_the_bottom_of_a_deep_tree_is_saved()
    {
        _box.Write("user.json", string.Concat(Enumerable.Repeat("""{"inner": [""", 28)) + "{}" + string.Concat(Enumerable.Repeat("]}", 28)));
        static Folder Bottom(Folder folder) => folder.Inner is [var inner] ? Bottom(inner) : folder;
        var saved = _box.Load(config => config.AddWritableFile("user.json").Bind<Folder>()).Update<Folder>(top => Bottom(top).Size = 1);
        Assert.Equal(1, Bottom(saved.Get<Folder>()).Size);
    }

    [Fact]
    public void Setting_a_subtype_writes_only_that_key()
    {
        Fresh("user.ini").SetText("main.type", "s3");
        Assert.Equal("[main]\ntype = s3\n", File.ReadAllText(_box["user.ini"]));
    }

    [Theory]
    [InlineData("user.ini", "; mine\nport = 1\n[login]\nuser = a\n[state]\nk = 1\n")]
    [InlineData("user.json", "{\n  // mine\n  \"port\": 1,\n  \"login\": [{\"user\": \"a\"}],\n  \"state:k\": 1\n}\n")]
    public void ResetAll_leaves_only_the_comments_in_the_file_at_WritablePath(string name, string text)
    {
        _box.Write(name, text);
        var config = Fresh(name).ResetAll();
        Assert.Equal(Load<Desk>("").ToIni(), config.ToIni());
        Assert.Matches(@"^\W*mine\W*$", File.ReadAllText(config.WritablePath!));
        Assert.Null(Load<Desk>("").WritablePath);
    }

    [Fact]
    public void A_form_of_the_running_options_keeps_a_change_that_waits_for_a_restart()
    {
        using var app = HostWhosePortWaits();
        var form = app.Get<IOptionsMonitor<Desk>>().CurrentValue with { Theme = "dark" };
        var saved = app.Get<EffectiveConfig>().Update<Desk>(_ => form);
        Assert.Equal("port = 90\ntheme = dark\n", File.ReadAllText(_box["user.ini"]));
        Assert.Equal("LC1022", Assert.Single(saved.Warnings).Code);
    }

    [Fact]
    public void So_does_one_that_the_user_left_as_it_was()
    {
        using var app = HostWhosePortWaits();
        app.Get<IWritableOptions<Desk>>().Update(_ => app.Get<IOptionsMonitor<Desk>>().CurrentValue with { });
        Assert.Equal("port = 90\n", File.ReadAllText(_box["user.ini"]));
    }

    [Fact]
    public void The_saved_options_are_those_of_the_file_as_it_is_now()
    {
        var config = Fresh("user.ini");
        _box.Write("user.ini", "theme = dark\n");
        Assert.Equal(("light", "dark"), (config.Get<Desk>().Theme, config.GetSaved<Desk>().Theme));
    }

    [Fact]
    public void An_update_that_only_takes_a_waiting_change_back_does_so()
    {
        using var app = HostWhosePortWaits();
        app.Get<IWritableOptions<Desk>>().Update(desk => desk.Port = 80);
        Assert.Equal("port = 80\n", File.ReadAllText(_box["user.ini"]));
    }

    [Fact]
    public void A_form_of_the_saved_options_shows_a_waiting_change_and_can_take_it_back()
    {
        using var app = HostWhosePortWaits();
        var form = app.Get<EffectiveConfig>().GetSaved<Desk>();
        Assert.Equal((80, 90), (app.Get<EffectiveConfig>().Get<Desk>().Port, form.Port));
        app.Get<IWritableOptions<Desk>>().Update(_ => form with { Port = 80, Theme = "dark" });
        Assert.Equal("port = 80\ntheme = dark\n", File.ReadAllText(_box["user.ini"]));
    }

    private EffectiveConfig Fresh(string name) => _box.Load(config => config.AddWritableFile(name).Bind<Desk>());

    private Startup HostWhosePortWaits()
    {
        var app = new Startup(BuilderKind.Application, _box).Line(config => config.AddWritableFile("user.ini").Bind<Desk>()).Start();
        app.Get<IWritableOptions<Desk>>().Update(desk => desk.Port = 90);
        return app;
    }

    public sealed record Desk
    {
        [RequiresRestart]
        public int Port { get; set; } = 80;

        public string Theme { get; set; } = "light";

        public DateTime? LastRun { get; set; }

        public Dictionary<string, object> State { get; set; } = [];

        public List<Login> Login { get; set; } = [];

        public Store Main { get; set; } = new Disk();
    }

    public sealed class Folder
    {
        public List<Folder> Inner { get; set; } = [];

        public int Size { get; set; }
    }

    public sealed class Login
    {
        public string User { get; set; } = "";

        [JsonIgnore]
        public string? Password { get; set; }

        [JsonIgnore]
        public Desk? Parent { get; set; }
    }

    [JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
    [JsonDerivedType(typeof(Disk), "disk")]
    [JsonDerivedType(typeof(Bucket), "s3")]
    public abstract record Store
    {
        public int Retries { get; set; } = 3;
    }

    public sealed record Disk(string Folder = "/data") : Store;

    public sealed record Bucket(string Region = "eu", int Parts = 4) : Store
    {
        public string Name { get; init; } = "b";

        public List<string> Zones { get; set; } = ["a"];
    }
}
