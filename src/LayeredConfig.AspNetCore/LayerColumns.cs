using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Output;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.AspNetCore;

/// <summary>Gives each layer of one load a name of its own, and says under which a value stands.</summary>
internal sealed partial class LayerColumns
{
    private const string DefaultLayer = "Default";
    private const string CodeLayer = "The program";
    private const string OtherLayer = "Running value";

    private readonly MergedConfig _load;
    private readonly Dictionary<object, string> _names = [];
    private readonly Dictionary<object, ConfigTree> _stockFiles = [];

    public LayerColumns(MergedConfig load)
    {
        _load = load;
        foreach (var namesakes in load.Layers.Select(loaded => loaded.Source).DistinctBy(source => source.Id).GroupBy(NameOf))
        {
            foreach (var (index, source) in namesakes.Index()) _names[source.Id] = index == 0 ? namesakes.Key : $"{namesakes.Key} #{index + 1}";
        }
    }

    /// <summary>Lowest first.</summary>
    public IEnumerable<string> All => [DefaultLayer, .. _load.Layers.Select(loaded => _names[loaded.Source.Id]), OtherLayer, CodeLayer];

    /// <summary>A value that the program's code set.</summary>
    public static LayerValue FromCode(Setting value) => new(CodeLayer, SettingText.Show(value), "");

    /// <summary>A list that several layers built gives one part for each.</summary>
    public IEnumerable<LayerValue> PartsOf(string key, Setting value, bool isSecret)
    {
        var parts = value.Children.GroupBy(LayerOf).ToList();
        return parts.Count > 1 ? parts.Select(part => ValueOf(key, value.WithChildren([.. part]), isSecret)) : [ValueOf(key, value, isSecret)];
    }

    public LayerValue ValueOf(string key, Setting value, bool isSecret)
    {
        var first = value.Node is null ? value : value.Children.FirstOrDefault(value);
        var origin = first.Node is { } node ? LineInStockFile(key, node) ?? first.ShownOrigin! : "";

        // Only the names are shown, since the text of a fallback may be a secret.
        var templates = isSecret || value.HidesSomething ? [] : value.Descendants().Select(part => (part.Node as Entry)?.Template ?? "");
        var references = templates.SelectMany(template => NameInReference().Matches(template)).Select(name => $"{name.Value}}}").Distinct();
        return new LayerValue(LayerOf(first), SettingText.Show(value, isSecret), origin) { References = string.Join(' ', references) };
    }

    private static string NameOf(LayerSource source) => source switch
    {
        ArgumentsSource => "Command line",
        VariablesSource variables => $"Variables {variables.Prefix}".TrimEnd(),
        _ => EmbeddedPasswords.Mask((source.File ?? (source as ProviderSource)?.StockFile)?.Name ?? source.Name),
    };

    [GeneratedRegex(@"(?<!\$)\$\{[\w.:/-]+?(?=:[-?+]|\})")]
    private static partial Regex NameInReference();

    // A running value is from a text that has since been read again.
    private string LayerOf(Setting value)
    {
        if (value.Node?.Start.Source is not { } text) return DefaultLayer;
        var source = _load.SourceOf(text) ?? _load.Layers.LastOrDefault(loaded => loaded.Source.File?.Name == text.Name)?.Source;
        return source is null ? OtherLayer : _names[source.Id];
    }

    // The provider of a stock file that was added later gives its values, and knows no lines.
    private string? LineInStockFile(string key, Node node)
    {
        if (_load.SourceOf(node.Start.Source) is not ProviderSource { StockFile: { } file } source || _load.Files.TextOf(file.FullPath) is not { } text) return null;
        if (!_stockFiles.TryGetValue(source.Id, out var tree))
            _stockFiles[source.Id] = tree = _load.TreeOf([(file.Format ?? DetectedFormat.Default).Read(text, file, new FileStore(new SourceCache()), new Report())]);
        return TreeSearch.Find(tree.Root, key, tree.Schema)?.LastNode?.Start.Origin.ToString();
    }
}
