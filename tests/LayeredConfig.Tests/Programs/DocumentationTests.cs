using System.Reflection;
using System.Text.RegularExpressions;

namespace LayeredConfig.Tests.Programs;

public sealed class DocumentationTests
{
    private static readonly ManualPage Readme = new("README.md");

    private static IEnumerable<Block> Fragments => ManualPage.All.SelectMany(page => page.Blocks).Where(block => block.FileName is null);

    [Fact]
    public void Every_snippet_compiles()
    {
        var snippets = Fragments.Where(block => block.Language == "csharp").ToList();
        Assert.InRange(snippets.Count, 10, int.MaxValue);
        Assert.All(snippets, snippet => Assert.Empty(Snippets.ErrorsInFragment(snippet.Body.Value).Select(problem => problem.ToString())));
    }

    [Fact]
    public void Every_whole_program_is_run() => Assert.All(
        ManualPage.All.Where(page => page.Blocks.Any(block => block.FileName == "Program.cs")),
        page => Assert.Contains(page.Of("console"), commands => commands.Contains("dotnet ", StringComparison.Ordinal)));

    [Fact]
    public void The_readme_shows_the_real_sample_and_the_real_report()
    {
        using var box = new Sandbox();
        box.Write("config-samples/broken.ini", File.ReadAllText(SamplePath("broken.ini")));
        var outcome = box.Run(Processes.Cluster, "--config config-samples/broken.ini");
        Assert.Equal((2, "", 5), (outcome.ExitCode, outcome.Output, Regex.Count(outcome.Error, "error LC")));
        Assert.Contains(outcome.Error, Readme.Of("text"));
        Assert.Contains(File.ReadAllText(SamplePath("cluster.ini")), Readme.Of("ini"));
    }

    [Fact]
    public void Every_ini_block_loads_with_no_warning() =>
        Assert.All(Fragments.Where(block => block.Language == "ini"), ini => Assert.Empty(Load(c => c.AddIniText(ini.Body.Value)).Warnings));

    [Fact]
    public void The_page_of_codes_lists_exactly_those_in_the_catalogue()
    {
        static IEnumerable<string> CodesIn(string file) => Regex.Matches(File.ReadAllText(Path.Combine(Repository, file)), @"LC\d{4}").Select(match => match.Value).Distinct().Order(StringComparer.Ordinal);
        Assert.Equal(CodesIn("src/LayeredConfig/Diagnostics/Problem.cs").Concat(CodesIn("eng/LayeredConfig.targets")), CodesIn("docs/diagnostics.md"));
    }

    [Fact]
    public void The_page_of_the_API_has_every_builder_method_and_attribute()
    {
        Type[] ofEachPackage = [typeof(LayeredConfigBuilder), typeof(GeneratedBindingExtensions), typeof(YamlExtensions), typeof(TomlExtensions), typeof(AspNetCoreExtensions)];
        var types = ofEachPackage.SelectMany(type => type.Assembly.GetExportedTypes()).ToList();
        var methods = types.Where(type => type == typeof(LayeredConfigBuilder) || type.Name.EndsWith("Extensions", StringComparison.Ordinal))
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly));
        var attributes = types.Where(type => type.IsSubclassOf(typeof(Attribute))).Select(type => $"[{type.Name[..^nameof(Attribute).Length]}");
        var page = new ManualPage("docs/api.md").Text;
        Assert.All(methods.Select(method => method.Name).Concat(attributes), name => Assert.Matches($@"[`.]{Regex.Escape(name)}[(<\]]", page));
    }

    [Fact]
    public void Every_link_leads_somewhere() => Assert.All(ManualPage.All, page => Assert.All(Regex.Matches(page.Text, @"\]\(([\w./-]*)(?:#([\w-]+))?\)"), link =>
    {
        var target = link.Groups[1].Length == 0 ? page.FullPath : Path.Combine(Path.GetDirectoryName(page.FullPath)!, link.Groups[1].Value);
        Assert.True(Path.Exists(target), target);
        Assert.True(!link.Groups[2].Success || new ManualPage(target).Anchors.Contains(link.Groups[2].Value), $"{page.FullPath}: {link.Value}");
    }));
}
