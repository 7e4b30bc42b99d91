using System.Net;
using System.Text;
using Cluster;
using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Tests.Sources;

public sealed class FileTests : IDisposable
{
    private readonly Sandbox _box = new();

    public static TheoryData<string, string> SavedAgain()
    {
        var data = new TheoryData<string, string>();
        foreach (var sample in new[] { "peers.ini", "conf.d/20-site.json", "cluster.env" })
        {
            foreach (var way in Words("utf8-bom utf16le utf16be utf32le utf32be utf16le-bare utf16be-bare cp1252 crlf cr ctrl-z nbsp"))
                data.Add(sample, way);
        }

        return data;
    }

    public void Dispose() => _box.Dispose();

    [Theory]
    [MemberData(nameof(SavedAgain))]
    public void A_sample_saved_another_way_gives_the_same_result(string sample, string way)
    {
        var text = File.ReadAllText(SamplePath(sample));
        static byte[] Marked(Encoding encoding, string text) => [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
        var path = _box.Write(Path.GetFileName(sample), way switch
        {
            "utf8-bom" => Marked(Encoding.UTF8, text),
            "utf16le" => Marked(Encoding.Unicode, text),
            "utf16be" => Marked(Encoding.BigEndianUnicode, text),
            "utf32le" => Marked(Encoding.UTF32, text),
            "utf32be" => Marked(new UTF32Encoding(true, true), text),
            "utf16le-bare" => Encoding.Unicode.GetBytes(text),
            "utf16be-bare" => Encoding.BigEndianUnicode.GetBytes(text),
            "cp1252" => Encoding.Latin1.GetBytes(text),
            "crlf" => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
            "cr" => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
            "ctrl-z" => Encoding.UTF8.GetBytes(text + "\x1A"),
            _ => Encoding.UTF8.GetBytes(text.Replace("  ", "\u00A0\u00A0").Replace(" = ", "\u00A0=\u00A0").Replace(": ", ":\u00A0")),
        });
        EffectiveConfig Read(string file) => Load(c => _ = Path.GetExtension(file) switch
        {
            ".ini" => c.AddIniFile(file).Bind<Tunnel>(),
            ".json" => c.AddJsonFile(file).Bind<ClusterOptions>(),
            _ => c.AddEnvFile(file).AddEnvironment("CLUSTER_").Bind<ClusterOptions>(),
        });
        var again = Read(path);
        Assert.Equal(Read(SamplePath(sample)).ToIni(), again.ToIni());
        Assert.Equal(way == "cp1252" ? ["LC1003"] : [], again.Warnings.Select(warning => warning.Code));
        if (!sample.EndsWith(".ini", StringComparison.Ordinal)) return;
        IniDocument.Load(path).Save(_box["copy"]);
        Assert.Equal(File.ReadAllBytes(path), File.ReadAllBytes(_box["copy"]));
    }

    [Fact]
    public void The_samples_bind()
    {
        var peers = Load(c => c.AddIniFile(SamplePath("peers.ini")).Bind<Tunnel>()).Get<Tunnel>().Peer;
        Assert.Equal([("Zoë's laptop", 2, 25), ("café router", 2, 0)],
            peers.Select(peer => (peer.Name, peer.AllowedIPs.Count, (int)peer.Keepalive.TotalSeconds)));
        var sessions = Load(c => c.AddIniFile(SamplePath("sessions.ini"), dialect: IniDialect.Default with { InheritedSection = "DEFAULT" })
            .Bind<List<Session>>("session")).Get<List<Session>>();
        Assert.Equal([new Session("DESK1", "EXCHANGE-A", 9801, TimeSpan.FromSeconds(30), new(8, 0)),
            new Session("DESK1", "EXCHANGE-B", 9802, TimeSpan.FromSeconds(5), new(8, 0))], sessions);
        Assert.Equal([new("a.example.net"), new("b.example.net", 3), new("j.example.net")],
            Load(c => c.AddIniFile(SamplePath("servers.ini")).Bind<List<Weighted>>("server")).Get<List<Weighted>>());
        var cluster = Load(c => c.AddDirectory(SamplePath("conf.d")).Bind<ClusterOptions>()).Get<ClusterOptions>();
        Assert.Equal(("Zürich", 8020, 10, "10.0.3.1"),
            (cluster.Name, cluster.Server.Port, cluster.Server.Timeout.Seconds, cluster.Slave.Single().Address));
        cluster = Load(c => c.AddEnvFile(SamplePath("cluster.env")).AddEnvironment("CLUSTER_").Bind<ClusterOptions>()).Get<ClusterOptions>();
        Assert.Equal(("café cluster", 9100, "10.0.9.1"), (cluster.Name, cluster.Server.Port, cluster.Slave.Single().Address));
    }

    [Fact]
    public void A_file_with_lines_of_two_encodings_loses_neither()
    {
        _box.Write("a.ini", [.. Encoding.UTF8.GetBytes("name = café\n"), .. Encoding.Latin1.GetBytes("path = café \x80\n"), .. "tags = ôä"u8, 0xEB]);
        var config = _box.Load(c => c.AddIniFile("a.ini").Bind<App>());
        Assert.Equal(("café", "café €", "a.ini(2,11)"), (config.Get<App>().Name, config.Get<App>().Path, config.Warnings.Single().Origin.ToString()));
        Assert.Equal("ôäë", config.Get<App>().Tags.Single());
    }

    [Theory]
    [InlineData("{\"name\": \"日本é\", \"offset\": \"x\"}", "LC2001", "(1,27)")]
    [InlineData("{\r// é\r\"name\": \"é\" \"path\": 1}", "LC1004", "(3,13)")]
    [InlineData("{\r\n'name': 1}", "LC1004", "(2,1)")]
    [InlineData("{\"path\": \"C:\\dir\"}", "LC1004", "(1,13)")]
    [InlineData("{\"server\": {\n\"port\": 1", "LC1004", "(2,10)")]
    [InlineData("{} x", "LC1004", "(1,4)")]
    [InlineData("[1]", "LC1004", "(1,1)")]
    [InlineData("{\"name\": 1,\n\"NAME\": 2}", "LC1005", "(2,1)")]
    public void A_mistake_in_json_has_its_line_and_column(string json, string code, string place)
    {
        var error = Error(c => c.AddJsonText(json).Bind<App>());
        Assert.Equal((code, "<json text>" + place), (error.Code, error.Origin.ToString()));
    }

    [Theory]
    [InlineData("", "LC1009")]
    [InlineData("// nothing yet", "")]
    public void Json_with_no_value_has_no_settings_and_warns_if_it_is_blank(string json, string codes)
    {
        var config = Load(c => c.AddJsonText(json));
        Assert.Empty(Pairs(config.Configuration));
        Assert.Equal(Words(codes), config.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void What_is_not_a_text_file_says_what_it_is()
    {
        _box.Write("folder/x", "");
        _box.Write("image.ini", [0x89, 0x50, 0x4E, 0x47, 0, 0, 0, 13, 0, 1, 0, 0]);
        _box.Write("cut.ini", [0xFF, 0xFE, 0x41, 0, 0x42]);
        Assert.Equal($"the file {_box["none.ini"]} does not exist", _box.Error(c => c.AddIniFile("none.ini")).Message);
        Assert.Equal($"the folder {_box["none"]} does not exist", _box.Error(c => c.AddDirectory("none")).Message);
        Assert.EndsWith("it is a folder, not a file", _box.Error(c => c.AddIniFile("folder", optional: true)).Message);
        Assert.EndsWith("it is a file, not a folder", _box.Error(c => c.AddDirectory("cut.ini")).Message);
        Assert.EndsWith("it is a binary file, not text", _box.Error(c => c.AddIniFile("image.ini")).Message);
        Assert.Contains("is not valid UTF-16", _box.Error(c => c.AddIniFile("cut.ini")).Message);
    }

    [Fact]
    public void An_include_is_relative_to_its_file_starts_at_the_root_and_adds_to_lists()
    {
        _box.Write("etc/main.ini", "name = main\n[slave]\nport = 1\n!include sub/one.ini\naddress = a\n!includedir \"d d\"");
        _box.Write("etc/sub/one.ini", "name = one\n[slave]\nport = 2");
        _box.Write("etc/d d/b.cnf", "[slave]\nport = 4");
        _box.Write("etc/d d/a.conf", "[slave]\nport = 3");
        _box.Write("etc/d d/a.conf.bak", "junk junk");
        var config = _box.Load(c => c.AddIniFile("etc/main.ini").Bind<App>());
        Assert.Equal([("a", 1), ("localhost", 2), ("localhost", 3), ("localhost", 4)],
            config.Get<App>().Slave.Select(slave => (slave.Address, slave.Port)));
        Assert.Contains($"one   {Path.Combine("etc", "sub/one.ini")}(1,8)", config.Explain("name"));
    }

    [Fact]
    public void An_include_cycle_shows_its_chain_and_a_missing_include_its_line()
    {
        _box.Write("a.ini", "!include b.ini");
        _box.Write("b.ini", "!include a.ini");
        Assert.EndsWith("a.ini -> b.ini -> a.ini", _box.Error(c => c.AddIniFile("a.ini")).Message);
        Assert.Equal("<ini text>(2,10)", _box.Error(c => c.AddIniText("\n!include none.ini")).Origin.ToString());
    }

    [Fact]
    public void A_path_is_relative_to_the_file_that_gives_it()
    {
        _box.Write("etc/a.ini", "value = ../log/x, ~/y");
        var files = _box.Load(c => c.AddIniFile("etc/a.ini").Bind<One<FileInfo[]>>()).Get<One<FileInfo[]>>().Value;
        Assert.Equal([Path.GetFullPath(_box["log/x"]),
            Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify), "y")],
            files.Select(file => file.FullName));
    }

    [Fact]
    public void No_mutation_of_a_sample_raises_anything_but_ConfigException()
    {
        var samples = Words("cluster.ini peers.ini sessions.ini cluster.json cluster.env").Select(name => File.ReadAllText(SamplePath(name)))
            .Append("tags = [\"a\", \"b\"]\nslave = --port 1 --cert \"c\"\nname = \"\"\"x\"\"\" ; c\npath = e\"\\n\" \\\n  ${name}\n[remote \"a\"]\nport\n[slave2.tls]\n[slave:0]\n[labels]\n\"k\" = {\"a\": [1]}").ToArray();
        var edit = Gen.Select(Gen.Int[0, 400], Gen.Int[0, 6],
            TextOf(2, "[", "]", "{", "}", "\"", "'", "\"\"\"", "e\"", "\\", " \\\n ", "\n", "\r", "=", ":", ".", ",", " ;", " #",
            "${", "!null", "[]", "0", "--", " ", "slave", "tags", "\u00A0", "\0", "\uFEFF", "é", "/*", "//", "!include "));
        IniDialect[] dialects = [IniDialect.Default, IniDialect.Microsoft, IniDialect.Boost, IniDialect.Python, IniDialect.Git, IniDialect.Systemd];
        var loaded = 0;
        ForAll(Gen.Select(Gen.OneOfConst(samples), edit.Array[1, 5],
            (text, edits) => edits.Aggregate(text,
            (now, change) => now.Remove(change.Item1 % (now.Length + 1), Math.Min(change.Item2, now.Length - (change.Item1 % (now.Length + 1))))
            .Insert(change.Item1 % (now.Length + 1), change.Item3))), text =>
        {
            var env = _box.Write(".env", text);
            Action<LayeredConfigBuilder>[] readers = [c => c.AddJsonText(text), c => c.AddEnvFile(env).AddEnvironment("CLUSTER_"),
                .. dialects.Select(dialect => (Action<LayeredConfigBuilder>)(c => c.AddIniText(text, dialect).AddIniText(text, dialect)))];
            foreach (var (reader, binds) in readers.SelectMany(reader => new[] { (reader, false), (reader, true) }))
            {
                var failure = Record.Exception(() =>
                {
                    var config = Load(c => reader(binds ? c.Bind<App>().ExpandVariables() : c));
                    loaded += config.ToIni().Length + config.ToJson().Length + config.ToArguments()
                        .Length + Pairs(config.Configuration).Length > 0 ? 1 : 0;
                });
                Assert.True(failure is null or ConfigException, failure?.ToString());
            }
        }, cases: 600);
        Assert.InRange(loaded, 600, int.MaxValue);
    }

    public sealed record Tunnel(TunnelInterface Interface, List<Peer> Peer);

    public sealed record TunnelInterface(string[] Address, ushort ListenPort);

    public sealed record Peer(string Name, List<IPNetwork> AllowedIPs, DnsEndPoint? Endpoint, TimeSpan Keepalive = default);

    public sealed record Session(string Sender, string Target, int Port, TimeSpan Heartbeat, TimeOnly Opens);

    public sealed record Weighted(string Host, int Weight = 1);
}
