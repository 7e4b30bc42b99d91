using System.Globalization;

namespace LayeredConfig.Tests.Saving;

/// <summary>A later version of a program has other names, types and choices than the one that wrote the file.</summary>
public sealed class UpgradeTests : IDisposable
{
    private readonly Sandbox _box = new();

    public enum OldTheme { Day, Night }

    public enum Theme { Light, Dark }

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("user.ini")]
    [InlineData("user.json")]
    public void Two_versions_take_turns_on_one_file(string name)
    {
        EffectiveConfig Older() => _box.Load(config => config.AddWritableFile(name).RecoverWritableFile().Bind<First>());
        EffectiveConfig Newer() => _box.Load(config => Renames(config).AddWritableFile(name).RecoverWritableFile());

        Older().Update<First>(first => (first.Win.Width, first.DelayMs, first.Theme, first.Font, first.Zoom) = (1024, 1500, OldTheme.Night, "mono", "2"));
        var expected = new Second { Window = new() { Width = 1024 }, Delay = TimeSpan.FromSeconds(1.5), Theme = Theme.Dark, Typeface = "mono", Zoom = 2 };
        Assert.Equal(expected, Newer().Get<Second>());

        Newer().Update<Second>(second => second.Window.Height = 700);
        expected.Window.Height = 700;
        Assert.Equal(expected, Newer().Get<Second>());
        Assert.Empty(Newer().Warnings);

        Newer().Update<Second>(second => (second.Theme, second.Zoom) = (Theme.Light, 3));
        Older().Update<First>(first => first.Win.Width = 640);
        Assert.Equal(640, Older().Get<First>().Win.Width);

        Assert.Contains("which is set too and wins", Assert.Single(Newer().Warnings).Message);
        Newer().Update<Second>(second => second.Typeface = "serif");
        Assert.Equal(expected with { Theme = Theme.Light, Zoom = 3, Typeface = "serif" }, Newer().Get<Second>());
        Assert.Empty(Newer().Warnings);
    }

    [Theory]
    [InlineData("[win]\nwidth = 5", "", "")]
    [InlineData("Win.Width = 5", "", "")]
    [InlineData("[window]\nwidth = 5\n[win]\nwidth = 6", "", "")]
    [InlineData("[win]\nwidth = 6\n[window]\nwidth = 5", "", "")]
    [InlineData("[window]\nwidth = 6", "--win.width 5", "")]
    [InlineData("[window]\nwidth = 6", "", "APP_WIN__WIDTH=5")]
    [InlineData("", "--window.width 5 --win.width 6", "")]
    public void An_old_key_works_in_every_layer_and_the_new_one_wins_within_a_layer(string ini, string args, string variable)
    {
        var config = Load(c => Renames(c).AddIniText(ini).AddEnvironment("APP_", Variables(Words(variable))), Words(args));
        Assert.Equal(5, config.Get<Second>().Window.Width);
        var warning = Assert.Single(config.Warnings);
        Assert.Equal("LC3004", warning.Code);
        Assert.Matches("(?i)window(\\.|__)width", warning.Message);
    }

    [Theory]
    [InlineData("user.ini", "; the face\nfont = mono ; why\nzoom = 2\n", "; the face\ntypeface = mono ; why\nzoom = 3\n")]
    [InlineData("user.ini", "font = a\ntypeface = b\nzoom = 2\n", "zoom = 3\ntypeface = b\n")]
    [InlineData("user.ini", "zoom = 2\n[win]\nwidth = 800\n", "zoom = 3\n\n[window]\nwidth = 800\n")]
    [InlineData("user.ini", "zoom = 2\n[win]\nwidth = ${env:W:-5}\n[window]\nheight = 1\n", "zoom = 3\n[window]\nheight = 1\nwidth = ${env:W:-5}\n")]
    [InlineData("user.json", """{ "Font": "mono", /* why */ "Zoom": 2 }""", """{ "Typeface": "mono", /* why */ "Zoom": 3 }""")]
    [InlineData("user.json", "{\n  \"win\": { \"width\": 5 },\n  \"zoom\": 2\n}", "{\n  \"zoom\": 3,\n  \"window\": {\n    \"width\": 5\n  }\n}")]
    public void A_save_writes_the_new_name_and_removes_the_old(string name, string before, string after)
    {
        _box.Write(name, before);
        _box.Load(config => Renames(config).ExpandVariables().AddWritableFile(name)).Update<Second>(second => second.Zoom = 3);
        Assert.Equal(after, File.ReadAllText(_box[name]));
    }

    [Theory]
    [InlineData("typeface", "font = a\ntypeface = b\n")]
    [InlineData("window.width", "[win]\nwidth = 1\n[window]\nwidth = 2\n")]
    [InlineData("delay", "delay-ms = 1\n")]
    public void Reset_takes_out_both_names(string key, string text)
    {
        _box.Write("user.ini", text);
        Assert.Equal(new Second(), _box.Load(config => Renames(config).AddWritableFile("user.ini")).Reset(key).Get<Second>());
    }

    [Theory]
    [InlineData("user.ini", "[old.node]\naddress = a\n[old.node]\nport = 2\n[old.node.tls]\ncert = c\n")]
    [InlineData("user.json", """{"old": {"node": [{"address": "a"}, {"port": 2, "tls": {"cert": "c"}}]}}""")]
    public void A_list_of_sections_moves_whole_and_still_replaces_a_lower_one(string name, string text)
    {
        _box.Write(name, text);
        EffectiveConfig Fresh(string lower) => _box.Load(config => config.AddIniText(lower).AddWritableFile(name).Bind<App>().RenameKey("old.node", "slave"));
        Fresh("[slave]\naddress = a\n[slave]\nport = 9").Update<App>(app => app.Name = "b");
        var config = Fresh("[slave]\n[slave]\n[slave]");
        Assert.Equal(["a ", $"{new Slave().Address} c"], config.Get<App>().Slave.Select(slave => $"{slave.Address} {slave.Tls?.Cert}"));
        Assert.Empty(config.Warnings);
    }

    [Fact]
    public void One_key_becomes_two_and_a_key_is_followed_through_several_renames()
    {
        _box.Write("user.ini", "size = 3x4\nface = mono\n");
        EffectiveConfig Fresh() => _box.Load(config => config.AddWritableFile("user.ini").Bind<Second>()
            .RenameKey("size", "window.width", text => text.Split('x')[0]).RenameKey("size", "window.height", text => text.Split('x')[1])
            .RenameKey("face", "text.face").RenameKey("text.face", "typeface"));
        var expected = new Second { Window = new() { Width = 3, Height = 4 }, Typeface = "mono" };
        Assert.Equal(expected, Fresh().Get<Second>());
        Fresh().Update<Second>(_ => { });
        Assert.Equal(expected, Fresh().Get<Second>());
        Assert.Empty(Fresh().Warnings);
    }

    [Theory]
    [InlineData("user.ini", "; c1\n[frame] ; c2\n; c3\nwidth = 2 ; c4\n")]
    [InlineData("user.ini", "; c1\n[old.frame] ; c2\n; c3\nwidth = 2 ; c4\n")]
    [InlineData("user.json", "{\n  // c1\n  \"frame\": { // c2\n    /* c3 */\n    \"width\": 2 // c4\n  }\n}")]
    [InlineData("user.json", "{ // c1\n  \"old\": { // c2\n    \"frame\": { /* c3 */ \"width\": 2 // c4\n  } }\n}")]
    public void No_comment_is_lost_with_an_old_key(string name, string text)
    {
        _box.Write(name, text);
        EffectiveConfig Fresh() => _box.Load(config => config.AddWritableFile(name).Bind<Second>().RenameKey("frame", "window").RenameKey("old.frame", "window"));
        Fresh().Update<Second>(second => second.Zoom = 3);
        Assert.Equal((2, 0), (Fresh().Get<Second>().Window.Width, Fresh().Warnings.Count));
        Assert.Matches("(?s)c1.*c2.*c3.*c4", File.ReadAllText(_box[name]));
    }

    [Theory]
    [InlineData("[frame]\nwidth = 2\nfuture = 1\n", "future = 1")]
    [InlineData("[old.frame]\nwidth = 2\nfuture = 1\n", "future = 1")]
    [InlineData("timeout-ms = 5s\n[win]\nwidth = wide\n", "timeout-ms = 5s\nzoom = 3\ndelay = 2s\n[win]\nwidth = wide\n")]
    public void What_is_passed_over_under_an_old_key_stays_and_stops_no_save(string text, string kept)
    {
        _box.Write("user.ini", text);
        EffectiveConfig Fresh() => _box.Load(config => Renames(config).AddWritableFile("user.ini").RecoverWritableFile()
            .RenameKey("frame", "window").RenameKey("old.frame", "window").RenameKey("timeout-ms", "delay", number => number + "ms"));
        Fresh().Update<Second>(second => second.Zoom = 3);
        Fresh().Update<Second>(second => (second.Window.Height, second.Delay) = (5, TimeSpan.FromSeconds(2)));
        Assert.Equal(5, Fresh().Get<Second>().Window.Height);
        Assert.Contains(kept, File.ReadAllText(_box["user.ini"]));
    }

    [Theory]
    [InlineData("user.ini", "window = 5\n")]
    [InlineData("user.json", """{"window": 5}""")]
    public void A_value_becomes_a_section_of_the_same_name(string name, string text)
    {
        _box.Write(name, text);
        EffectiveConfig Fresh() => _box.Load(config => config.AddWritableFile(name).Bind<Second>().RenameKey("window", "window.width"));
        Fresh().Update<Second>(second => second.Window.Height = 6);
        Assert.Equal(new Size { Width = 5, Height = 6 }, Fresh().Get<Second>().Window);
        Assert.Empty(Fresh().Warnings);
    }

    [Fact]
    public void A_key_beside_an_old_one_is_still_unknown() =>
        Assert.Contains("'win.hight'", Assert.Single(Assert.Throws<ConfigException>(() => Load(c => Renames(c).AddIniText("[win]\nhight = 1"))).Diagnostics).Message);

    [Fact]
    public void A_value_that_cannot_be_converted_is_an_error_at_its_line_and_is_never_lost()
    {
        _box.Write("user.ini", "zoom = 1\ndelay-ms = hunter2\n");
        var error = _box.Error(config => Renames(config).AddWritableFile("user.ini"));
        Assert.Equal("LC3016", error.Code);
        Assert.Contains("user.ini(2,", error.ToString());
        Assert.DoesNotContain("hunter2", error.ToString());

        var saved = _box.Load(config => Renames(config).AddWritableFile("user.ini").RecoverWritableFile()).Update<Second>(second => second.Delay = TimeSpan.FromSeconds(2));
        Assert.Equal(2, saved.Get<Second>().Delay.TotalSeconds);
        Assert.Contains("delay-ms = hunter2", File.ReadAllText(_box["user.ini"]));
    }

    [Theory]
    [InlineData("user.ini", "zoom = 9\nzoom = 10\n")]
    [InlineData("user.ini", "[window]\nwidth = 9\nwidth = 10\n")]
    [InlineData("user.json", """{"zoom": 9, "zoom": 10, "window": {"width": 9, "width": 10}}""")]
    public void A_key_that_stands_twice_can_be_saved_in_a_file_that_is_recovered(string name, string text)
    {
        _box.Write(name, text);
        EffectiveConfig Fresh() => _box.Load(config => config.AddWritableFile(name).RecoverWritableFile().Bind<Second>());
        Fresh().Update<Second>(second => (second.Zoom, second.Window.Width) = (3, 4));
        Assert.Equal((3, 4), (Fresh().Get<Second>().Zoom, Fresh().Get<Second>().Window.Width));
        Assert.Empty(Fresh().Warnings);
    }

    [Theory]
    [InlineData("zoom", "typeface", "still a setting")]
    [InlineData("old", "window.wide", "no bound type has the new key")]
    public void A_rename_that_cannot_work_is_refused_at_once(string oldKey, string newKey, string why) =>
        Assert.Contains(why, Assert.Throws<InvalidOperationException>(() => Load(config => config.Bind<Second>().RenameKey(oldKey, newKey))).Message);

    [Fact]
    public void An_old_name_that_is_a_path_gets_a_warning_that_names_RenameKey() => Assert.Contains("RenameKey", Assert.Single(Load<Moved>("").Warnings).Message);

    private static LayeredConfigBuilder Renames(LayeredConfigBuilder config) => config.Bind<Second>()
        .RenameKey("win.width", "window.width")
        .RenameKey("delay-ms", "delay", text => $"{int.Parse(text, CultureInfo.InvariantCulture)}ms")
        .RenameKey("theme", "theme", text => text switch { "night" => "dark", "day" => "light", _ => text });

    public sealed record Size
    {
        public int Width { get; set; } = 800;

        public int Height { get; set; } = 600;
    }

    public sealed class First
    {
        public Size Win { get; set; } = new();

        public int DelayMs { get; set; }

        public OldTheme Theme { get; set; }

        public string Font { get; set; } = "";

        public string Zoom { get; set; } = "1";
    }

    public sealed record Second
    {
        public Size Window { get; set; } = new();

        public TimeSpan Delay { get; set; }

        public Theme Theme { get; set; }

        [RenamedFrom("font")]
        public string Typeface { get; set; } = "";

        public int Zoom { get; set; } = 1;
    }

    public sealed class Moved
    {
        [RenamedFrom("win.width")]
        public int Width { get; set; }
    }
}
