using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Sources;

namespace LayeredConfig.Tool;

/// <summary>A variable that a deployment sets, and where.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Value">Null where only the deployment knows it, as for a secret or a reference.</param>
/// <param name="File">The file's full path.</param>
/// <param name="Line">The line of its name, from 1.</param>
/// <param name="Column">The column, from 1.</param>
internal sealed record DeployedVariable(string Name, string? Value, string File, int Line, int Column);

/// <summary>One service of a Compose file, or one container of a manifest.</summary>
/// <param name="Names">What <c>--service</c> may call it. The first is the usual one.</param>
/// <param name="Variables">Reads its variables, lowest first. It adds what it cannot read to the list that it is given.</param>
internal sealed record DeployedService(List<string> Names, Func<List<string>, List<DeployedVariable>> Variables);

/// <summary>The variables that some files give to one service.</summary>
internal sealed partial class Deployment
{
    private readonly Dictionary<string, DeployedVariable> _variables = [];

    /// <param name="paths"><c>.env</c> files, Compose files, manifests, or folders of manifests. The later wins.</param>
    /// <param name="service">Null if they describe only one.</param>
    public Deployment(string[] paths, string? service)
    {
        Files = [.. paths.SelectMany(FilesAt).Select(Path.GetFullPath)];
        var documents = Files.Where(IsYaml).SelectMany(path => YamlDocuments.Read(path).Select(root => new Manifest(path, root))).ToList();
        var understood = documents.Where(document => ComposeFile.Is(document) || Manifests.Is(document)).Select(document => document.Path);

        // A folder may hold other files too.
        if (paths.Where(File.Exists).Where(IsYaml).Select(Path.GetFullPath).Except(understood).FirstOrDefault() is { } other)
            throw new CannotCheckException($"{Relative(other)} is neither a Compose file nor a Kubernetes manifest");

        List<DeployedService> services = [.. documents.Where(ComposeFile.Is).SelectMany(ComposeFile.ServicesIn), .. new Manifests(documents.FindAll(Manifests.Is)).Services()];
        var given = (documents.Count == 0 ? [] : Choose(services, service)).SelectMany(chosen => chosen.Variables(NotRead)).Concat(Files.Where(path => !IsYaml(path)).SelectMany(ReadEnvFile));
        foreach (var variable in given.OrderBy(variable => Files.IndexOf(variable.File) is >= 0 and var at && !IsYaml(variable.File) ? at : Files.FindLastIndex(IsYaml)))
            _variables[variable.Name] = variable.Name.Length == 0 || variable.Name.Contains('=') ? throw NoName(variable) : variable;
    }

    /// <summary>Their full paths.</summary>
    public List<string> Files { get; }

    /// <summary>Each is the rest of a sentence that starts with "Not checked:".</summary>
    public List<string> NotRead { get; } = [];

    public Dictionary<string, string?> Values => _variables.ToDictionary(variable => variable.Key, variable => variable.Value.Value);

    /// <summary>The one that names the environment; null if none does.</summary>
    public DeployedVariable? EnvironmentVariable => Find("DOTNET_ENVIRONMENT") is { Value: not null } ofAnyHost ? ofAnyHost : Find("ASPNETCORE_ENVIRONMENT");

    /// <summary>A path as a message gives it.</summary>
    public static string Relative(string path) => Display.Escape(Path.GetRelativePath(Environment.CurrentDirectory, path).Replace(Path.DirectorySeparatorChar, '/'));

    /// <exception cref="ConfigException">The file cannot be read, or a line is not a variable.</exception>
    public static List<DeployedVariable> ReadEnvFile(string path)
    {
        var report = new Report();
        var text = new FileStore(new SourceCache()).Read(new FileRequest(Relative(path), path, SourceKind.Variable), report);
        var lines = text is null ? [] : EnvFileReader.Read(text, report, expands: true);
        report.ThrowIfFailed();
        return lines.ConvertAll(line =>
        {
            var (value, place) = (line.Text.ToString(), line.KeySpan.Origin);
            return new DeployedVariable(line.Key.ToString(), line.IsLiteral ? value : Reference().IsMatch(value) ? null : value.Replace("$${", "${"), path, place.Line, place.Column);
        });
    }

    /// <summary>The variable that a message names; null if the deployment has none of that name.</summary>
    public DeployedVariable? Find(string name) =>
        _variables.GetValueOrDefault(name) ?? _variables.Values.LastOrDefault(variable => variable.Name.Replace(":", "__").Equals(name, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex(@"(?<!\$)\$\{")]
    private static partial Regex Reference();

    private static CannotCheckException NoName(DeployedVariable variable) => new($"{Relative(variable.File)}({variable.Line},{variable.Column}): no variable can have this name");

    private static bool IsYaml(string path) => Path.GetExtension(path) is ".yaml" or ".yml" or ".json";

    private static IEnumerable<string> FilesAt(string path)
    {
        if (File.Exists(path)) return [path];
        var files = Directory.Exists(path) ? Array.FindAll(Directory.GetFiles(path), IsYaml) : throw new CannotCheckException($"{path} does not exist");
        return files.Length > 0 ? files.Order(StringComparer.Ordinal) : throw new CannotCheckException($"{path} has no manifest");
    }

    // Several Compose files may each give part of one service.
    private static List<DeployedService> Choose(List<DeployedService> services, string? name)
    {
        var named = services.FindAll(service => name is null || service.Names.Contains(name));
        var choices = (named.Count == 0 ? services : named).Select(service => service.Names[0]).Distinct().ToList();
        if (named.Count > 0 && choices.Count == 1) return named;
        if (choices.Count == 0) throw new CannotCheckException("the files given to --variables have no service, container or ConfigMap");
        var lack = named.Count == 0 ? $"there is no service '{name}'" : "there are several services";
        throw new CannotCheckException($"{lack}; choose with --service: {Display.List(choices, "or")}");
    }
}
