using System.Text.RegularExpressions;
using YamlDotNet.RepresentationModel;

namespace LayeredConfig.Tool;

/// <summary>Reads the <c>env_file</c> and the <c>environment</c> of a Compose file's services.</summary>
internal static partial class ComposeFile
{
    public static bool Is(Manifest document) => document.Root.At("services") is YamlMappingNode && document.Root.At("kind") is null;

    public static IEnumerable<DeployedService> ServicesIn(Manifest file) =>
        file.Root.At("services").Pairs().Select(service => new DeployedService([service.Key.Text() ?? ""], notRead => VariablesOf(file, service.Value, notRead)));

    // Compose replaces $NAME and ${NAME} with the caller's variables, and $$ with one dollar.
    [GeneratedRegex(@"\$[{A-Za-z_]")]
    private static partial Regex Reference();

    private static string? Interpolated(string? value) => value is null || Reference().IsMatch(value.Replace("$$", "")) ? null : value.Replace("$$", "$");

    private static List<DeployedVariable> VariablesOf(Manifest file, YamlNode service, List<string> notRead)
    {
        if (service.At("extends") is not null) notRead.Add($"the variables of the service that one in {Deployment.Relative(file.Path)} extends");
        var variables = new List<DeployedVariable>();
        foreach (var name in service.At("env_file").OneOrMany().Select(each => (each.At("path") ?? each).Text()).OfType<string>())
        {
            var path = Path.GetFullPath(name, Path.GetDirectoryName(file.Path)!);
            if (File.Exists(path)) variables.AddRange(Deployment.ReadEnvFile(path));
            else notRead.Add($"the variables of {Deployment.Relative(path)}, which is not here");
        }

        var environment = service.At("environment");
        variables.AddRange(environment.Pairs().Select(pair => file.Variable(pair.Key.Text() ?? "", Interpolated(pair.Value.Text()), pair.Key)));
        foreach (var line in (environment as YamlSequenceNode)?.Children ?? [])
        {
            var parts = (line.Text() ?? "").Split('=', 2);
            variables.Add(file.Variable(parts[0], Interpolated(parts.ElementAtOrDefault(1)), line));
        }

        return variables;
    }
}
