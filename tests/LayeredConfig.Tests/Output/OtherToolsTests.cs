using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LayeredConfig.Output;

namespace LayeredConfig.Tests.Output;

/// <summary>Templates, help and the schema, as other formats, dialects and validators need them.</summary>
public sealed class OtherToolsTests : IDisposable
{
    private readonly Sandbox _box = new();

    public interface IDescribed
    {
        /// <summary>Where to listen.</summary>
        int Port { get; }
    }

    public void Dispose() => _box.Dispose();

    [Fact]
    public void A_template_loads_as_the_defaults_in_a_program_of_another_dialect()
    {
        EffectiveConfig Read(string ini) => Load(c => c.AddIniText(ini, IniDialect.Boost).Bind<Described>());
        var plan = Read("").Snapshot.Merged.Plan;
        var template = plan.WithDialectMark(new IniTemplate(plan.Schema).Write());
        Assert.Contains("; tags = []", template);
        Assert.Equal(Read("").ToJson(), Read(Regex.Replace(template, "^; ", "", RegexOptions.Multiline)).ToJson());
    }

    [Theory]
    [InlineData("--config-template yaml")]
    [InlineData("--dump-config toml")]
    public void A_format_that_is_not_written_is_refused(string args)
    {
        var outcome = _box.Run(Processes.Probe, args);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains("is not one of ini, json", outcome.Error);
    }

    [Fact]
    public void Help_names_the_formats_and_has_inherited_and_constructor_descriptions()
    {
        var help = BothWays.HelpOf(Load(c => c.AddYamlFormat().Bind<Described>()));
        Assert.Contains("INI, JSON or YAML file", help);
        Assert.Contains("Where to listen. Zero for any.", help);
        Assert.Contains("What to call it.", help);
    }

    [Fact]
    public void No_pattern_of_the_schema_matches_a_property_as_strict_validators_ask()
    {
        var server = JsonNode.Parse(new JsonSchemaWriter(Load<App>("").Tree.Schema, expands: false).Write("t"))!["properties"]!["server"]!;
        var patterns = server["patternProperties"]!.AsObject().Select(pattern => new Regex(pattern.Key)).ToList();
        Assert.All(server["properties"]!.AsObject(), property => Assert.DoesNotContain(patterns, pattern => pattern.IsMatch(property.Key)));
        Assert.Contains(patterns, pattern => pattern.IsMatch("MaxConn"));
    }

    [Theory]
    [InlineData("""{"size": 1, "mark": "a"}""", true)]
    [InlineData("""{"size": -1}""", false)]
    [InlineData("""{"mark": "ab"}""", false)]
    public void The_schema_refuses_what_the_type_cannot_hold(string json, bool isValid) =>
        Assert.Equal(isValid, BothWays.SchemaOf(Load<Described>("")).Evaluate(JsonElement.Parse(json)).IsValid);

    public sealed class Described : IDescribed
    {
        /// <param name="name">What to call it.</param>
        public Described(string name = "a") => Name = name;

        public string Name { get; }

        /// <summary><inheritdoc/> Zero for any.</summary>
        public int Port { get; set; }

        public ulong Size { get; set; }

        public char Mark { get; set; } = 'x';

        public List<string> Tags { get; set; } = [];
    }
}
