using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace LayeredConfig.Tests.Programs;

public sealed class ArchitectureTests
{
    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO;
        global using System.Linq; global using System.Threading; global using System.Threading.Tasks;
        """;

    private static readonly string Library = Path.Combine(Repository, "src", "LayeredConfig");

    // The order of the table in the manual is the rule.
    private static readonly List<string> Folders =
    [
        .. Regex.Matches(File.ReadAllText(Path.Combine(Repository, "docs", "architecture.md")), @"^\| `(\w+)` \|", RegexOptions.Multiline)
            .Select(row => row.Groups[1].Value),
    ];

    [Fact]
    public void The_manual_lists_every_folder()
    {
        var folders = Directory.GetDirectories(Library).Select(Path.GetFileName).Except(["bin", "obj"]);
        Assert.Equal(folders.Order(), Folders.Order());
    }

    [Fact]
    public void A_folder_uses_only_those_above_it()
    {
        var uses = UsesAcrossFolders().ToList();
        Assert.Contains(uses, use => use is { From: "Merging", To: "Sources" });
        Assert.Empty(uses.Where(use => Folders.IndexOf(use.To) > Folders.IndexOf(use.From)).Select(use => use.Where).Distinct());
    }

    [Fact]
    public void Merging_and_binding_are_above_the_formats_and_so_know_none()
    {
        Assert.True(Folders.IndexOf("Merging") < Folders.IndexOf("Formats"));
        Assert.True(Folders.IndexOf("Binding") < Folders.IndexOf("Formats"));
    }

    private static IEnumerable<Use> UsesAcrossFolders()
    {
        var files = Folders.SelectMany(folder => Directory.GetFiles(Path.Combine(Library, folder), "*.cs", SearchOption.AllDirectories));
        var trees = files.Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path)).ToList();
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("LayeredConfig", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create("Library", [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], references);
        return trees.SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree))).Where(use => use.From != use.To);
    }

    private static IEnumerable<Use> UsesIn(SemanticModel model)
    {
        var path = model.SyntaxTree.FilePath;
        foreach (var name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            var symbol = model.GetSymbolInfo(name).Symbol;
            if (symbol is null or INamespaceSymbol || symbol.Locations.FirstOrDefault()?.SourceTree is not { } declaration) continue;
            yield return new Use(FolderOf(path), FolderOf(declaration.FilePath), $"{Path.GetFileName(path)} uses {symbol}");
        }
    }

    private static string FolderOf(string path) => Path.GetRelativePath(Library, path).Split(Path.DirectorySeparatorChar)[0];

    private sealed record Use(string From, string To, string Where);
}
