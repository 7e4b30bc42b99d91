using System.Text.RegularExpressions;
using CsCheck;
using PolyType;

namespace LayeredConfig.Tests.Binding;

public sealed class ReflectedCollectionTests() : CollectionTests(isGenerated: false);

public sealed class GeneratedCollectionTests() : CollectionTests(isGenerated: true);

public abstract partial class CollectionTests(bool isGenerated) : BothWays(isGenerated)
{
    [Theory]
    [InlineData("""{"Map": {"https://a.test": {"Name": "n"}}}""", "https://a.test")]
    [InlineData("""{"Map": {"https://a.test:8443/x": {"Name": "n"}}}""", "https://a.test:8443/x")]
    [InlineData("""{"Map": {"Orders:Read": {"Name": "n"}}}""", "Orders:Read")]
    [InlineData("""{"Map:https://a.test:Name": "n"}""", "https://a.test")]
    [InlineData("""{"Map:host:80:Name": "n"}""", "host:80")]
    [InlineData("""{"Map:a:Name": "n"}""", "a")]
    [InlineData("""{"Map": {"a:Name": "n"}}""", "a")]
    public void A_dictionary_key_may_hold_colons(string json, string key)
    {
        var config = Read<Maps>(json);
        Assert.All([config.Get<Maps>(), .. ReadBack<Maps>(config)], maps => Assert.Equal((key, "n"), (Assert.Single(maps.Map).Key, maps.Map[key].Name)));
    }

    [Fact]
    public void So_may_a_key_of_a_dictionary_of_dictionaries() =>
        Assert.Equal("v", Get<Maps>("""{"nested": {"host:80": {"k": "v"}}}""").Nested["host:80"]["k"]);

    [Fact]
    public void A_mistyped_key_inside_an_entry_is_still_unknown() => Assert.Equal("LC3001", Problem<Maps>("""{"Map:a:Nmae": "n"}""").Code);

    [Fact]
    public void A_variable_finds_the_one_key_that_a_shell_cannot_spell()
    {
        var maps = Read<Maps>(["[map.eu-west]\nname = old\nsize = 1"], [], "APP_MAP__EU_WEST__NAME=new", "APP_LIMITS__MAX_AGE=5").Get<Maps>();
        Assert.Equal(new Item { Name = "new", Size = 1 }, Assert.Single(maps.Map, pair => pair.Key == "eu-west").Value);
        Assert.Single(maps.Map);
        Assert.Equal(KeyValuePair.Create("max-age", 5), Assert.Single(maps.Limits));
    }

    [Fact]
    public void A_variable_that_could_mean_two_keys_changes_neither_and_warns()
    {
        var config = Read<Maps>(["[map.a-b]\n[map \"a.b\"]"], [], "APP_MAP__A_B__NAME=new");
        Assert.Equal(["", "", "new"], config.Get<Maps>().Map.Values.Select(item => item.Name));
        Assert.Equal("LC3002", Assert.Single(config.Warnings).Code);
    }

    [Fact]
    public void A_replaceable_dictionary_keeps_nothing_from_beneath()
    {
        Assert.Equal(["a", "b"], Get<Maps>("").Whole.Keys);
        Assert.Equal(["c"], Read<Maps>(["[whole]\nx = 1", """{"whole": {"c": 3}}"""]).Get<Maps>().Whole.Keys);
        Assert.All(["[whole]", "[whole]\na = 1", "[whole]\na = 1\nb = 2\nc = 3"], ini =>
        {
            var config = Read<Maps>(ini);
            Assert.All(ReadBack<Maps>(config), maps => Assert.Equal(ini.Count('='), maps.Whole.Count));
        });
    }

    [Theory]
    [InlineData(@"^\d{1,3}$")]
    [InlineData("[a-z]")]
    [InlineData("[0]")]
    [InlineData("[,;]")]
    [InlineData("(a,b|c)")]
    [InlineData(@"a\,b")]
    public void A_pattern_is_not_split_at_its_own_commas_and_brackets(string pattern)
    {
        var config = Read<Lists>("", "--match", pattern, "--match", "x{, y");
        Assert.All([config.Get<Lists>(), .. ReadBack<Lists>(config)], lists => Assert.Equal([pattern, "x{", "y"], lists.Match.Select(regex => regex.ToString())));
    }

    [Theory]
    [InlineData("[::1]", "[::1]")]
    [InlineData("[fe80::1%2]", "[fe80::1%2]")]
    [InlineData("[::1], [::2]:80", "[::1]|[::2]:80")]
    [InlineData("[a b]", "a|b")]
    [InlineData("[a]", "a")]
    public void The_brackets_of_an_address_are_its_own(string text, string elements) =>
        Assert.Equal(elements.Split('|'), Get<Lists>("", "--tags", text).Tags);

    [Theory]
    [InlineData("1,000, 2,000", true)]
    [InlineData("1,000", true)]
    [InlineData("1,500, 2,500", true)]
    [InlineData("80,443,8080", false)]
    [InlineData("1, 0, 2", false)]
    public void Commas_that_may_group_digits_get_a_warning(string text, bool warns) =>
        Assert.Equal(warns ? ["LC2007"] : [], Read<Lists>("nums = " + text).Warnings.Select(warning => warning.Code));

    [Theory]
    [InlineData("row = [1, 2]\nrow = [3, 4]")]
    [InlineData("row = [1 2]\nrow = 3, 4")]
    [InlineData("row = [[1, 2], [3, 4]]")]
    [InlineData("row = [1, 2], [3, 4]")]
    public void A_list_of_lists_has_one_row_for_each_bracket(string ini)
    {
        var config = Read<Lists>(ini);
        Assert.All([config.Get<Lists>(), .. ReadBack<Lists>(config)], lists => Assert.Equal([[1, 2], [3, 4]], lists.Row));
    }

    [Fact]
    public void A_list_that_is_not_split_takes_each_value_whole() =>
        Assert.Equal(["a,b", "[c]", "[]", "d, e"], Get<Lists>("header = x", "--header=a,b", "--header", "[c]", "--header=[]", "--header=d, e").Header);

    [Fact]
    public void A_list_that_is_not_split_reads_back() => ForAll(
        TextOf(4, "a", ",", " ", "[", "]", "\"", "!null", "{", "\n", "#").Array[0, 3],
        headers =>
        {
            var config = Read<Lists>(System.Text.Json.JsonSerializer.Serialize(new { header = headers }));
            Assert.All(ReadBack<Lists>(config), lists => Assert.Equal(headers, lists.Header));
        },
        cases: 100);

    [Theory]
    [InlineData("", 1)]
    [InlineData("-vvv", 3)]
    [InlineData("-v -qv --verbose", 3)]
    [InlineData("--verbose=5 -v", 6)]
    [InlineData("-v file", 1)]
    public void A_counted_flag_counts(string args, int count) => Assert.Equal(count, Get<Tool>("verbose = 1", Words(args)).Verbose);

    [Fact]
    public void A_counted_flag_shows_no_value_in_help_and_reads_back()
    {
        var config = Read<Tool>("", "-vv");
        Assert.Matches(@"-v, --verbose  +\[repeatable\]", HelpOf(config));
        Assert.All(ReadBack<Tool>(config), tool => Assert.Equal(2, tool.Verbose));
    }

    [Theory]
    [InlineData("--quiet false", true)]
    [InlineData("-q no a", true)]
    [InlineData("--quiet=true false", false)]
    [InlineData("--quiet a false", false)]
    [InlineData("--quiet -- false", false)]
    public void A_boolean_word_after_a_switch_gets_a_warning(string args, bool warns)
    {
        var config = Read<Tool>("", Words(args));
        Assert.True(config.Get<Tool>().Quiet);
        Assert.Equal(warns ? ["LC5004"] : [], config.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void A_dictionary_at_the_root_leaves_the_built_in_flags_alone()
    {
        using var box = new Sandbox();
        var config = Read<Dictionary<string, string>>("", "--config", box.Write("a.ini", "a = 1"), "--b", "2");
        Assert.Equal(["a", "b"], config.Get<Dictionary<string, string>>().Keys);
        Assert.All(["--<name>", "--help", "--dump-config"], flag => Assert.Contains(flag, HelpOf(config)));
    }

    public sealed record Item
    {
        public string Name { get; set; } = "";

        public int Size { get; set; }
    }

    public sealed class Maps
    {
        public Dictionary<string, Item> Map { get; set; } = [];

        public Dictionary<string, Dictionary<string, string>> Nested { get; set; } = [];

        public Dictionary<string, int> Limits { get; set; } = new() { ["max-age"] = 1 };

        [ListMerge(ListMergeMode.Replace)]
        public Dictionary<string, int> Whole { get; set; } = new() { ["a"] = 1, ["b"] = 2 };
    }

    public sealed class Lists
    {
        public List<Regex> Match { get; set; } = [];

        public List<string> Tags { get; set; } = [];

        public List<int> Nums { get; set; } = [];

        public List<List<int>> Row { get; set; } = [];

        [Option(Split = false)]
        public List<string> Header { get; set; } = ["default"];
    }

    public sealed class Tool
    {
        [Option("-v", Count = true)]
        public int Verbose { get; set; }

        [Option("-q")]
        public bool Quiet { get; set; }

        [Positional]
        public List<string> Files { get; set; } = [];
    }

    [GenerateShapeFor<Maps>]
    [GenerateShapeFor<Lists>]
    [GenerateShapeFor<Tool>]
    [GenerateShapeFor<Dictionary<string, string>>]
    internal sealed partial class Generated;
}
