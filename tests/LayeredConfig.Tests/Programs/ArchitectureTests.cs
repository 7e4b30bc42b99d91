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

    // The order of the tables in the manual is the rule.
    private static readonly List<string> Folders = RowsOf(@"^\| `(\w+)` \|");
    private static readonly List<string> Rooms = RowsOf(@"^\| `Hosting/([\w.]+)` \|");
    private static readonly Lazy<List<Use>> AllUses = new(FindUses);

    [Fact]
    public void The_manual_lists_every_folder()
    {
        var folders = Directory.GetDirectories(Library).Select(Path.GetFileName).Except(["bin", "obj"]);
        Assert.Equal(folders.Order(), Folders.Order());
    }

    [Fact]
    public void A_folder_uses_only_those_above_it()
    {
        var uses = AllUses.Value;
        Assert.Contains(uses, use => use is { From: "Merging", To: "Sources" });
        Assert.Empty(uses.Where(use => Folders.IndexOf(use.To) > Folders.IndexOf(use.From)).Select(use => use.Where).Distinct());
    }

    [Fact]
    public void Merging_and_binding_are_above_the_formats_and_so_know_none()
    {
        Assert.True(Folders.IndexOf("Merging") < Folders.IndexOf("Formats"));
        Assert.True(Folders.IndexOf("Binding") < Folders.IndexOf("Formats"));
    }

    [Fact]
    public void A_room_of_Hosting_uses_only_those_above_it()
    {
        var uses = AllUses.Value.Where(use => RoomOf(use.FromPath) >= 0 && RoomOf(use.ToPath) >= 0).ToList();
        Assert.Contains(uses, use => RoomOf(use.FromPath) > RoomOf(use.ToPath));
        Assert.Empty(uses.Where(use => RoomOf(use.ToPath) > RoomOf(use.FromPath)).Select(use => use.Where).Distinct());
        Assert.Equal(Directory.GetFileSystemEntries(Path.Combine(Library, "Hosting")).Select(Path.GetFileName).Order(), Rooms.Order());
    }

    private static List<string> RowsOf(string pattern) =>
        [.. Regex.Matches(File.ReadAllText(Path.Combine(Repository, "docs", "architecture.md")), pattern, RegexOptions.Multiline).Select(row => row.Groups[1].Value)];

    // -1 outside Hosting.
    private static int RoomOf(string path) =>
        Path.GetRelativePath(Library, path).Split(Path.DirectorySeparatorChar) is ["Hosting", var room, ..] ? Rooms.IndexOf(room) : -1;

    private static List<Use> FindUses()
    {
        var files = Folders.SelectMany(folder => Directory.GetFiles(Path.Combine(Library, folder), "*.cs", SearchOption.AllDirectories));
        var trees = files.Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path)).ToList();
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("LayeredConfig", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create("Library", [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], references);
        return [.. trees.SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree)))];
    }

    private static IEnumerable<Use> UsesIn(SemanticModel model)
    {
        var path = model.SyntaxTree.FilePath;
        foreach (var name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            var symbol = model.GetSymbolInfo(name).Symbol;
            if (symbol is null or INamespaceSymbol || symbol.Locations.FirstOrDefault()?.SourceTree is not { } declaration) continue;
            yield return new Use(path, declaration.FilePath, $"{Path.GetFileName(path)} uses {symbol}");
        }
    }

    private static string FolderOf(string path) => Path.GetRelativePath(Library, path).Split(Path.DirectorySeparatorChar)[0];

    private sealed record Use(string FromPath, string ToPath, string Where)
    {
        public string From => FolderOf(FromPath);

        public string To => FolderOf(ToPath);
    }
}
