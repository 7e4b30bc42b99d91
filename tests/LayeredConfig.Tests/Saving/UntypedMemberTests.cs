using System.Text.Json.Nodes;
using CsCheck;

namespace LayeredConfig.Tests.Saving;

/// <summary>An <c>object</c> or <c>JsonNode</c> member of a JSON file is saved key by key, as any other.</summary>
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

    private static readonly string[] Keys = ["a", "A", "b:c", "x.y", "", "0", "on", "inner", "list", "new"];
    private static readonly string[] Values = ["1", "\"1\"", "true", "null", "\"${x}\"", "\"\"", "{}", "[]", "[[1], {\"a\": []}]", "{\"k:l\": 0.5}"];

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void A_change_to_one_value_changes_nothing_else()
    {
        Update(node => node["inner"]!["on"] = false);
        Assert.Equal(Text.Replace("true", "false"), File.ReadAllText(_box["user.json"]));
        Update(node => node["list"]![0]!["id"] = 7);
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

    [Fact]
    public void Any_change_reads_back_and_keeps_the_comments_of_the_keys_that_it_leaves_alone() => ForAll(Gen.Int, seed =>
    {
        var random = new Random(seed);
        JsonNode wanted = null!;
        var loaded = Update(node =>
        {
            for (var count = random.Next(1, 4); count > 0; count--) Change(node, random);
            wanted = node.DeepClone();
        });
        var text = File.ReadAllText(_box["user.json"]);
        Assert.True(JsonNode.DeepEquals(wanted, loaded), $"{wanted}\n{text}");
        if (wanted["a"]?.ToJsonString() == "1") Assert.Matches("// about a\\s+\"a\": 1,? // after a", text);
    });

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

    private JsonNode Update(Action<JsonNode> change)
    {
        EffectiveConfig Load() => _box.Load(config => config.AddWritableFile("user.json").Bind<One<JsonNode>>());
        _box.Write("user.json", Text);
        Load().Update<One<JsonNode>>(one => change(one.Value));
        return Load().Get<One<JsonNode>>().Value;
    }
}
