using System.Text.Json;

namespace LayeredConfig.Schema;

/// <summary>A build copies a package's assembly and not its documentation, so that is looked for where the SDK keeps it.</summary>
internal static class PackageDocs
{
    /// <summary>Where the documentation of the assembly at this path may be.</summary>
    public static IEnumerable<string> PathsOf(string assemblyPath) => InReferencePack(assemblyPath).Concat(InPackage(assemblyPath));

    // The assembly is in ROOT/shared/FRAMEWORK/VERSION, and its documentation in ROOT/packs/FRAMEWORK.Ref/VERSION/ref/TARGET.
    private static IEnumerable<string> InReferencePack(string assemblyPath)
    {
        if (Directory.GetParent(assemblyPath)?.Parent is not { Parent: { Name: "shared", Parent: { } root } } framework) return [];
        var pack = Path.Combine(root.FullName, "packs", framework.Name + ".Ref");
        if (!Directory.Exists(pack)) return [];
        var target = $"net{Environment.Version.Major}.0";
        return Directory.GetDirectories(pack).Select(version => Path.Combine(version, "ref", target, Path.GetFileNameWithoutExtension(assemblyPath) + ".xml"));
    }

    // The program's list of dependencies gives each package as NAME/VERSION, with the paths of its assemblies.
    private static IEnumerable<string> InPackage(string assemblyPath)
    {
        var list = (AppContext.GetData("APP_CONTEXT_DEPS_FILES") as string)?.Split(';')[0];
        if (!File.Exists(list)) yield break;
        var packages = Environment.GetEnvironmentVariable("NUGET_PACKAGES") ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        using var dependencies = JsonDocument.Parse(File.ReadAllBytes(list));
        foreach (var package in dependencies.RootElement.GetProperty("targets").EnumerateObject().SelectMany(target => target.Value.EnumerateObject()))
        {
            if (!package.Value.TryGetProperty("runtime", out var assemblies)) continue;
            foreach (var asset in assemblies.EnumerateObject().Where(asset => Path.GetFileName(asset.Name) == Path.GetFileName(assemblyPath)))
                yield return Path.Combine(packages, package.Name.ToLowerInvariant(), Path.ChangeExtension(asset.Name, ".xml"));
        }
    }
}
