using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace LayeredConfig.Tests.Formats;

/// <summary>The rules that hold whatever the format, and whatever the keys are bound to.</summary>
public sealed class EveryFormatTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("c.ini", "[value]\nbuild = a\nbuild:prod = b", "build:prod")]
    [InlineData("c.ini", "[value]\nbuild = a\n\"build:prod\" = b", "build:prod")]
    [InlineData("c.json", """{"value": {"build": "a", "build:prod": "b"}}""", "build:prod")]
    [InlineData("c.yaml", "value: {build: a, \"build:prod\": b}", "build:prod")]
    [InlineData("c.toml", "[value]\nbuild = 'a'\n'build:prod' = 'b'", "build:prod")]
    [InlineData("c.env", "APP_value__build=a\nAPP_value__build__prod=b", "build:prod")]
    [InlineData("c.ini", "[value]\nbuild = a\nBUILD = b", "BUILD")]
    [InlineData("c.json", """{"value": {"build": "a", "BUILD": "b"}}""", "BUILD")]
    [InlineData("c.yaml", "value: {build: a, BUILD: b}", "BUILD")]
    [InlineData("c.toml", "[value]\nbuild = 'a'\nBUILD = 'b'", "BUILD")]
    [InlineData("c.yaml", "value: {<<: {build: a}, bu_ild: b}", "bu_ild")]
    public void Two_keys_stay_two(string name, string text, string second)
    {
        var expected = $$"""{"build":"a","{{second}}":"b"}""";
        Assert.Equal(expected, JsonSerializer.Serialize(Bind<Dictionary<string, string>>(name, text)));
        Assert.Equal(expected, JsonSerializer.Serialize(Bind<Dictionary<string, object>>(name, text)));
        Assert.Equal(expected, JsonSerializer.Serialize(Bind<Dictionary<string, JsonElement>>(name, text)));
        Assert.Equal(expected, JsonSerializer.Serialize(Bind<object>(name, text)));
        Assert.Equal(expected, Bind<JsonNode>(name, text).ToJsonString());

        var dump = Load(name, text, _ => { }).ToJson();
        Assert.Equal(expected, JsonNode.Parse(dump)!["value"]!.ToJsonString());
        Assert.Equal(dump, Load("d.json", dump, _ => { }).ToJson());
    }

    [Fact]
    public void A_key_with_a_colon_is_dumped_as_written_and_still_nests_for_IConfiguration()
    {
        var config = Load("c.json", """{"test:unit": "a", "test:e2e:ci": "b", "test": {"x": "c"}}""", _ => { });
        Assert.Equal("""{"test":{"x":"c"},"test:unit":"a","test:e2e:ci":"b"}""", JsonNode.Parse(config.ToJson())!.ToJsonString());
        Assert.Equal("b", config.Configuration.GetSection("test")["e2e:ci"]);
    }

    [Theory]
    [InlineData("""{"a": 1}""", "\"x\"")]
    [InlineData("""{"a": {"b": 1}}""", """{"a":"x"}""")]
    [InlineData("""{"a": "x"}""", """{"a":{"b":1}}""")]
    public void In_an_untyped_member_a_value_and_an_object_replace_each_other(string lower, string upper)
    {
        var config = Given.Load(c => c.AddJsonText($$"""{"value": {{lower}}}""").AddJsonText($$"""{"value": {{upper}}}""").Bind<One<object>>());
        Assert.Equal(upper, JsonSerializer.Serialize(config.Get<One<object>>().Value));
    }

    [Fact]
    public void For_a_class_a_merged_key_gives_way_to_any_spelling_of_its_own() =>
        Assert.Equal(2, Bind<Server>("c.yaml", "value: {<<: {max-conn: 1}, MaxConn: 2}").MaxConn);

    [Theory]
    [InlineData("c.yaml", "value: [True, FALSE, 0x1F, 0o17, +5, .5, 1., NO, yes, on, 1_000, 007, '5', 2024-05-27]")]
    [InlineData("c.toml", "value = [true, false, 0x1F, 0o17, +5, 0.5, 1.0, 'NO', 'yes', 'on', '1_000', '007', '5', 2024-05-27]")]
    public void With_no_type_a_scalar_is_what_its_format_says(string name, string text)
    {
        const string Expected = """[true,false,31,15,5,0.5,1.0,"NO","yes","on","1_000","007","5","2024-05-27"]""";
        Assert.Equal(Expected, Bind<JsonNode>(name, text).ToJsonString());
        Assert.Equal(Expected.Replace("1.0", "1"), JsonSerializer.Serialize(Bind<object>(name, text)));
        Assert.Equal(Expected, JsonNode.Parse(Load(name, text, _ => { }).ToJson())!["value"]!.ToJsonString());
    }

    [Theory]
    [InlineData("c.ini", "value = {0}")]
    [InlineData("c.json", "{{\"value\": \"{0}\"}}")]
    [InlineData("c.yaml", "value: {0}")]
    [InlineData("c.toml", "value = {0}")]
    [InlineData("c.env", "APP_VALUE={0}")]
    public void Nanoseconds_are_cut_and_digits_may_be_grouped(string name, string form)
    {
        string With(string value) => string.Format(null, form, value);
        var moment = new DateTimeOffset(2024, 5, 27, 0, 32, 0, TimeSpan.Zero).AddTicks(1_234_567);
        Assert.Equal(moment, Bind<DateTimeOffset>(name, With("2024-05-27T00:32:00.123456789Z")));
        Assert.Equal(TimeOnly.FromDateTime(moment.DateTime), Bind<TimeOnly>(name, With("00:32:00.123456789")));
        Assert.Equal(1000.5m, Bind<decimal>(name, With("1_000.5")));
    }

    [Theory]
    [InlineData("c.json", """{"value": "C:\temp"}""")]
    [InlineData("c.json", """{"value": "Data Source=C:\temp\new.db"}""")]
    [InlineData("c.json", """{"value": "--out C:\temp"}""")]
    [InlineData("c.yaml", "value: \"C:\\temp\"")]
    [InlineData("c.toml", "value = \"C:\\temp\"")]
    [InlineData("c.env", "APP_VALUE=\"C:\\temp\"")]
    public void A_path_with_an_escape_gets_a_warning(string name, string text) => Assert.All(
        [Load(name, text, c => c.Bind<One<string>>()), Load(name, text, c => c.Bind<One<object>>()), Load(name, text, _ => { })],
        config => Assert.Equal("LC1008", Assert.Single(config.Warnings).Code));

    [Theory]
    [InlineData(@"Plan B:\nrun")]
    [InlineData(@"Data Source=C:\\temp\\new.db")]
    [InlineData(@"first\nroot=C:\\temp")]
    public void An_escape_outside_a_path_gets_none(string text) => Assert.Empty(Load("c.json", $$"""{"value": "{{text}}"}""", _ => { }).Warnings);

    [Fact]
    public void Each_path_in_a_long_list_gets_its_warning()
    {
        var elements = string.Join(',', Enumerable.Repeat("""{"cert": "C:\temp"}""", 30));
        Assert.Equal(30, Load("c.json", $$"""{"value": [{{elements}}]}""", c => c.Bind<One<List<Tls>>>()).Warnings.Count);
    }

    [Theory]
    [InlineData("tags = {a,b}", "the braces")]
    [InlineData("offset := 3", "':=' was read as '='")]
    public void Another_languages_syntax_gets_a_warning(string ini, string expected) => Assert.Contains(expected, Assert.Single(Load<App>(ini).Warnings).Message);

    [Theory]
    [InlineData("c.yaml", "value: a\n---\n", "a")]
    [InlineData("c.yaml", "---\n---\nvalue: a\n...\n", "a")]
    [InlineData("c.yaml", "\t\nvalue: a\n\t\n \t# note\n", "a")]
    [InlineData("c.yaml", "\t\nvalue: |\n  all:\n  \t# note\n  \tmake\n\t\n", "all:\n\t# note\n\tmake\n")]
    [InlineData("c.toml", "value = \"\"\"\r\na\\\\r\r\nb\\r\"\"\"", "a\\r\nb\r")]
    [InlineData("c.env", "NAME\nexport OTHER # passed on\nAPP_VALUE='it'\\''s'", "it's")]
    [InlineData("c.env", "APP_VALUE='a'\"'\"'b'", "a'b")]
    public void What_its_own_tools_read_is_read(string name, string text, string expected) => Assert.Equal(expected, Bind<string>(name, text));

    [Theory]
    [InlineData("c.yaml", "a: 1\nb:2\nc: 3", "(2,2)", "needs a space")]
    [InlineData("c.yaml", "b:2", "(1,2)", "needs a space")]
    [InlineData("c.yaml", "a:\n    b: 1\n  c: 2", "(3,3)", "indentation")]
    [InlineData("c.yaml", "a:\n  b: 1\n   c: 2", "(3,4)", "indentation")]
    [InlineData("c.yaml", "a: 'it's'", "(1,7)", "apostrophe twice")]
    [InlineData("c.yaml", "a: @x", "(1,4)", "goes in quotes")]
    [InlineData("c.yaml", "a: !env X", "(1,4)", "${env:NAME}")]
    [InlineData("c.toml", "a =\nb = 1", "(1,", "has no value")]
    [InlineData("c.toml", "a = 010", "(1,", "cannot start with 0")]
    [InlineData("c.toml", "a = True", "(1,", "small letters")]
    [InlineData("c.toml", "[my section]", "(1,", "a space in it")]
    [InlineData("c.toml", "; note", "(1,", "starts with '#'")]
    [InlineData("c.toml", "a = 1 ; note", "(1,", "starts with '#'")]
    [InlineData("c.toml", "a = [1 2]", "(1,", "',' is missing")]
    [InlineData("c.toml", "a = [\n 'x'\n 'y'\n]", "(3,", "',' is missing")]
    [InlineData("c.json", "{\"a\": True}", "(1,7)", "small letters")]
    public void A_common_slip_is_named(string name, string text, string place, string cause)
    {
        var report = Assert.Throws<ConfigException>(() => Load(name, text, _ => { })).Message;
        Assert.StartsWith(name + place, report);
        Assert.Contains(cause, report);
    }

    [Fact]
    public void FSharps_options_and_collections_bind_and_read_back()
    {
        var config = Load<FSharpOptions>("port = 80\ntags = a, b\nids = 2, 1\n[limits]\nx = 1");
        var options = Given.Bind<FSharpOptions>(config.ToIni());
        Assert.Equal((80, null, false), (options.Port!.Value, options.Host, options.Ratio.IsSome));
        Assert.Equal(("a b", "1 2", 1), (string.Join(' ', options.Tags), string.Join(' ', options.Ids), options.Limits["x"]));
    }

    private EffectiveConfig Load(string name, string text, Action<LayeredConfigBuilder> configure)
    {
        _box.Write(name, text);
        return _box.Load(config => configure(config.AddYamlFormat().AddTomlFormat()), "--config", name);
    }

    private T Bind<T>(string name, string text) => Load(name, text, config => config.Bind<One<T>>()).Get<One<T>>().Value;

    public sealed record FSharpOptions(
        FSharpOption<int>? Port, FSharpOption<string>? Host, FSharpValueOption<double> Ratio, FSharpList<string> Tags, FSharpSet<int> Ids, FSharpMap<string, int> Limits);
}
