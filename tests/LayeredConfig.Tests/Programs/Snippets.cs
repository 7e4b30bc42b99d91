using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace LayeredConfig.Tests.Programs;

/// <summary>Compiles the manual's C#.</summary>
internal static class Snippets
{
    // Those of a web project. A whole program names any other itself.
    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; global using System.Threading.Tasks;
        global using Microsoft.AspNetCore.Builder; global using Microsoft.AspNetCore.Http; global using Microsoft.Extensions.Configuration;
        global using Microsoft.Extensions.DependencyInjection; global using Microsoft.Extensions.Hosting;
        global using Microsoft.Extensions.Logging; global using System.Net.Http;
        """;

    private const string UsingsOfFragments = """
        global using System.ComponentModel; global using System.ComponentModel.DataAnnotations; global using System.Diagnostics;
        global using System.Text.Json.Serialization; global using Cluster; global using LayeredConfig; global using PolyType; global using Microsoft.Extensions.Options;
        """;

    // The program finds the library and its packages beside the tests.
    private static readonly string Resolver = $$"""
        static class Resolver
        {
            [System.Runtime.CompilerServices.ModuleInitializer]
            internal static void Install() => System.Runtime.Loader.AssemblyLoadContext.Default.Resolving += (context, name) =>
                Path.Combine(@"{{AppContext.BaseDirectory}}", name.Name + ".dll") is var path && File.Exists(path) ? context.LoadFromAssemblyPath(path) : null;
        }
        """;

    private static readonly List<PortableExecutableReference> References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path) is not ("WebApi.dll" or "LayeredConfig.Service.dll" or "LayeredConfig.Tests.dll"))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static IEnumerable<Diagnostic> ErrorsInFragment(string code)
    {
        // What PolyType's generator would add; the binding tests and the AOT check run the real one.
        var generated = Regex.Match(code, @"\[GenerateShape\]\s+public sealed partial class (\w+)") is { Success: true, Groups: [_, var name] }
            ? $"public partial class {name} : IShapeable<{name}> {{ public static ITypeShape<{name}> GetTypeShape() => null!; }}"
            : "";
        return Compile(code, ImplicitUsings + UsingsOfFragments + generated).GetDiagnostics().Where(problem => problem.Severity == DiagnosticSeverity.Error);
    }

    /// <summary>Makes <c>app.dll</c> in the folder.</summary>
    public static void BuildProgram(string code, string folder)
    {
        Directory.CreateDirectory(folder);
        File.Copy(Path.Combine(AppContext.BaseDirectory, "LayeredConfig.Tests.runtimeconfig.json"), Path.Combine(folder, "app.runtimeconfig.json"), overwrite: true);
        var result = Compile(code, ImplicitUsings + Resolver).Emit(Path.Combine(folder, "app.dll"), xmlDocPath: Path.Combine(folder, "app.xml"));
        Assert.True(result.Success, string.Join('\n', result.Diagnostics.Where(problem => problem.Severity == DiagnosticSeverity.Error)));
    }

    private static CSharpCompilation Compile(string code, string support)
    {
        var tree = CSharpSyntaxTree.ParseText(code);
        var isProgram = tree.GetRoot().ChildNodes().Any(node => node.IsKind(SyntaxKind.GlobalStatement));
        var kind = isProgram ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary;
        return CSharpCompilation.Create("app", [tree, CSharpSyntaxTree.ParseText(support)], References, new(kind, nullableContextOptions: NullableContextOptions.Enable));
    }
}
