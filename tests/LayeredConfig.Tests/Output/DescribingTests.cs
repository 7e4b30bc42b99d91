using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.RegularExpressions;
using LayeredConfig.Output;
using LayeredConfig.Schema;

namespace LayeredConfig.Tests.Output;

public sealed class DescribingTests : IDisposable
{
    private const string Awkward = "a */ \"b\": 1, | <b>`c`</b>\n[server]\r\nport = 1 \\\u2028x = 2";

    private readonly Sandbox _box = new();

    public interface INamed
    {
        /// <summary>From the interface.</summary>
        string Name { get; }
    }

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("name", "From the interface.")]
    [InlineData("size", "From the generic base.")]
    [InlineData("depth", "From the base, for an override.")]
    [InlineData("width", "From the generic base.")]
    [InlineData("port", "Like Name or ToString of Documented, null, 80, a < b and the manual. Second paragraph.")]
    [InlineData("both", "The attribute")]
    [InlineData("none", null)]
    public void A_summary_is_a_description(string key, string? description) =>
        Assert.Equal(description, SchemaOf<Documented>().Root!.Find(key)!.Description);

    [Fact]
    public void A_records_parameters_describe_its_keys_everywhere()
    {
        var config = Load<One<Point>>("value.x = 1");
        Assert.Contains("Options in [value]: A place.", new HelpWriter(config.Tree.Schema, "app", 80).Write(null, null));
        Assert.Contains("; Across, unlike Y.\nx = 1", config.ToIni(includeDescriptions: true));
        Assert.Contains("\"description\": \"Across, unlike Y.\"", new JsonSchemaWriter(config.Tree.Schema, false).Write("app"));
    }

    [UnixFact]
    public void Only_help_and_the_like_open_the_documentation_file()
    {
        foreach (var file in Directory.GetFiles(Path.GetDirectoryName(Processes.Cluster)!)) File.Copy(file, _box[Path.GetFileName(file)]);

        // Opening a pipe that nobody writes to would never end.
        File.Delete(_box["Cluster.xml"]);
        _box.Run("mkfifo", "Cluster.xml");
        Assert.Equal(0, _box.Run(_box["Cluster.dll"], "--dump-config").ExitCode);

        File.Delete(_box["Cluster.xml"]);
        _box.Write("Cluster.xml", "<doc");
        Assert.Contains("--server.port", _box.Run(_box["Cluster.dll"], "--help").Output);
    }

    [Fact]
    public void A_template_loads_as_the_defaults_whether_or_not_it_is_uncommented()
    {
        var schema = SchemaOf<Everything>();
        var (ini, json) = (new IniTemplate(schema).Write(), new JsonTemplate(schema).Write());
        var expected = Load<Everything>("id = 7\nneeded.address = a").ToJson(includeSecrets: true);
        Assert.Equal(expected, JsonOf(config => config.AddIniText(ini), "--id=7", "--needed.address=a"));
        Assert.Equal(expected, JsonOf(config => config.AddJsonText(json), "--id=7", "--needed.address=a"));

        ini = Regex.Replace(ini, "^;", "", RegexOptions.Multiline).Replace(" id =\n", "id = 7\n").Replace(" address =\n", " address = a\n");
        json = Regex.Replace(json, "^ *//", "", RegexOptions.Multiline).Replace("\"id\": \"\"", "\"id\": 7").Replace("\"address\": \"\"", "\"address\": \"a\"");
        Assert.Equal(expected, JsonOf(config => config.AddIniText(ini)));
        Assert.Equal(expected, JsonOf(config => config.AddJsonText(json)));
        Assert.All([ini, json], template => Assert.DoesNotContain("hunter2", template));
        Assert.Contains("\n paths = []\n paths = a\n", ini);
    }

    [Fact]
    public void A_templates_examples_load_too_once_uncommented()
    {
        var schema = SchemaOf<App>();
        var json = Regex.Replace(new JsonTemplate(schema).Write(), "^ *(// )+", "", RegexOptions.Multiline);
        var ini = Regex.Replace(new IniTemplate(schema).Write(), @"^;+ (?=\[[\w.<>]+\]$|[\w.<>-]+ =)", "", RegexOptions.Multiline);
        var app = Load(config => config.AddJsonText(json).Bind<App>()).Get<App>();
        Assert.Equal((7000, "", 7000), (app.Slave.Single().Port, app.Labels["<name>"], app.Remote["<name>"].Port));
        Assert.Equivalent(app, Bind<App>(ini), strict: true);
    }

    [Fact]
    public void A_description_stays_text_in_Markdown()
    {
        var page = new ReferenceWriter(SchemaOf<Everything>(), "a_b").Write(null);
        Assert.StartsWith("# a\\_b configuration\n\n1\\. \\# x\n", page);
        Assert.Contains(@"| a \*/ ""b"": 1, \| \<b\>\`c\`\</b\> \[server\] port = 1 \\ x = 2 |", page);
        Assert.Contains(@"| `text` | text | a\|\`b |", page);
    }

    [Fact]
    public void The_manuals_reference_page_is_what_the_example_prints_even_with_no_valid_configuration() => Assert.Equal(
        new Outcome(0, File.ReadAllText(Path.Combine(Repository, "docs", "cluster-reference.md")), ""),
        _box.Run(Processes.Cluster, "--config-reference --config missing.ini"));

    [Fact]
    public void Help_fits_80_columns() =>
        Assert.All(_box.Run(Processes.Cluster, "--help").Output.Split('\n'), line => Assert.InRange(line.Length, 0, 80));

    private static ConfigSchema SchemaOf<T>()
        where T : class => LayeredConfigBuilder.Extend(new(), null, config => config.Bind<T>()).Complete().Schema;

    private static string JsonOf(Func<LayeredConfigBuilder, LayeredConfigBuilder> source, params string[] args)
    {
        var config = Load(builder => source(builder).Bind<Everything>(), args);
        Assert.Empty(config.Warnings);
        return config.ToJson(includeSecrets: true);
    }

    public class Sized<T>
    {
        /// <summary>From the generic base.</summary>
        public T? Size { get; set; }

        /// <summary>From the base, for an override.</summary>
        public virtual int Depth { get; set; }
    }

    public sealed class Documented : Sized<int>, INamed
    {
        /// <inheritdoc/>
        public string Name { get; set; } = "";

        public override int Depth { get; set; }

        /// <inheritdoc cref="Sized{T}.Size"/>
        public int Width { get; set; }

        /// <summary>
        /// Like <see cref="Name"/> or <see cref="object.ToString()"/> of <see cref="Documented"/>, <see langword="null"/>, <c>80</c>,
        /// a &lt; b and <see href="https://example.com">the manual</see>.<para>Second paragraph.</para>
        /// </summary>
        public int Port { get; set; }

        /// <summary>The summary</summary>
        [Description("The attribute")]
        public int Both { get; set; }

        public int None { get; set; }
    }

    /// <summary>A place.</summary>
    /// <param name="X">Across, unlike <paramref name="Y"/>.</param>
    /// <param name="Y">Down.</param>
    public sealed record Point(int X, int Y = 0);

    [Description("1. # x")]
    public sealed class Everything
    {
        [Description(Awkward)]
        public required int Id { get; set; }

        public string Text { get; set; } = "a|`b";

        public string Lines { get; set; } = Awkward;

        public string Empty { get; set; } = "";

        public string Password { get; set; } = "hunter2";

        public int? Unset { get; set; }

        public DirectoryInfo Folder { get; set; } = new("logs");

        public List<int> None { get; set; } = [];

        [ListMerge(ListMergeMode.Append)]
        public List<string> Paths { get; set; } = ["a"];

        public Dictionary<string, int> Limits { get; set; } = new() { ["a"] = 1 };

        public List<Slave> Slave { get; set; } = [new() { Port = 1 }];

        [Description(Awkward)]
        public Server Server { get; set; } = new() { Port = 1 };

        public Server? Spare { get; set; }

        public required Peer Needed { get; set; }
    }

    public sealed class Peer
    {
        [Required]
        public string? Address { get; set; }

        public DayOfWeek Day { get; set; } = DayOfWeek.Friday;
    }
}
