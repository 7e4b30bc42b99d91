using System.Text.Json;

namespace LayeredConfig.Tests.Output;

/// <summary>
/// Dumps as version 0.1 writes them, and saved options as 0.2 and 0.3 do. Every later version must read these very texts as these values, so they
/// are never edited.
/// </summary>
public sealed class FormatTests
{
    private const string Ini = """
        # layeredconfig: default dialect
        name = e"a \"b\"\n\u0024{c}"
        maybe = !null
        items = ["x, y", null]
        rows = [["a"], []]
        appended = []
        appended = p, q
        any = "5"

        [labels]
        a.b = " ; "
        "k=" =

        [named "x.y"]
        name = #1

        [named "x.y".children]
        items = []

        """;

    private const string Json = """
        {
          "name": "a \"b\"\n\u0024{c}", "maybe": null, "items": ["x, y", null], "rows": [["a"], []], "appended": [], "appended[]": ["p", "q"],
          "any": "5", "labels": { "a.b": " ; ", "k=": "" }, "named": { "x.y": { "name": "#1", "children": [{ "items": [] }] } }
        }
        """;

    private const string SavedIni = """
        name = e"a \"b\"\n\u0024{c} ; \\"
        maybe = !null
        tags = ["a,b", " c"]
        emptied = []
        appended = ["x, y"]

        [labels]
        a.b = #1
        "k=" =

        [slave.1]
        port = 3

        [own]
        address = o

        [own]
        port = 2

        [peer]
        address = q

        [remote "x.y"]
        port = 4

        """;

    private const string SavedJson = """
        {
          "name": "a \"b\"\n\u0024{c} ; \\",
          "maybe": null,
          "tags": ["a,b", " c"],
          "emptied": [],
          "appended": ["x, y"],
          "labels": {
            "a.b": "#1",
            "k=": ""
          },
          "slave": {
            "1": {
              "port": 3
            }
          },
          "own": [
            {
              "address": "o"
            },
            {
              "port": 2
            }
          ],
          "peer": [
            {
              "address": "q"
            }
          ],
          "remote": {
            "x.y": {
              "port": 4
            }
          }
        }

        """;

    private const string SavedIniOfThirdRelease = """
        when = 2026-03-04T05:06:07
        peer = []
        ; about q
        [peer]
        address = q
        note = kept

        [own]
        address = ${env:HOST}
        links = [{"address": "l"}]

        [own]
        address = ${env:HOST}
        port = 2

        [state]
        ; about a
        a = 1
        b = "1"
        c = [1, true]

        [slave.1.links]
        address = m

        """;

    private const string SavedJsonOfThirdRelease = """
        {
          "peer": [],
          "peer[]": [
            // about q
            { "address": "q", "note": "kept" }
          ],
          "own": [{ "address": "${env:HOST}", "links": [{"address": "l"}] }, {"address": "${env:HOST}", "port": 2}],
          "state": { "a": 1, "b": "1", "c": [1, true] },
          "when": "2026-03-04T05:06:07",
          "slave": {
            "1": {
              "links": [
                {
                  "address": "m"
                }
              ]
            }
          }
        }

        """;

    private const string BeneathSaved = "[slave]\naddress = a\n[slave]\naddress = b\n[peer]\naddress = p\nport = 1";

    [Fact]
    public void Dumps_of_the_first_format_load_whole() => Assert.All<Action<LayeredConfigBuilder>>(
        [c => c.AddIniText(Ini, IniDialect.Boost), c => c.AddJsonText(Json)],
        source => Assert.Equivalent(
            new RoundTripTests.Nest
            {
                Name = "a \"b\"\n${c}",
                Maybe = null,
                Items = ["x, y", null],
                Rows = [["a"], []],
                Appended = ["p", "q"],
                Any = "5",
                Labels = new() { ["a.b"] = " ; ", ["k="] = "" },
                Named = new() { ["x.y"] = new() { Name = "#1", Children = [new() { Items = [] }] } },
            },
            Load(c => source(c.Bind<RoundTripTests.Nest>().ExpandVariables())).Get<RoundTripTests.Nest>(),
            strict: true));

    [Theory]
    [InlineData("user.ini", SavedIni)]
    [InlineData("user.json", SavedJson)]
    public void Saved_options_of_the_second_format_load_whole_and_take_another_update(string name, string text)
    {
        using var box = new Sandbox();
        box.Write(name, text);
        var expected = new Saved
        {
            Name = "a \"b\"\n${c} ; \\",
            Maybe = null,
            Tags = ["a,b", " c"],
            Emptied = [],
            Appended = ["default", "x, y"],
            Labels = new() { ["a.b"] = "#1", ["k="] = "" },
            Slave = [new() { Address = "a" }, new() { Address = "b", Port = 3 }],
            Own = [new() { Address = "o" }, new() { Port = 2 }],
            Peer = [new() { Address = "p", Port = 1 }, new() { Address = "q" }],
            Remote = new() { ["x.y"] = new() { Port = 4 } },
        };

        var config = box.Load(c => c.AddIniText(BeneathSaved).AddWritableFile(name).Bind<Saved>().ExpandVariables());
        Assert.Equal(JsonSerializer.Serialize(expected), JsonSerializer.Serialize(config.Get<Saved>()));

        expected.Slave[1].Port = 5;
        var updated = config.Update<Saved>(saved => saved.Slave[1].Port = 5).Get<Saved>();
        Assert.Equal(JsonSerializer.Serialize(expected), JsonSerializer.Serialize(updated));
    }

    [Theory]
    [InlineData("user.ini", SavedIniOfThirdRelease)]
    [InlineData("user.json", SavedJsonOfThirdRelease)]
    public void Cleared_lists_references_and_untyped_keys_as_the_third_release_saves_them_load_whole_and_take_another_update(string name, string text)
    {
        using var box = new Sandbox();
        box.Write(name, text);
        var expected = new Linked
        {
            When = new DateTime(2026, 3, 4, 5, 6, 7, DateTimeKind.Unspecified),
            State = new { a = 1, b = "1", c = new object[] { 1, true } },
            Slave = [new("a"), new("b") { Links = [new("m")] }],
            Own = [new("h") { Links = [new("l")] }, new("h", 2)],
            Peer = [new("q")],
        };

        var config = box.Load(c => c.AddIniText(BeneathSaved).AddWritableFile(name).AddEnvironment("APP_", Variables("HOST=h"))
            .ExpandVariables().OnUnknownKey(UnknownKeyPolicy.Ignore).Bind<Linked>());

        Assert.Equal(JsonSerializer.Serialize(expected), JsonSerializer.Serialize(config.Get<Linked>()));
        config.Update<Linked>(saved => saved.Own[1] = saved.Own[1] with { Port = 9 });
        Assert.Equal(text.Replace("port = 2", "port = 9").Replace("\"port\": 2", "\"port\": 9"), File.ReadAllText(box[name]));
    }

    [Fact]
    public void A_saved_file_whose_last_key_was_reset_loads() => Assert.Empty(Load(c => c.AddIniText("; Saved settings.\n").Bind<Linked>()).Warnings);

    public sealed record Link(string Address = "", int Port = 0)
    {
        public List<Link> Links { get; set; } = [];
    }

    public sealed class Linked
    {
        public DateTime When { get; set; }

        public object? State { get; set; }

        public List<Link> Slave { get; set; } = [];

        public List<Link> Own { get; set; } = [];

        [ListMerge(ListMergeMode.ByKey, Key = "Address")]
        public List<Link> Peer { get; set; } = [];
    }

    public sealed class Saved
    {
        public string Name { get; set; } = "default";

        public string? Maybe { get; set; } = "default";

        public List<string> Tags { get; set; } = [];

        public List<string> Emptied { get; set; } = ["default"];

        [ListMerge(ListMergeMode.Append)]
        public List<string> Appended { get; set; } = ["default"];

        public Dictionary<string, string> Labels { get; set; } = [];

        public List<Slave> Slave { get; set; } = [];

        public List<Slave> Own { get; set; } = [];

        [ListMerge(ListMergeMode.ByKey, Key = "Address")]
        public List<Slave> Peer { get; set; } = [];

        public Dictionary<string, Slave> Remote { get; set; } = [];
    }
}
