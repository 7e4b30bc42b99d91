using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace LayeredConfig.Tool;

/// <summary>One document of a Compose file or a manifest.</summary>
/// <param name="Path">The file's full path.</param>
/// <param name="Root">The document.</param>
internal sealed record Manifest(string Path, YamlNode Root)
{
    public DeployedVariable Variable(string name, string? value, YamlNode place) => new(name, value, Path, (int)place.Start.Line, (int)place.Start.Column);
}

/// <summary>Reads YAML for the places of its nodes. A node of another kind than is asked for gives nothing.</summary>
internal static partial class YamlDocuments
{
    public static List<YamlNode> Read(string path)
    {
        var report = new Report();
        var text = new FileStore(new SourceCache()).Read(new FileRequest(Deployment.Relative(path), path, SourceKind.NamedFile), report)?.Text ?? throw report.ToException();
        if (HelmAction().IsMatch(text)) throw new CannotCheckException($"{Deployment.Relative(path)} is a Helm template; give what 'helm template' makes of it");
        try
        {
            var stream = new YamlStream();
            stream.Load(new StringReader(text));
            return [.. stream.Documents.Select(document => document.RootNode)];
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            // The parser's message may quote a secret.
            var place = e is YamlException { Start: var start } ? $"({start.Line},{start.Column})" : "";
            throw new CannotCheckException($"{Deployment.Relative(path)}{place}: this is not valid YAML, or has a key twice");
        }
    }

    /// <summary>The keys of a mapping, after those that <c>&lt;&lt;</c> merges into it.</summary>
    public static List<KeyValuePair<YamlNode, YamlNode>> Pairs(this YamlNode? node, int depth = 0)
    {
        var own = depth > Limits.IncludeDepth ? [] : (node as YamlMappingNode)?.Children.ToList() ?? [];
        var merged = own.Where(pair => pair.Key.Text() == "<<").SelectMany(pair => pair.Value.OneOrMany().Reverse()).SelectMany(other => other.Pairs(depth + 1));
        return [.. merged, .. own.Where(pair => pair.Key.Text() != "<<")];
    }

    public static YamlNode? At(this YamlNode? node, params string[] names) => names.Aggregate(node, (section, name) => section.Pairs().FindLast(pair => pair.Key.Text() == name).Value);

    public static IEnumerable<YamlNode> OneOrMany(this YamlNode? node) => node is YamlSequenceNode many ? many.Children : node is null ? [] : [node];

    /// <summary>Null for a null too.</summary>
    public static string? Text(this YamlNode? node) => node is YamlScalarNode scalar && scalar is not { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } ? scalar.Value : null;

    [GeneratedRegex(@"^[^#\n]*\{\{-?\s*(\.(Values|Release|Chart|Files)\b|\$|(include|if|range|with|toYaml|template|tpl|end|define)\b)", RegexOptions.Multiline)]
    private static partial Regex HelmAction();
}
