using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using System.Text.Json.Serialization;
using PolyType;

namespace LayeredConfig.Tests.Binding;

public sealed class ReflectedSubtypeTests() : SubtypeTests(isGenerated: false);

public sealed class GeneratedSubtypeTests() : SubtypeTests(isGenerated: true);

public abstract partial class SubtypeTests(bool isGenerated) : BothWays(isGenerated)
{
    private const string TwoSinks = "[sink]\ntype = file\npath = a.log\nlevel = 2\n[sink]\ntype = net\nport = 9";

    [Fact]
    public void A_key_picks_the_subtype_as_it_does_for_System_Text_Json()
    {
        const string Json = """
            {
              "Sink": [{"type": "file", "Path": "p"}, {"type": "net", "Port": 1}, {"type": "group", "Member": [{"type": "net"}]}],
              "Named": {"a": {"type": "net", "Password": "x"}}, "Main": {"type": "file", "Path": "m"}, "Shape": {"$type": 1, "Radius": 2}
            }
            """;
        var expected = JsonSerializer.Serialize(JsonSerializer.Deserialize<Log>(Json));
        var config = Read<Log>(Json);
        Assert.All([config.Get<Log>(), .. ReadBack<Log>(config)], log => Assert.Equal(expected, JsonSerializer.Serialize(log)));
    }

    [Fact]
    public void Any_layer_may_give_the_tag_or_the_keys()
    {
        var log = Read<Log>([TwoSinks], ["--sink.1.port=7", "--named.a.path=p", "--shape.type=1"], "APP_NAMED__a__TYPE=FILE").Get<Log>();
        Assert.Equal([new FileSink { Path = "a.log", Level = 2 }, new NetSink { Port = 7 }], log.Sink);
        Assert.Equal(new FileSink { Path = "p" }, log.Named["a"]);
        Assert.IsType<Circle>(log.Shape);
    }

    [Fact]
    public void A_higher_layer_that_changes_the_subtype_starts_it_afresh()
    {
        Assert.Equal(new NetSink(), Get<Log>(TwoSinks, "--sink.0.type=net").Sink[0]);
        Assert.Equal(new FileSink { Path = "a.log", Level = 2 }, Get<Log>(TwoSinks, "--sink.0.type=File").Sink[0]);
        Assert.Equal(new FileSink { Path = "p" }, Get<Log>("main.port = 1", "--main.type=file", "--main.path=p").Main);
        Assert.Equal(new NetSink(), Read<Sink>("type = file\npath = p", "--type=net").Get<Sink>());
    }

    [Fact]
    public void With_no_tag_an_object_is_what_its_default_is_or_else_the_base_type()
    {
        var log = Get<Log>("main.port = 1\nshape.name = n");
        Assert.Equal(new NetSink { Level = 5, Port = 1 }, log.Main);
        Assert.Equal(new Figure { Name = "n" }, log.Shape);
    }

    [Theory]
    [InlineData("[sink]\nlevel = 1", "LC3003", 1, "sink.0.type is required: set it to file, net or group")]
    [InlineData("[sink]\ntype = fiel", "LC2001", 2, "sink.0.type: 'fiel' is not one of file, net, group")]
    [InlineData("[sink]\ntype = net\npath = p", "LC3001", 3, "'sink.0.path' does not bind: the type here is 'net', which has no such key")]
    [InlineData("[sink]\ntype = net\nport = 0", "LC2002", 3, "sink.0.port: 0 is outside 1 to 65535")]
    [InlineData("[sink]\ntype = file", "LC3003", 1, "sink.0.path is required; set path under [sink], APP_SINK__0__PATH or --sink.0.path")]
    public void A_mistake_is_reported_for_the_subtype_that_was_picked(string ini, string code, int line, string message)
    {
        var problem = Problem<Log>(ini);
        Assert.Equal((code, line, message), (problem.Code, problem.Origin.Line, problem.Message));
    }

    [Fact]
    public void Help_dumps_and_explanations_follow_the_subtypes()
    {
        var config = Read<Log>(TwoSinks + "\npassword = hunter2");
        Assert.Matches(@"--sink.<n>.type <type> +\[choices: file, net, group\]", HelpOf(config));
        Assert.Matches(@"--sink.<n>.port <integer> +\[for: net\] \[default: 514\]", HelpOf(config));
        Assert.Contains("[sink]\ntype = file\nlevel = 2\npath = a.log\n", config.ToIni());
        Assert.DoesNotContain("hunter2", config.ToIni() + config.Explain("sink"));
        Assert.Contains("(7,8)", config.Explain("sink.1.port"));
    }

    [Theory]
    [InlineData("""{"sink": [{"type": "file", "path": "p"}, {"type": "group", "member": [{"type": "net", "port": 1}]}]}""", true)]
    [InlineData("""{"main": {"port": 1}, "shape": {"$type": 1, "radius": 1}}""", true)]
    [InlineData("""{"sink": [{"type": "net", "path": "p"}]}""", false)]
    [InlineData("""{"sink": [{"type": "none"}]}""", false)]
    [InlineData("""{"sink": [{"type": "group", "member": [{"type": "net", "port": 0}]}]}""", false)]
    public void The_schema_follows_the_subtypes(string json, bool isValid)
    {
        Assert.Equal(isValid, Record.Exception(() => Read<Log>(json)) is null);
        Assert.Equal(isValid, SchemaOf(Read<Log>("")).Evaluate(JsonElement.Parse(json)).IsValid);
    }

    [Fact]
    public void Subtypes_that_keys_cannot_make_leave_the_base_type_as_it_is_and_refuse_only_a_tag()
    {
        Assert.Equal(1, Get<Clashing>("size = 1").Size);
        Assert.Contains("two bound types disagree", Problem<Clashing>("$type = one").Message);
    }

    [JsonDerivedType(typeof(OneTarget), "one")]
    [JsonDerivedType(typeof(ManyTargets), "many")]
    public record Clashing(int Size = 0);

    public sealed record OneTarget(string To) : Clashing;

    public sealed record ManyTargets(List<string> To) : Clashing;

    [JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
    [JsonDerivedType(typeof(FileSink), "file")]
    [JsonDerivedType(typeof(NetSink), "net")]
    [JsonDerivedType(typeof(GroupSink), "group")]
    public abstract record Sink
    {
        public int Level { get; set; }
    }

    public sealed record FileSink : Sink
    {
        public required string Path { get; set; }
    }

    public sealed record NetSink : Sink
    {
        [Range(1, 65535)]
        public int Port { get; set; } = 514;

        public string? Password { get; set; }
    }

    public sealed record GroupSink(List<Sink> Member) : Sink;

    [JsonDerivedType(typeof(Circle), 1)]
    public record Figure
    {
        public string? Name { get; set; }
    }

    public sealed record Circle : Figure
    {
        public double Radius { get; set; }
    }

    public sealed class Log
    {
        public List<Sink> Sink { get; set; } = [];

        public Dictionary<string, Sink> Named { get; set; } = [];

        public Sink Main { get; set; } = new NetSink { Level = 5 };

        public Figure? Shape { get; set; }
    }

    [GenerateShapeFor<Clashing>]
    [GenerateShapeFor<OneTarget>]
    [GenerateShapeFor<ManyTargets>]
    [GenerateShapeFor<Log>]
    [GenerateShapeFor<FileSink>]
    [GenerateShapeFor<NetSink>]
    [GenerateShapeFor<GroupSink>]
    [GenerateShapeFor<Circle>]
    internal sealed partial class Generated;
}
