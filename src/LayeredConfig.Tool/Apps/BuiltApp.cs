using System.Reflection.PortableExecutable;
using System.Text.Json;
using System.Text.Json.Nodes;
using LayeredConfig.Hook;

namespace LayeredConfig.Tool;

/// <summary>A program as its build has left it, and how to run it on a runtime that the library runs on too.</summary>
internal sealed class BuiltApp
{
    private const string Runtime = "Microsoft.NETCore.App";
    private const string WebFramework = "Microsoft.AspNetCore.App";

    private readonly JsonObject _runtimeOptions;
    private readonly JsonNode? _dependencies;

    /// <param name="assembly">The full path of the one with <c>Main</c>.</param>
    /// <param name="folder">Has its configuration files.</param>
    public BuiltApp(string assembly, string folder)
    {
        (Assembly, Folder) = (assembly, folder);
        RequireProgram(assembly);
        _dependencies = ReadBeside(".deps.json");
        _runtimeOptions = ReadBeside(".runtimeconfig.json")?["runtimeOptions"] as JsonObject
            ?? throw new CannotCheckException($"{assembly} has no runtimeconfig.json beside it, so it is not a built .NET program; name its project");

        var own = typeof(EffectiveConfig).Assembly.GetName();
        var library = Path.Combine(Path.GetDirectoryName(assembly)!, $"{own.Name}.dll");
        UsesLibrary = File.Exists(library);
        if (UsesLibrary && System.Reflection.AssemblyName.GetAssemblyName(library).Version > own.Version)
            throw new CannotCheckException($"{Name} uses a later LayeredConfig than this tool has; update the tool");
    }

    public string Assembly { get; }

    public string Folder { get; }

    public string Name => Path.GetFileNameWithoutExtension(Assembly);

    public bool UsesLibrary { get; }

    /// <summary>The major version of .NET that it was built for.</summary>
    public int BuiltFor => Frameworks.Select(framework => int.TryParse($"{framework["version"]}".Split('.')[0], out var major) ? major : 0).DefaultIfEmpty().Max();

    public int RunsOn => Math.Max(BuiltFor, Environment.Version.Major);

    /// <summary>Those that have a file such as <c>appsettings.Staging.json</c>.</summary>
    public List<string> Environments =>
    [
        .. Directory.GetFiles(Folder, "appsettings.*.*").Select(path => Path.GetFileName(path).Split('.'))
            .Where(parts => parts is [_, _, "json" or "ini" or "yaml" or "yml" or "toml"] && !IsNoEnvironment(parts[1]))
            .Select(parts => parts[1]).Distinct().Order(StringComparer.Ordinal),
    ];

    /// <summary>The assemblies of its own projects, and not those of its packages.</summary>
    public List<string> OwnAssemblies =>
    [
        .. Libraries("project").Where(library => !IsOurs(library)).SelectMany(AssembliesOf).Select(name => Path.Combine(Path.GetDirectoryName(Assembly)!, Path.GetFileName(name)))
            .Prepend(Assembly).Distinct().Where(File.Exists),
    ];

    /// <summary>A package offers its schema to editors from its root.</summary>
    public List<string> PackageSchemas => [.. Libraries("package").Select(package => Path.Combine(PackageFolder, package.ToLowerInvariant(), "ConfigurationSchema.json")).Where(File.Exists)];

    public static string PackageFolder { get; } =
        Environment.GetEnvironmentVariable("NUGET_PACKAGES") ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");

    // A self-contained program lists the frameworks that it has copies of.
    private List<JsonNode> Frameworks => [.. ((_runtimeOptions["frameworks"] ?? _runtimeOptions["includedFrameworks"])?.AsArray().ToList() ?? [_runtimeOptions["framework"]]).OfType<JsonNode>()];

    private IEnumerable<JsonObject> Targets => _dependencies?["targets"]?.AsObject().Select(target => target.Value!.AsObject()) ?? [];

    /// <summary>Writes what <c>dotnet exec</c> needs into a folder, and gives its arguments.</summary>
    public List<string> PrepareRun(string folder)
    {
        var (options, dependencies) = (Path.Combine(folder, "app.runtimeconfig.json"), Path.Combine(folder, "app.deps.json"));
        File.WriteAllText(options, new JsonObject { ["runtimeOptions"] = RuntimeOptionsForHook() }.ToJsonString());
        var replaced = Libraries("runtimepack").Concat(Libraries("project").Concat(Libraries("package")).Where(IsOurs)).ToList();
        if (replaced.Count == 0) return ["exec", "--runtimeconfig", options, Assembly];

        File.WriteAllText(dependencies, DependenciesWithout(replaced, folder).ToJsonString());

        return ["exec", "--runtimeconfig", options, "--depsfile", dependencies, Assembly];
    }

    private static bool IsNoEnvironment(string label) => label.ToUpperInvariant() is "SCHEMA" or "EXAMPLE" or "SAMPLE" or "TEMPLATE";

    private static bool IsOurs(string library) => Request.Libraries.Contains(library.Split('/')[0]);

    private static void RequireProgram(string assembly)
    {
        CorHeader? header;
        try
        {
            using var image = new PEReader(File.OpenRead(assembly));
            header = image.PEHeaders.CorHeader;
        }
        catch (BadImageFormatException)
        {
            header = null;
        }

        if (header is null) throw new CannotCheckException($"{assembly} is not a .NET assembly. A native or single-file program cannot be checked from outside; name its project");
        if (header.EntryPointTokenOrRelativeVirtualAddress == 0) throw new CannotCheckException($"{assembly} is a library; name the app that uses it");
    }

    // The runtime looks for each file beside the list, unless the list gives its place, which must be relative.
    private JsonNode DependenciesWithout(List<string> libraries, string folder)
    {
        var kept = _dependencies!.DeepClone();
        var targets = kept["targets"]!.AsObject().Select(target => target.Value!.AsObject()).ToList();
        foreach (var list in targets.Append(kept["libraries"]!.AsObject())) libraries.ForEach(library => list.Remove(library));

        var groups = targets.SelectMany(target => target).SelectMany(library => library.Value!.AsObject()).Where(group => group.Key is "runtime" or "native" or "runtimeTargets");
        foreach (var (kind, assets) in groups)
        {
            foreach (var (path, asset) in assets!.AsObject())
            {
                var local = asset!["localPath"]?.ToString() ?? (kind == "runtimeTargets" ? path : Path.GetFileName(path));
                asset["localPath"] = Path.GetRelativePath(folder, Path.Combine(Path.GetDirectoryName(Assembly)!, local));
            }
        }

        return kept;
    }

    private JsonNode? ReadBeside(string suffix)
    {
        var path = Path.ChangeExtension(Assembly, suffix);
        try
        {
            return File.Exists(path) ? JsonNode.Parse(File.ReadAllText(path)) : null;
        }
        catch (JsonException)
        {
            throw new CannotCheckException($"{path} is not valid JSON; build the app again");
        }
    }

    private IEnumerable<string> Libraries(string type) => _dependencies?["libraries"]?.AsObject().Where(library => $"{library.Value?["type"]}" == type).Select(library => library.Key) ?? [];

    private IEnumerable<string> AssembliesOf(string library) => Targets.SelectMany(target => target[library]?["runtime"]?.AsObject().Select(asset => asset.Key) ?? []);

    // Naming ASP.NET Core gives even a worker the Microsoft.Extensions that the library needs, in place of its own older ones.
    private JsonObject RuntimeOptionsForHook()
    {
        var names = Frameworks.Select(framework => $"{framework["name"]}").Union([Runtime, WebFramework]).ToList();
        if (names.Find(name => !IsInstalled(name)) is { } missing) throw new CannotCheckException($"checking {Name} needs {missing} {RunsOn}, which is not installed in {Projects.DotnetRoot}");

        // A project that is published trimmed or native has these switched off.
        var properties = _runtimeOptions["configProperties"]?.DeepClone() ?? new JsonObject();
        properties["System.StartupHookProvider.IsSupported"] = true;
        properties["System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported"] = true;
        properties["System.GC.Server"] = false;
        var version = BuiltFor == RunsOn && $"{Frameworks[0]["version"]}".Contains('-') ? $"{Frameworks[0]["version"]}" : $"{RunsOn}.0.0";
        return new JsonObject
        {
            ["frameworks"] = new JsonArray([.. names.Select(name => new JsonObject { ["name"] = name, ["version"] = version })]),
            ["configProperties"] = properties,
        };
    }

    private bool IsInstalled(string framework) =>
        Path.Combine(Projects.DotnetRoot, "shared", framework) is var folder && Directory.Exists(folder) && Directory.GetDirectories(folder, $"{RunsOn}.*").Length > 0;
}
