using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace LayeredConfig.Tests.Programs;

public sealed class DocumentationTests
{
    private const string Usings = """
        global using System; global using System.Collections.Generic; global using System.ComponentModel; global using System.ComponentModel.DataAnnotations;
        global using System.CommandLine; global using System.Diagnostics; global using System.Text.Json.Serialization; global using Cluster; global using LayeredConfig; global using PolyType;
        global using Microsoft.AspNetCore.Builder; global using Microsoft.Extensions.DependencyInjection; global using Microsoft.Extensions.Hosting; global using Microsoft.Extensions.Options;
        """;

    private static readonly string Readme = File.ReadAllText(Path.Combine(Repository, "README.md"));
    private static readonly string[] Pages = [Path.Combine(Repository, "README.md"), .. Directory.GetFiles(Path.Combine(Repository, "docs"), "*.md")];

    [Fact]
    public void Every_snippet_compiles()
    {
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path) is not ("WebApi.dll" or "LayeredConfig.Service.dll" or "LayeredConfig.Tests.dll"))
                .Select(path => MetadataReference.CreateFromFile(path)).ToList();
        var snippets = Pages.SelectMany(page => Blocks(File.ReadAllText(page), "csharp")).ToList();
        Assert.InRange(snippets.Count, 10, int.MaxValue);
        Assert.All(snippets, snippet =>
        {
            // What PolyType's generator would add; the binding tests and the AOT check run the real one.
            var generated = Regex.Match(snippet, @"\[GenerateShape\]\s+public sealed partial class (\w+)") is { Success: true, Groups: [_, var name] }
                ? $"public partial class {name} : IShapeable<{name}> {{ public static ITypeShape<{name}> GetTypeShape() => null!; }}"
                : "";
            var tree = CSharpSyntaxTree.ParseText(snippet);
            var kind = tree.GetRoot().ChildNodes().Any(node => node.IsKind(SyntaxKind.GlobalStatement))
                ? OutputKind.ConsoleApplication
                : OutputKind.DynamicallyLinkedLibrary;
            var compilation = CSharpCompilation.Create("Snippet", [tree, CSharpSyntaxTree.ParseText(Usings + generated)],
                references, new(kind, nullableContextOptions: NullableContextOptions.Enable));
            Assert.Empty(compilation.GetDiagnostics().Where(problem => problem.Severity == DiagnosticSeverity.Error)
                .Select(problem => problem.ToString()));
        });
    }

    [Fact]
    public void The_readme_shows_the_real_sample_and_the_real_report()
    {
        using var box = new Sandbox();
        box.Write("config-samples/broken.ini", File.ReadAllText(SamplePath("broken.ini")));
        var outcome = box.Run(Processes.Cluster, "--config config-samples/broken.ini");
        Assert.Equal((2, "", 5), (outcome.ExitCode, outcome.Output, Regex.Count(outcome.Error, "error LC")));
        Assert.Contains(outcome.Error, Blocks(Readme, "text"));
        Assert.Contains(File.ReadAllText(SamplePath("cluster.ini")), Blocks(Readme, "ini"));
    }

    [Fact]
    public void Every_ini_block_loads_with_no_warning() =>
        Assert.All(Pages.SelectMany(page => Blocks(File.ReadAllText(page), "ini")), ini => Assert.Empty(Load(c => c.AddIniText(ini)).Warnings));

    [Fact]
    public void The_page_of_codes_lists_exactly_those_in_the_catalogue()
    {
        static IEnumerable<string> CodesIn(string file) => Regex.Matches(File.ReadAllText(Path.Combine(Repository, file)), @"LC\d{4}").Select(match => match.Value).Distinct().Order(StringComparer.Ordinal);
        Assert.Equal(CodesIn("src/LayeredConfig/Diagnostics/Problem.cs").Concat(CodesIn("eng/LayeredConfig.targets")), CodesIn("docs/diagnostics.md"));
    }

    [Fact]
    public void Every_link_leads_somewhere() => Assert.All(
        Pages.SelectMany(page => Regex.Matches(File.ReadAllText(page), @"\]\(([\w./-]+)[#)]").Select(link => Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value))),
        target => Assert.True(Path.Exists(target), target));

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(page, $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(match => match.Groups[1].Value);
}
