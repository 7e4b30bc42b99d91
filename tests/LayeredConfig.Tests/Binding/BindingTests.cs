using System.Text;
using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using PolyType;

namespace LayeredConfig.Tests.Binding;

public sealed class ReflectedBindingTests : BindingTests
{
    [Fact]
    public void A_section_member_is_filled_as_the_stock_binder_fills_it()
    {
        var config = Load<One<IConfigurationSection>>("[value]\na = 1\nb:c = x");
        var section = config.Get<One<IConfigurationSection>>().Value;
        Assert.Equal(("Value", "1", "x"), (section.Path, section["a"], section["b:c"]));
        Assert.Equal(Pairs(section), Pairs(Bind<One<IConfigurationSection>>(config.ToIni()).Value));
    }

    [Fact]
    public void A_parameter_with_no_nullable_annotation_is_required() => Assert.Equal("LC3003", Error<Oblivious>("").Code);

    [Fact]
    public void A_size_can_have_a_range() => Assert.Equal("limit: '2MB' is outside 1kB to 1MiB", Error<Sized>("limit = 2MB").Message);

    [Fact]
    public void An_enums_own_TypeConverter_is_used() => Assert.Equal(Coded.Only, Bind<One<Coded>>("value = anything").Value);

    protected override LayeredConfigBuilder Add<T>(LayeredConfigBuilder builder) => builder.Bind<T>();
}

public sealed class GeneratedBindingTests : BindingTests
{
    [Fact]
    public void A_parsable_type_must_be_named() =>
        Assert.Contains("AddParsable<Endpoint>()", Assert.Throws<NotSupportedException>(() => Load(c => c.BindShape(ShapeOf<Custom>()))).Message);

    protected override LayeredConfigBuilder Add<T>(LayeredConfigBuilder builder) => builder.AddParsable<Endpoint>().BindShape(ShapeOf<T>());

    private static ITypeShape<T> ShapeOf<T>() => Shapes.GeneratedTypeShapeProvider.GetTypeShapeOrThrow<T>();
}

/// <summary>Run once for each way of filling the schema.</summary>
public abstract class BindingTests
{
    private const string Valid = "file = f\ndatabase.host = h\n";

    [Fact]
    public void What_the_stock_binder_fills_is_filled_the_same()
    {
        const string Json = """
            {
              "Inherited": "i", "Overridden": 2, "Big": 9007199254740993, "Price": 1.10, "Ratio": "", "Letter": "x", "Id": "0f8fad5b-d9cb-469f-a165-70867728950e",
              "Url": "https://example.com/", "Version": "1.2", "Date": "2026-03-04", "Moment": "2026-03-04T05:06:07+02:00", "Wait": "1.02:03:04", "Share": "Read, Delete",
              "Bytes": "AQI=", "Octets": [1, 2], "Point": { "X": 1 }, "Maybe": { "Y": 2 }, "other_name": "r", "deep": { "er": "d" }, "Fixed": { "Port": 1 }, "GetOnly": [1, 2],
              "ByNumber": { "7": [{ "Port": 1, "Tls": { "Cert": "c" } }] }, "ByDay": { "Friday": true }, "Sequence": ["a"], "Set": ["a", "a"], "Jagged": [[1], [2, 3]],
              "Record": { "Host": "h" }
            }
            """;
        var stock = new ConfigurationBuilder().AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(Json))).Build().Get<Wide>();
        var config = Load(c => Add<Wide>(c).AddJsonText(Json));
        Assert.Equal(System.Text.Json.JsonSerializer.Serialize(stock), System.Text.Json.JsonSerializer.Serialize(config.Get<Wide>()));
        Assert.Equal(("d", 2), (config.Get<Wide>().Nested, config.Get<Wide>().Computed));
        Assert.StartsWith("inherited = i\n", config.ToIni());
        Assert.Equal(config.ToJson(), Read<Wide>(config.ToIni()).ToJson());
    }

    [Fact]
    public void Every_kind_of_collection_is_built_and_keeps_its_comparer()
    {
        var config = Read<Collections>("a=1,2\nb=1,2\nc=1,2\nd=1,2\ne=1,2\nf=2,1\ng=1,2\nh=1,2\ncaseless=x,X\ni.x=1\ni.KEPT=2\nj.00000000-0000-0000-0000-000000000000=1\nk.x=1\nl.1m=1\nm.x=1");
        var all = config.Get<Collections>();
        Assert.All<IEnumerable<int>>([all.A, all.B!, all.C!.Order(), all.D!.Order(), all.E!, all.F!, all.G, all.H!],
            items => Assert.Equal([1, 2], items));
        Assert.Single(all.Caseless);
        Assert.Equal((2, 2, 1, 1, 1, 2), (all.I["Kept"], all.I.Count, all.J![Guid.Empty], all.K!["x"], all.L![TimeSpan.FromMinutes(1)], all.M.Count));
        Assert.Equal(config.ToIni(), Read<Collections>(config.ToIni()).ToIni());
        Assert.Contains("a = []", Read<Collections>("").ToIni());
        Assert.Equal(["LC2001", "LC1005"], Problems<Collections>("l.soon=1\nl.60s=1\nl.1m=2").Select(problem => problem.Code));
    }

    [Fact]
    public void Two_keys_that_the_dictionary_takes_for_one_are_reported() =>
        Assert.Equal("LC1005", Assert.Single(Problems<Collections>("[n]\n\"a\"=1\n\"A\"=2")).Code);

    [Fact]
    public void Constructors_init_and_required_members_start_from_their_defaults()
    {
        var made = Read<Constructed>("count=1\nname=n\nbackup.port=5\nmain.host=m\npair.left=1\nserver.port=9").Get<Constructed>();
        Assert.Equal((1, null, "n", new Immutable("backup", 5), new Immutable("m"), new Pair(1)),
            (made.Count, made.Note, made.Name, made.Backup, made.Main, made.Pair));
        Assert.Equal((9, 3), (made.Server.Port, made.Server.MaxConn));
    }

    [Fact]
    public void What_a_constructor_or_required_needs_is_reported() =>
        Assert.Equal(["count", "name", "main.host"], Problems<Constructed>("").Select(problem => problem.Key));

    [Fact]
    public void A_type_may_contain_itself()
    {
        var tree = Read<Tree>("next.next.value=2\n[child]\n[child.child]\nvalue=3\n[child.child]\nvalue=4").Get<Tree>();
        Assert.Equal((2, null), (tree.Next!.Next!.Value, tree.Next.Next.Next));
        Assert.Equal([3, 4], tree.Child.Single().Child.Select(child => child.Value));
    }

    [Fact]
    public void A_default_that_is_shared_is_never_changed()
    {
        var config = Read<Sharing>("a.port=1");
        Assert.Equal((1, 8080, 8080), (config.Get<Sharing>().A.Port, config.Get<Sharing>().B.Port, Sharing.Usual.Port));
        Assert.DoesNotContain("current", config.ToIni());
    }

    [Fact]
    public void Custom_types_convert_by_IParsable_TypeConverter_or_a_converter()
    {
        EffectiveConfig Custom(string ini, params string[] args) => Load(c => Add<Custom>(c)
            .AddIniText(ini).AddConverter(new PercentConverter()), args);
        var config = Custom("peer = a:1, b:2\ncolour = #68F442\nshare = 5%");
        Assert.Equal("peer = a:1, b:2\ncolour = #68F442\nshare = 5%\n", config.ToIni());
        Assert.Equal((0x68F442, 5), (config.Get<Custom>().Colour!.Rgb, config.Get<Custom>().Share.Points));
        var patched = Custom("peer = a:1\n[peer]\nhost = b", "--peer.0.weight=3");
        Endpoint[] expected = [new() { Host = "a", Port = 1, Weight = 3 }, new() { Host = "b" }];
        Assert.Equal(expected, patched.Get<Custom>().Peer);
        Assert.Equal(expected, Custom(patched.ToIni()).Get<Custom>().Peer);
        Assert.Equal(["'a:x' is not a valid Endpoint", "'pink' is not a valid Colour"],
            Assert.Throws<ConfigException>(() => Custom("peer = a:x\ncolour = pink")).Diagnostics.Select(problem => problem.Message.Split(": ")[1]));
    }

    [Fact]
    public void An_object_member_takes_what_is_written()
    {
        Assert.Equal<object>([5L, "5", "007", 1.5],
            Words("5 \"5\" 007 1.5").Select(text => Read<One<object>>("value=" + text).Get<One<object>>().Value));
        Assert.Equal(true, Assert.IsType<Dictionary<string, object?>>(Read<One<object>>("[value]\nx=on").Get<One<object>>().Value)["x"]);
    }

    [Fact]
    public void A_member_that_cannot_be_bound_is_refused_only_when_a_key_names_it() => Assert.All<Func<string, EffectiveConfig>>(
        [Read<One<Stream>>, Read<One<Action>>, Read<One<List<IComparable>>>, Read<One<Dictionary<Slave, int>>>, Read<One<int[,]>>],
        read =>
        {
            Assert.Equal("", read("").ToIni());
            Assert.Contains("'value' does not bind", Assert.Throws<ConfigException>(() => read("value = 1")).Message);
        });

    [Theory]
    [InlineData("low = 11\nhigh = 20", "LC2002", 3, "low: 11 is outside 1 to 10")]
    [InlineData("low = -99999999999", "LC2002", 3, "low: -99999999999 is outside 1 to 10")]
    [InlineData("wait = 2h", "LC2002", 3, "wait: '2h' is outside 1s to 1h")]
    [InlineData("mode = c", "LC4001", 3, "mode: 'c' is not one of a, b")]
    [InlineData("[group.x]\nhost = h\n[group.x]\nhost = h\nuser = 1", "LC4001", 7, "group.x.1.user: The field user must match the regular expression '[a-z]*'.")]
    [InlineData("[group.x]\nhost =", "LC3003", 4, "group.x.0.host is required, and cannot be empty")]
    [InlineData("url = http://a/", "LC4002", 3, "set exactly one of file and url; file and url are set")]
    [InlineData("high = 4\nlow = 5", "LC4001", 4, "low: must not pass high")]
    [InlineData("high = 0\nlow = x", "LC2001", 4, "low: 'x' is not a whole number, such as 42, 1_000 or 0x1F")]
    public void A_rule_is_checked_at_any_depth_and_points_at_its_line(string ini, string code, int line, string message)
    {
        var problem = Assert.Single(Problems<Ruled>(Valid + ini));
        Assert.Equal((code, line, message), (problem.Code, problem.Origin.Line, problem.Message));
    }

    [Fact]
    public void A_missing_value_says_how_to_set_it_in_each_layer() => Assert.Equal(
        ["error LC3003: database.host is required; set host under [database], APP_DATABASE__HOST or --database.host",
            "error LC4002: set exactly one of file and url; none is set"],
        Problems<Ruled>("").Select(problem => problem.ToString()));

    [Fact]
    public void Renamed_and_obsolete_keys_work_and_warn()
    {
        var config = Load(c => Add<Evolved>(c).AddIniText("threads = 4"), "--turbo");
        Assert.Equal("workers = 4\nturbo = true\n", config.ToIni());
        Assert.Equal(["'threads' has been renamed; write 'workers'", "'--turbo' is obsolete: it has no effect on Linux"],
            config.Warnings.Select(warning => warning.Message));
        Assert.Equal("workers = 0\n", Read<Evolved>("").ToIni());
    }

    [Fact]
    public void Flags_and_nullability_come_from_the_type()
    {
        Assert.Equal(5, Load(c => Add<App>(c), "-vp5").Get<App>().Server.Port);
        Assert.Equal(["name", "tags.0"], Problems<App>("name = !null\npath = !null\ntags = [null]").Select(problem => problem.Key));
    }

    protected abstract LayeredConfigBuilder Add<T>(LayeredConfigBuilder builder)
        where T : class;

    private EffectiveConfig Read<T>(string ini)
        where T : class => Load(c => Add<T>(c).AddIniText(ini));

    private IReadOnlyList<ConfigDiagnostic> Problems<T>(string ini)
        where T : class => Assert.Throws<ConfigException>(() => Read<T>(ini)).Diagnostics;
}
