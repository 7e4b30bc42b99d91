using System.Text.Json.Nodes;
using CsCheck;

namespace LayeredConfig.Tests.Saving;

/// <summary>An <c>object</c> or <c>JsonNode</c> member is saved key by key, as any other.</summary>
public sealed class UntypedMemberTests : IDisposable
{
    private const string Text = """
        {
          "value": {
            // about a
            "a": 1, // after a
            "b:c": "x",
            "inner": {
              // about on
              "on": true,
              "On": null
            },
            "list": [
              // about first
              { "id": 1 },
              2.5
            ]
          }
        }
        """;

    private const string Ini = """
        [value]
        ; about a
        a = 1 ; after a
        n = ${env:N}
        list = 1
        list = x
        inline = {"k": [1]}
        [value.inner]
        on = true
        """;

    private static readonly string[] Keys = ["a", "A", "b:c", "x.y", "", "0", "on", "inner", "list", "new"];
    private static readonly string[] Values = ["1", "\"1\"", "true", "null", "\"${x}\"", "\"\"", "{}", "[]", "[[1], {\"a\": []}]", "{\"k:l\": 0.5}"];

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void A_change_to_one_value_changes_nothing_else()
    {
        Update("user.json", Text, node => node["inner"]!["on"] = false);
        Assert.Equal(Text.Replace("true", "false"), File.ReadAllText(_box["user.json"]));
        Update("user.json", Text, node => node["list"]![0]!["id"] = 7);
        Assert.Equal(Text.Replace("\"id\": 1", "\"id\": 7"), File.ReadAllText(_box["user.json"]));
    }

    [Theory]
    [InlineData("user.ini", "value = 1\n")]
    [InlineData("user.json", """{"value": 1}""")]
    public void A_number_can_become_text_and_a_number_again(string name, string text)
    {
        _box.Write(name, text);
        var config = _box.Load(c => c.AddWritableFile(name).Bind<One<object>>()).Update<One<object>>(one => one.Value = "1");
        Assert.Equal(text.Replace("1", "\"1\""), File.ReadAllText(_box[name]));
        var ofText = config.Fingerprint;
        config = config.Update<One<object>>(one => one.Value = 1);
        Assert.Equal(text, File.ReadAllText(_box[name]));
        Assert.NotEqual(ofText, config.Fingerprint);
    }

    [Theory]
    [InlineData("user.json", Text, "// about a\\s+\"a\": 1,? // after a")]
    [InlineData("user.ini", Ini, "; about a\\s+a = 1 ; after a")]
    [InlineData("user.ini", "; about a\nvalue.a = 1 ; after a\nvalue.inner.on = true\nvalue.list.0.k = 1\n[other]\nk = 1", "(?s); about a.*; after a")]
    [InlineData("user.ini", "[value.inner.list]\nk = 1\n[value.inner.list]\nk = 2\n[value \"x.y\"]\nA = 1\na = 2\nx.y = 3\n[other]\nk = 1", "")]
    [InlineData("user.ini", "[value]\n[value.inner.list]\nk = 1\n[value.inner.list]\nk = 2\n[value \"x.y\"]\nA = 1\na = 2\nx.y = 3\n[other]\nk = 1", "")]
    [InlineData("user.ini", "value = {}\n[other]\nk = 1", "")]
    [InlineData("user.ini", "[value]\ninner = {}\nlist = []\n[other]\nk = 1", "")]
    [InlineData("user.json", """{"value": {"inner": {}, "list": []}}""", "")]
    public void Any_change_reads_back_and_keeps_the_comments_of_the_keys_that_it_leaves_alone(string name, string text, string comments) => ForAll(Gen.Int, seed =>
    {
        var random = new Random(seed);
        JsonNode wanted = null!;
        var loaded = Update(name, text, node =>
        {
            for (var count = random.Next(1, 4); count > 0; count--) Change(node, random);
            wanted = node.DeepClone();
        });
        var saved = File.ReadAllText(_box[name]);
        Assert.True(JsonNode.DeepEquals(wanted, loaded), $"{wanted}\n{saved}");
        if (wanted["a"]?.ToJsonString() == "1") Assert.Matches(comments, saved);
    }, cases: 100);

    [Fact]
    public void A_number_that_would_come_back_as_text_is_refused() =>
        Assert.Throws<ConfigException>(() => _box.Load(c => c.AddWritableFile("user.ini").Bind<One<object>>()).Update<One<object>>(one => one.Value = ulong.MaxValue));

    [Fact]
    public void A_number_from_a_reference_never_becomes_text()
    {
        var refusal = Assert.Throws<ConfigException>(() => Update("user.ini", "[value]\nlist = ${env:N}\nlist = 1", node => node["list"]!.AsArray().Add(new JsonObject())));
        Assert.Equal("LC1011", refusal.Diagnostics[0].Code);
    }

    private static void Change(JsonNode node, Random random)
    {
        var inner = (node is JsonObject section ? section.Select(pair => pair.Value) : node.AsArray()).Where(child => child is JsonObject or JsonArray).ToList();
        var (key, value) = (Keys[random.Next(Keys.Length)], JsonNode.Parse(Values[random.Next(Values.Length)]));
        var removes = random.Next(3) == 0;
        if (inner.Count > 0 && random.Next(2) == 0) Change(inner[random.Next(inner.Count)]!, random);
        else if (node is JsonArray { Count: > 0 } filled && removes) filled.RemoveAt(random.Next(filled.Count));
        else if (node is JsonArray list) list.Insert(random.Next(list.Count + 1), value);
        else if (removes) node.AsObject().Remove(key);
        else node[key] = value;
    }

    private JsonNode Update(string name, string text, Action<JsonNode> change)
    {
        EffectiveConfig Load() => _box.Load(config => config.AddWritableFile(name).AddEnvironment("APP_", Variables("N=42"))
            .ExpandVariables().AllowSection("other").Bind<One<JsonNode>>());
        _box.Write(name, text);
        Load().Update<One<JsonNode>>(one => change(one.Value));
        return Load().Get<One<JsonNode>>().Value;
    }
}
