using System.ComponentModel;
using System.Text;
using System.Text.Json;
using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Tests.Output;

public sealed class RoundTripTests
{
    private static readonly Gen<string> Hostile = TextOf(
        4, "a", "A", "0", "1", " ", "\t", "\n", "\r", "\"", "'", "\"\"\"", "e\"", "\\", " \\", ";", " ; ", "#", " #", "//", "[", "]", "[]", "{", "}", "=", ":", ".", ",", "-", "--", "@",
        "${name}", "$", "!null", "!include x", "\n[labels]\nx=1", "true", "\0", "\x1A", "\u00A0",
            "\uFEFF", "\u2028", "\ud800", "😀", "é", "“", "”", "~");

    [Fact]
    public void Ini_json_and_arguments_load_back_to_equal_options_and_dump_the_same_again() => ForAll(Nests(2), original =>
    {
        var config = Holding(original);
        var (ini, json, arguments) = (config.ToIni(includeSecrets: true), config.ToJson(includeSecrets: true),
            config.ToArguments(includeSecrets: true));
        using var document = JsonDocument.Parse(json);
        static string Saved(string text) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));
        Assert.DoesNotContain(arguments, argument => argument.Contains('\0'));
        EffectiveConfig[] loaded =
        [
            Load(c => c.AddIniText(Saved(ini)).Bind<Nest>()),
            Load(c => c.AddIniText(Saved(config.ToIni(true, true, true, onlyChanged: true))).Bind<Nest>().ExpandVariables()),
            Load(c => c.AddJsonText(Saved(json)).Bind<Nest>().ExpandVariables()),
            Load(c => c.Bind<Nest>(), [.. arguments.Select(Saved)]),
        ];
        Assert.All(loaded, again =>
        {
            Assert.Equal(Fingerprint(original), Fingerprint(again.Get<Nest>()));
            Assert.Empty(again.Warnings);
        });
        Assert.Equal(ini, loaded[0].ToIni(includeSecrets: true));
        Assert.Equal(json, loaded[2].ToJson(includeSecrets: true));
        Assert.Equal(arguments, loaded[3].ToArguments(includeSecrets: true));
    }, cases: 100);

    [Fact]
    public void Keys_with_no_bound_type_load_back_the_same()
    {
        var key = Hostile.Where(name => !name.Contains(':')).Select(name => $"\"{LayeredConfig.Values.Escapes.Encode(name)}\"");
        Gen<string> Members(Gen<string> value) => Gen.Select(key, value)
            .Array[0, 3].Select(members => $"{{{string.Join(',', members.DistinctBy(member => member.Item1.ToUpperInvariant()).Select(member => $"{member.Item1}:{member.Item2}"))}}}");
        Gen<string> Value(int depth) => depth == 0
            ? Gen.OneOf(key, Gen.OneOfConst("1", "null", "[]"))
            : Gen.OneOf(Value(0), Members(Value(depth - 1)), Value(depth - 1).Array[1, 3].Select(items => $"[{string.Join(',', items)}]"));
        ForAll(Members(Value(3)), json =>
        {
            var config = Load(c => c.AddJsonText(json));
            Assert.Equal(Pairs(config.Configuration), Pairs(Unbound(config.ToIni(includeSecrets: true))));
            Assert.Equal(Pairs(config.Configuration), Pairs(Load(c => c.AddJsonText(config.ToJson(includeSecrets: true))).Configuration));
        }, cases: 1500);
    }

    [Fact]
    public void A_real_child_process_gets_the_same_settings_from_the_arguments()
    {
        using var box = new Sandbox();
        box.Write("appsettings.json", """{"machine": [{"host": "the child's own"}, {"host": "b"}, {"host": "c"}]}""");
        var parent = Load(c => c.AddIniText("text = e\"-a \\\"b\\\"\\n\\u0024{x} \\u0000\"\nnumbers = 1, 2\n[machine]\nhost = m\n[labels]\n\"a=b.c\" = !x").Bind<Parent>().ExpandVariables());
        var child = box.Run(Processes.Probe, parent.ToArguments());
        Assert.Equal((0, ""), (child.ExitCode, child.Error));
        Assert.Equivalent(parent.Get<Parent>(), JsonSerializer.Deserialize<Parent>(child.Output, JsonSerializerOptions.Web), strict: true);
    }

    [Fact]
    public void One_sections_arguments_start_inside_it()
    {
        var config = Load<App>("[slave]\n[slave]\naddress = b\ntls.cert = c");
        Assert.Equal(["--address=b", "--port=7000", "--tls.cert=c"], config.ToArguments("slave.1"));
        Assert.Equal(config.Get<App>().Slave[1], Load(c => c.Bind<Slave>(), config.ToArguments("slave:1")).Get<Slave>());
        Assert.Throws<ConfigException>(() => config.ToArguments("slave.2"));
    }

    private static Gen<Nest> Nests(int depth)
    {
        Gen<T?> OrNull<T>(Gen<T> values)
            where T : class => Gen.Frequency((3, values.Select(value => (T?)value)), (1, Gen.Const((T?)null)));
        Gen<Dictionary<string, T>> Map<T>(Gen<T> values) => Gen.Select(Hostile, values)
            .Array[0, 3].Select(pairs => pairs.DistinctBy(pair => pair.Item1).ToDictionary());
        var inner = depth == 0 ? Gen.Const(() => new Nest()) : Nests(depth - 1);
        var any = Gen.OneOf(Hostile.Select(text => (object)text), Gen.OneOfConst<object>(5L, 2.0, true, "5"),
            Hostile.Select(text => (object)new List<object?> { text, 1L, null }));
        return Gen.Select(
            Gen.Select(Hostile, OrNull(Hostile), OrNull(Hostile).List[0, 3], Hostile.List[0, 2].List[0, 2], Hostile.List[0, 2], OrNull(any)),
            Gen.Select(Map(OrNull(Hostile)), Map(Hostile.List[0, 2]), Map(Map(Gen.Int)), Map(Gen.Int).List[0, 2]),
            Gen.Select(OrNull(inner), OrNull(inner).List[0, 2], Map(inner), inner.List[0, 2]),
            (values, maps, nests) => new Nest
            {
                Name = values.Item1,
                Maybe = values.Item2,
                Items = values.Item3,
                Rows = values.Item4,
                Appended = values.Item5,
                Any = values.Item6,
                Labels = maps.Item1,
                Groups = maps.Item2,
                Grid = maps.Item3,
                Tables = maps.Item4,
                Child = nests.Item1,
                Children = nests.Item2,
                Named = nests.Item3,
                More = nests.Item4,
            });
    }

    // Independent of the library, and exact for any UTF-16.
    private static string Fingerprint(object? value) => value switch
    {
        null => "null",
        string text => $"<{text.Length}:{text}>",
        System.Collections.IDictionary map => $"{{{string.Join(',', map.Keys.Cast<object>().Select(key => Fingerprint(key) + Fingerprint(map[key])).Order(StringComparer.Ordinal))}}}",
        System.Collections.IEnumerable items => $"[{string.Join(',', items.Cast<object>().Select(Fingerprint))}]",
        Nest => $"({string.Join(',', typeof(Nest).GetProperties().Select(property => Fingerprint(property.GetValue(value))))})",
        _ => $"{value.GetType().Name} {value}",
    };

    public sealed class Nest
    {
        [Description("two\nlines")]
        public string Name { get; set; } = "default";

        public string? Maybe { get; set; } = "default";

        public List<string?> Items { get; set; } = ["default"];

        public List<List<string>> Rows { get; set; } = [];

        [ListMerge(ListMergeMode.Append)]
        public List<string> Appended { get; set; } = ["default"];

        public object? Any { get; set; }

        public Dictionary<string, string?> Labels { get; set; } = [];

        public Dictionary<string, List<string>> Groups { get; set; } = [];

        public Dictionary<string, Dictionary<string, int>> Grid { get; set; } = [];

        public List<Dictionary<string, int>> Tables { get; set; } = [];

        public Nest? Child { get; set; }

        public List<Nest?> Children { get; set; } = [];

        public Dictionary<string, Nest> Named { get; set; } = [];

        [ListMerge(ListMergeMode.Append)]
        public List<Nest> More { get; set; } = [];
    }

    public sealed record Parent(string Text, long[] Numbers, List<Machine> Machine, Dictionary<string, string> Labels);

    public sealed record Machine(string Host, int Port = 80);
}
