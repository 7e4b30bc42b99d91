using System.ComponentModel.DataAnnotations;
using System.Net.Mail;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Microsoft.Extensions.Configuration;
using PolyType;

namespace LayeredConfig.Tests.Binding;

public sealed class ReflectedMemberTests() : MemberTests(isGenerated: false);

public sealed class GeneratedMemberTests() : MemberTests(isGenerated: true);

/// <summary>Which members are settings, and what is said of the others.</summary>
public abstract partial class MemberTests(bool isGenerated) : BothWays(isGenerated)
{
    [Fact]
    public void A_member_that_cannot_be_bound_is_left_out_of_binding_help_and_dumps()
    {
        var config = Read<Mixed>("port = 1");
        Assert.Equal((1, 7), (config.Get<Mixed>().Port, config.Get<Mixed>().Clock()));
        Assert.Equal("port = 1\ndisplay-name = d\n", config.ToIni());
        Assert.DoesNotMatch("clock|output|filters", HelpOf(config));
    }

    [Theory]
    [InlineData("clock = 1", "set it in code")]
    [InlineData("[output]\nposition = 1", "System.IO.Stream has no text form")]
    [InlineData("filters = a", "set it in code")]
    [InlineData("field = 1", "Mixed.Field is a field; make it a property")]
    [InlineData("guarded = 1", "Mixed.Guarded has no public setter")]
    [InlineData("twice = 1", "Mixed.Twice has no public setter")]
    [InlineData("ignored = 1", "marks it as ignored")]
    [InlineData("label = x", "[JsonPropertyName] does not name keys; write 'display-name'")]
    public void A_key_that_names_no_setting_is_told_why(string ini, string why)
    {
        var problem = Problem<Mixed>(ini);
        Assert.Equal(("LC3001", 1), (problem.Code, problem.Origin.Line));
        Assert.Contains(why, problem.Message);
    }

    [Fact]
    public void A_flag_that_names_no_setting_is_told_why() => Assert.Contains("Mixed.Field is a field", Problem<Mixed>("", "--field=1").Message);

    [Fact]
    public void Keys_go_to_the_object_that_a_member_holds_as_in_the_stock_binder()
    {
        const string Json = """{"pet": {"name": "n", "tricks": 2}, "outer": {"inner": {"size": 3, "pet": {"tricks": 4}}}, "kept": {"tricks": 5}}""";
        var stock = new ConfigurationBuilder().AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(Json))).Build().Get<Holder>()!;
        var config = Read<Holder>(Json);
        Assert.All([stock, config.Get<Holder>(), .. ReadBack<Holder>(config)], holder => Assert.Equal(
            ("n", 2, 3, 4, 5),
            (holder.Pet.Name, ((Dog)holder.Pet).Tricks, holder.Outer.Inner.Size, ((Dog)holder.Outer.Inner.Pet).Tricks, ((Dog)holder.Kept).Tricks)));
    }

    [Fact]
    public void A_default_list_that_keys_cannot_make_is_left_to_its_default_or_refused()
    {
        var config = Read<Kennel>("size = 2");
        Assert.All(ReadBack<Kennel>(config), kennel => Assert.Equal(9, Assert.IsType<Dog>(Assert.Single(kennel.Pets)).Tricks));
        Assert.Contains("; pets is left to its default", config.ToIni());

        var patched = Read<Kennel>("", "--pets.0.name=x");
        Assert.Equal(9, ((Dog)patched.Get<Kennel>().Pets[0]).Tricks);
        Assert.All<Action>(
            [() => patched.ToIni(), () => patched.ToJson(), () => patched.ToArguments()],
            dump => Assert.Equal("LC2008", Assert.Throws<ConfigException>(dump).Diagnostics[0].Code));
        Assert.Contains("name = y", Read<Kennel>("[pets]\nname = y").ToIni());
    }

    [Fact]
    public void A_getter_or_setter_that_throws_harms_neither_help_nor_a_dump()
    {
        var config = Read<Touchy>("port = 1");
        Assert.Equal("port = 1\nfixed = 0\n", config.ToIni());
        Assert.Contains("--unset", HelpOf(config));
        Assert.NotNull(SchemaOf(config));
        Assert.All(ReadBack<Touchy>(config), touchy => Assert.Equal(1, touchy.Port));
        Assert.Equal("LC4003", Problem<Touchy>("fixed = 1").Code);
    }

    [Fact]
    public void Help_and_dumps_run_no_setter_and_no_getter_of_what_is_no_setting()
    {
        var config = Read<Counting>("port = 1");
        var counts = config.Get<Counting>();
        Assert.Contains("port", HelpOf(config) + config.ToIni() + config.ToJson() + config.Explain("port"));
        Assert.Equal((1, 0), (counts.Sets, counts.Opened));
    }

    [Fact]
    public void Encodings_zones_and_addresses_are_found_by_name()
    {
        var config = Read<Named>("encoding = windows-1252\nzone = UTC\nsender = Ann <ann@example.com>");
        Assert.All([config.Get<Named>(), .. ReadBack<Named>(config)], named => Assert.Equal(
            (1252, 0, TimeSpan.Zero, "Ann", "ann@example.com"),
            (named.Encoding!.CodePage, named.Plain.Preamble.Length, named.Zone!.BaseUtcOffset, named.Sender!.DisplayName, named.Sender.Address)));
        Assert.All(["encoding = utf-9", "zone = Mars/Olympus", "sender = ann"], ini => Assert.Equal("LC2001", Problem<Named>(ini).Code));
    }

    [Fact]
    public void A_configuration_or_a_JSON_member_takes_what_is_written()
    {
        const string Value = """{"a":[1,"2",true,null],"b":{"c":1.50,"https://d.test":{}}}""";
        var config = Read<Untyped>($$"""{"element": {{Value}}, "node": {{Value}}, "rest": {"x": {"y": 1} } }""");
        Assert.All([config.Get<Untyped>(), .. ReadBack<Untyped>(config)], untyped =>
        {
            Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Value), untyped.Node));
            Assert.True(JsonElement.DeepEquals(JsonElement.Parse(Value), untyped.Element));
            Assert.Equal("1", untyped.Rest!["x:y"]);
        });
        Assert.Equal(JsonValueKind.Undefined, ReadBack<Untyped>(Read<Untyped>(""))[0].Element.ValueKind);
    }

    [Theory]
    [InlineData("""{"_comment": "x", "//": "a", "//": "b", "// see a.b: c": 1, "inner": {"$comment": ["x"], "port": 1}, "limits": {"//": "x", "a": 1}}""")]
    public void Comments_written_as_JSON_keys_pass(string json)
    {
        var config = Read<Commented>(json);
        Assert.Equal((1, "a"), (config.Get<Commented>().Inner.Port, Assert.Single(config.Get<Commented>().Limits).Key));
        Assert.Empty(config.Warnings);
        Assert.Single(ReadBack<Commented>(config)[0].Limits);
    }

    [Fact]
    public void A_null_in_the_hosts_file_is_taken_as_stock_takes_it_with_a_warning()
    {
        using var box = new Sandbox();
        box.Write("appsettings.json", """{"vault": null, "inner": null}""");
        var stock = new ConfigurationBuilder().AddJsonFile(box["appsettings.json"]).Build().Get<Commented>()!;
        var config = box.Load(builder => Add<Commented>(builder));
        Assert.Equal((stock.Vault, stock.Inner.Port), (config.Get<Commented>().Vault, config.Get<Commented>().Inner.Port));
        Assert.Equal(["LC2003", "LC2003"], config.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void More_spellings_of_values_are_read()
    {
        var config = Read<Spelt>("""{"on": "Enabled", "off": "disabled", "wait": "infinity", "port": 9000.0, "big": 1e3, "size": 512}""");
        var spelt = config.Get<Spelt>();
        Assert.Equal((true, false, Timeout.InfiniteTimeSpan, 9000, 1000L, 512L), (spelt.On, spelt.Off, spelt.Wait, spelt.Port, spelt.Big, spelt.Size.Bytes));
        Assert.Equal((true, 9000), (config.Configuration.GetValue<bool>("on"), config.Configuration.GetValue<int>("port")));
        Assert.All(["""{"port": 9000.5}""", """{"port": 1e-40}""", "port = 9.000"], text => Assert.Equal("LC2001", Problem<Spelt>(text).Code));
        Assert.Equal("size: '2KiB' is outside 1 to 1KiB", Problem<Spelt>("size = 2KiB").Message.Replace("1B to", "1 to"));
    }

    [Fact]
    public void A_required_member_is_explained_with_no_default() =>
        Assert.All(Words("name count checked"), key => Assert.DoesNotContain("default", Read<Needy>("name = n\ncount = 1\nchecked = c").Explain(key)));

    public sealed class Mixed
    {
#pragma warning disable CA1051 // A field is what is being tested.
        public int Field;
#pragma warning restore CA1051

        public int Port { get; set; }

        public Func<int> Clock { get; set; } = () => 7;

        public Stream? Output { get; set; }

        public List<IComparable> Filters { get; set; } = [];

        public int Guarded { get; private set; }

        public int Twice => Port * 2;

        [Option(Ignore = true)]
        public int Ignored { get; set; }

        [JsonPropertyName("label")]
        public string DisplayName { get; set; } = "d";
    }

    public interface IOuter
    {
        IInner Inner { get; }
    }

    public interface IInner
    {
        int Size { get; set; }

        Pet Pet { get; set; }
    }

    public class Pet
    {
        public string Name { get; set; } = "";
    }

    public sealed class Dog : Pet
    {
        public int Tricks { get; set; }
    }

    public sealed class Outer : IOuter
    {
        public IInner Inner { get; } = new Inner { Pet = new Dog() };
    }

    public sealed class Inner : IInner
    {
        public int Size { get; set; }

        public Pet Pet { get; set; } = new();
    }

    public sealed class Holder
    {
        public Pet Pet { get; set; } = new Dog();

        public IOuter Outer { get; set; } = new Outer();

        public Pet Kept { get; } = new Dog();
    }

    public sealed class Kennel
    {
        public int Size { get; set; }

        public List<Pet> Pets { get; set; } = [new Dog { Tricks = 9 }];
    }

    public sealed class Touchy
    {
        public int Port { get; set; }

        public string? Unset
        {
            get => field ?? throw new InvalidOperationException("not set yet");
            set;
        }

        public int Fixed
        {
            get => Port * 0;
            set => throw new NotSupportedException("never");
        }

        public IEnumerable<string> Lazy { get; set; } = Enumerable.Range(0, 1).Select<int, string>(_ => throw new InvalidOperationException("too early"));
    }

    public sealed class Counting
    {
        public int Sets { get; private set; }

        public int Opened { get; private set; }

        public int Port
        {
            get;
            set
            {
                Sets++;
                field = value;
            }
        }

        public Stream Connection => new MemoryStream(++Opened);
    }

    public sealed class Named
    {
        public Encoding? Encoding { get; set; }

        public Encoding Plain { get; set; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

        public TimeZoneInfo? Zone { get; set; }

        public MailAddress? Sender { get; set; }
    }

    public sealed class Untyped
    {
        public JsonElement Element { get; set; }

        public JsonNode? Node { get; set; }

        public IConfiguration? Rest { get; set; }
    }

    public sealed class Commented
    {
        public string Vault { get; set; } = "v";

        public Server Inner { get; set; } = new();

        public Dictionary<string, int> Limits { get; set; } = [];
    }

    public sealed class Spelt
    {
        public bool On { get; set; }

        public bool Off { get; set; } = true;

        public TimeSpan Wait { get; set; }

        public int Port { get; set; }

        public long Big { get; set; }

        [Range(1, 1024)]
        public ByteSize Size { get; set; } = new(1);
    }

    public sealed class Needy
    {
        public required string Name { get; set; }

        public required int Count { get; set; }

        [Required]
        public string? Checked { get; set; }
    }

    [GenerateShapeFor<Mixed>]
    [GenerateShapeFor<Holder>]
    [GenerateShapeFor<Dog>]
    [GenerateShapeFor<Outer>]
    [GenerateShapeFor<Inner>]
    [GenerateShapeFor<Kennel>]
    [GenerateShapeFor<Touchy>]
    [GenerateShapeFor<Counting>]
    [GenerateShapeFor<Named>]
    [GenerateShapeFor<Untyped>]
    [GenerateShapeFor<Commented>]
    [GenerateShapeFor<Spelt>]
    [GenerateShapeFor<Needy>]
    internal sealed partial class Generated;
}
