using System.Text;
using System.Text.Json.Serialization;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Tests.Saving;

/// <summary>What an update writes.</summary>
public sealed class SavedTextTests : IDisposable
{
    private const string TwoSlaves = "; first\n[slave]\naddress = a\n\n; second\n[slave]\naddress = b ; why\n[slave.tls]\ncert = c\n\n[server]\n";

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("", "[server]\nport = 1\n")]
    [InlineData("name = a", "name = a\n\n[server]\nport = 1\n")]
    [InlineData("[Server]\r\n  PORT=2 ; why\r\n", "[Server]\r\n  PORT=1 ; why\r\n")]
    [InlineData("[server]\n\tmax_conn=2\n; next\n[labels]\n", "[server]\n\tmax_conn=2\n\tport=1\n; next\n[labels]\n")]
    [InlineData("[server]\n; port = 8080\n", "[server]\nport = 1\n; port = 8080\n")]
    [InlineData("Server:MaxConn = 2\n", "Server:MaxConn = 2\nServer:Port = 1\n")]
    public void A_key_goes_where_the_file_would_have_it(string before, string after) =>
        Assert.Equal(after, Saved<App>(before, app => app.Server.Port = 1));

    [Theory]
    [InlineData("", "{\n  \"server\": {\n    \"port\": 1\n  }\n}\n")]
    [InlineData("{ \"Name\": \"a\" }", "{ \"Name\": \"a\", \"Server\": {\"Port\": 1} }")]
    [InlineData("{\r\n\t\"Server\": {\r\n\t\t\"MaxConn\": 2 // why\r\n\t}\r\n}", "{\r\n\t\"Server\": {\r\n\t\t\"MaxConn\": 2, // why\r\n\t\t\"Port\": 1\r\n\t}\r\n}")]
    [InlineData("{ \"Server:Port\": 2 }", "{ \"Server:Port\": 1 }")]
    public void And_so_in_JSON(string before, string after) => Assert.Equal(after, Saved<App>(before, app => app.Server.Port = 1, name: "user.json"));

    [Fact]
    public void A_file_of_capitalised_keys_gets_new_ones_that_the_stock_binder_reads()
    {
        var json = Saved<App>("{ \"Name\": \"a\" }", app => app.Server.MaxConn = 3, name: "user.json");
        var stock = new ConfigurationBuilder().AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(json))).Build();
        Assert.Equal(3, stock.Get<App>()!.Server.MaxConn);
        Assert.Equal("Name = a\n\n[Slave]\nPort = 3\n", Saved<App>("Name = a\n", app => app.Slave.Add(new() { Port = 3 })));
    }

    [Fact]
    public void Adding_or_removing_a_section_touches_only_that_one()
    {
        Assert.Equal(TwoSlaves.Replace("cert = c\n", "cert = c\n\n[slave]\nport = 3\n"), Saved<App>(TwoSlaves, app => app.Slave.Add(new() { Port = 3 })));
        Assert.Equal(TwoSlaves.Replace("= a\n", "= a\n\n[slave]\nport = 3\n"), Saved<App>(TwoSlaves, app => app.Slave.Insert(1, new() { Port = 3 })));
        Assert.Equal(TwoSlaves.Replace("[slave]\naddress = a\n", ""), Saved<App>(TwoSlaves, app => app.Slave.RemoveAt(0)));
        Assert.Equal("; first\n[slave]\naddress = a\n\n; second\n\n[server]\n", Saved<App>(TwoSlaves, app => app.Slave.RemoveAt(1)));
        Assert.Equal(TwoSlaves.Replace("= a\n", "= a\ntls = {\"cert\": \"d\"}\n"),
            Saved<App>(TwoSlaves, app => app.Slave[0].Tls = new() { Cert = "d" }));
    }

    [Fact]
    public void A_list_keeps_its_style()
    {
        Assert.Equal("tags = a, b, c ; why\n", Saved<App>("tags = a, b ; why\n", app => app.Tags.Add("c")));
        Assert.Equal("tags[] = a ; one\ntags[] = b\ntags[] = \"c,d\"\n", Saved<App>("tags[] = a ; one\ntags[] = b\n", app => app.Tags.Add("c,d")));
        Assert.Equal("{\"tags\": [\n  \"a\", // one\n  \"c\"\n]}", Saved<App>("{\"tags\": [\n  \"a\", // one\n  \"b\",\n  \"c\"\n]}", app => app.Tags.Remove("b"), name: "user.json"));
    }

    [Fact]
    public void A_lower_files_list_is_changed_by_index_or_else_replaced()
    {
        const string Lower = "[slave]\naddress = a\n[slave]\naddress = b";
        Assert.Equal("[slave.1]\nport = 3\n", Saved<App>("", app => app.Slave[1].Port = 3, Lower));
        Assert.Equal("[slave]\naddress = b\nport = 3\n", Saved<App>("[slave.1]\nport = 3\n", app => app.Slave.RemoveAt(0), Lower));
        Assert.Equal("slave = []\n", Saved<App>("[slave]\nport = 3\n", app => app.Slave.Clear(), Lower));
    }

    [Fact]
    public void A_list_that_appends_gets_only_the_new_elements()
    {
        Assert.Equal("paths = c\n", Saved<Rich>("", rich => rich.Paths.Add("c"), lower: "paths = b"));
        Assert.Equal("paths = []\npaths = b, c\n", Saved<Rich>("paths = c\n", rich => rich.Paths.Remove("a"), lower: "paths = b"));
        Assert.Contains("\"paths\": [],\n  \"paths[]\": [\"b\"]", Saved<Rich>("", rich => rich.Paths.Remove("a"), lower: "paths = b", name: "user.json"));
    }

    [Fact]
    public void A_subtype_changes_with_its_keys() => Assert.Equal(
        "[sink]\n$type = console\ncolour = true\n",
        Saved<Rich>("[sink]\n$type = file\npath = a\n", rich => rich.Sink = new ConsoleSink { Colour = true }));

    [Fact]
    public void A_key_is_found_by_its_old_name_and_inside_another_value()
    {
        Assert.Equal("theme = b\n", Saved<Rich>("colour = a\n", rich => rich.Theme = "b"));
        Assert.Equal("[slave]\naddress = a\nport = 2\n", Saved<App>("slave = --address a --port 1\n", app => app.Slave[0].Port = 2));
    }

    [Fact]
    public void Text_stays_text_and_the_encoding_stays()
    {
        _box.Write("user.ini", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("; é\r\n")]);
        Load<App>().Update<App>(app => app.Name = "a\n[server]\nport = 1 ; ${x}");
        Assert.Equal("\uFEFF; é\r\nname = e\"a\\n[server]\\nport = 1 ; \\u0024{x}\"\r\n", Encoding.Unicode.GetString(File.ReadAllBytes(_box["user.ini"])));
    }

    [Fact]
    public void A_record_is_updated_by_a_function_and_the_old_snapshot_stays()
    {
        var before = _box.Load(config => config.AddWritableFile("a/b/user.ini").Bind<Slave>("main").Bind<Slave>("spare").BindEach<Tls>("tls"));
        var after = before.Update<Slave>("spare", slave => slave with { Port = 1 }).Update<Tls>("eu.west", tls => tls with { Cert = "c" });
        Assert.Equal((7000, 1, "c"), (before.Get<Slave>("spare").Port, after.Get<Slave>("spare").Port, after.Get<Tls>("eu.west").Cert));
        Assert.Equal("[spare]\nport = 1\n\n[tls \"eu.west\"]\ncert = c\n", File.ReadAllText(_box["a/b/user.ini"]));
    }

    [Theory]
    [InlineData("user.ini", "; why\n[server]\nport = 1\nmax-conn = 2\n", "server.port", "; why\n[server]\nmax-conn = 2\n")]
    [InlineData("user.ini", "name = a\n[server]\nport = 1\n", "Server", "name = a\n")]
    [InlineData("user.ini", "server.port = many\n", "server:port", "; Saved settings.\n")]
    [InlineData("user.json", "{\"name\": \"a\", \"Server\": {\"Port\": 1}}", "server.port", "{\"name\": \"a\", \"Server\": {}}")]
    public void Reset_uncovers_the_layers_beneath(string name, string before, string key, string after)
    {
        var config = Load<App>("server.port = 5", name);
        _box.Write(name, before);
        Assert.Equal(5, config.Reset(key).Get<App>().Server.Port);
        Assert.Equal(after, File.ReadAllText(_box[name]));
    }

    [Fact]
    public void An_update_that_changes_nothing_makes_no_file()
    {
        Load<App>(name: "user.json").Update<App>(_ => { }).Reset("name");
        Assert.Empty(Directory.GetFileSystemEntries(_box.Root));
    }

    private EffectiveConfig Load<T>(string lower = "", string name = "user.ini")
        where T : class => _box.Load(config => config.AddWritableFile(name).AddIniText(lower).Bind<T>());

    private string Saved<T>(string text, Action<T> update, string lower = "", string name = "user.ini")
        where T : class
    {
        _box.Write(name, text);
        Load<T>(lower, name).Update(update);
        return File.ReadAllText(_box[name]);
    }

    public sealed class Rich
    {
        [RenamedFrom("colour")]
        public string? Theme { get; set; }

        [ListMerge(ListMergeMode.Append)]
        public List<string> Paths { get; set; } = ["a"];

        public Sink? Sink { get; set; }
    }

    [JsonDerivedType(typeof(FileSink), "file"), JsonDerivedType(typeof(ConsoleSink), "console")]
    public abstract class Sink;

    public sealed class FileSink : Sink
    {
        public string? Path { get; set; }
    }

    public sealed class ConsoleSink : Sink
    {
        public bool Colour { get; set; }
    }
}
