using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using YamlDotNet.RepresentationModel;

namespace LayeredConfig.Tool;

/// <summary>Reads the <c>envFrom</c> and the <c>env</c> of the containers in Kubernetes manifests. It never reads a Secret's values.</summary>
internal sealed partial class Manifests(List<Manifest> documents)
{
    private readonly List<Manifest> _objects = [.. documents.SelectMany(document => document.Root.At("items")?.OneOrMany().Select(item => document with { Root = item }) ?? [document])];

    public static bool Is(Manifest document) => document.Root.At("kind") is not null && document.Root.At("apiVersion") is not null;

    /// <summary>The containers or, if there are none, the ConfigMaps.</summary>
    public List<DeployedService> Services()
    {
        var containers = _objects.SelectMany(ContainersOf).ToList();
        return containers.Count > 0 ? containers : [.. OfKind("ConfigMap").Select(map => new DeployedService([NameOf(map)], _ => DataOf(map, prefix: "")))];
    }

    // Kubernetes replaces $(NAME) with an earlier variable.
    [GeneratedRegex(@"(?<!\$)\$\(\w+\)|\$\{")]
    private static partial Regex Reference();

    private static string NameOf(Manifest document) => document.Root.At("metadata", "name").Text() ?? "";

    private static string? Known(string value) => Reference().IsMatch(value) ? null : value;

    private static List<DeployedVariable> DataOf(Manifest source, string prefix)
    {
        var isSecret = source.Root.At("kind").Text() == "Secret";
        var pairs = source.Root.At("data").Pairs().Concat(source.Root.At("stringData").Pairs());
        return [.. pairs.Select(pair => source.Variable(prefix + pair.Key.Text(), isSecret ? null : Known(pair.Value.Text() ?? ""), pair.Key))];
    }

    private IEnumerable<Manifest> OfKind(string kind) => _objects.Where(each => each.Root.At("kind").Text() == kind);

    private Manifest? Find(string kind, YamlNode? reference) => OfKind(kind).LastOrDefault(each => NameOf(each) == reference.At("name").Text());

    private IEnumerable<DeployedService> ContainersOf(Manifest workload)
    {
        var spec = workload.Root.At("spec");
        var containers = (spec.At("jobTemplate", "spec", "template", "spec") ?? spec.At("template", "spec") ?? spec).At("containers").OneOrMany().ToList();
        return containers.Select(container =>
        {
            var (outer, inner) = (NameOf(workload), container.At("name").Text() ?? "");
            List<string> names = containers.Count == 1 ? [outer, inner] : [$"{outer}/{inner}", inner, outer];
            return new DeployedService(names, notRead => VariablesOf(workload, container, notRead));
        });
    }

    private List<DeployedVariable> VariablesOf(Manifest workload, YamlNode container, List<string> notRead)
    {
        var variables = new List<DeployedVariable>();
        foreach (var source in container.At("envFrom").OneOrMany())
        {
            var (kind, reference) = source.At("secretRef") is { } secret ? ("Secret", secret) : ("ConfigMap", source.At("configMapRef"));
            if (Find(kind, reference) is { } found) variables.AddRange(DataOf(found, source.At("prefix").Text() ?? ""));
            else notRead.Add($"the variables of the {kind} '{Display.Escape(reference.At("name").Text() ?? "")}', which is in none of the files");
        }

        foreach (var variable in container.At("env").OneOrMany().OfType<YamlMappingNode>())
        {
            var reference = variable.At("valueFrom", "configMapKeyRef");
            var given = variable.At("valueFrom") is null ? variable.At("value").Text() ?? "" : Find("ConfigMap", reference)?.Root.At("data", reference.At("key").Text() ?? "").Text();
            variables.Add(workload.Variable(variable.At("name").Text() ?? "", given is null ? null : Known(given), variable.At("name") ?? variable));
        }

        return variables;
    }
}
