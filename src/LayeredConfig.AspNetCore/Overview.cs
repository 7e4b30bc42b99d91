using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Output;
using LayeredConfig.Settings;
using LayeredConfig.Sources;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.AspNetCore;

/// <summary>What one layer says of one key.</summary>
/// <param name="Layer">The name of its column.</param>
/// <param name="Text">The value, or the mark for a secret.</param>
/// <param name="Origin">Its file and line, variable or flag; empty for a default.</param>
internal sealed record LayerValue(string Layer, string Text, string Origin);

/// <summary>One key. The first of its values is the winner.</summary>
internal sealed record KeyRow(string Section, string Key, string Text, List<LayerValue> Values)
{
    public bool IsSecret { get; init; }

    public bool IsDefault { get; init; }

    public bool IsPending { get; init; }
}

/// <summary>A setting as the next start will have it.</summary>
internal sealed record WaitingValue(string Key, string Text, string Origin);

/// <summary>All that the page shows, as text with no secret in it.</summary>
internal sealed class Overview
{
    private const string DefaultLayer = "Default";
    private const string CodeLayer = "The program";
    private const string OtherLayer = "Running value";

    private readonly MergedConfig _load;
    private readonly Explanation _explanation;

    public Overview(ConfigMonitor monitor, IHostEnvironment environment)
    {
        var config = monitor.Current;
        _load = config.Snapshot.Merged;
        _explanation = new Explanation(_load.Tree, includeSecrets: false);
        (Application, Environment, Fingerprint) = (environment.ApplicationName, environment.EnvironmentName, config.Fingerprint);
        (Refusal, Warnings) = (monitor.LastRejection?.Diagnostics ?? [], config.Warnings);
        Rows = [.. RowsIn(config.SettingsOfApp, "")];
        PendingRestart = _load.AfterRestart is { } next ? WaitingIn(next) : [];

        var used = Rows.SelectMany(row => row.Values).Select(value => value.Layer).ToHashSet();
        string[] all = [DefaultLayer, .. _load.Layers.Select(loaded => NameOf(loaded.Source)), OtherLayer, CodeLayer];
        Layers = [.. all.Distinct().Where(used.Contains)];
    }

    public string Application { get; }

    public string Environment { get; }

    public string Fingerprint { get; }

    public IReadOnlyList<ConfigDiagnostic> Refusal { get; }

    public IReadOnlyList<ConfigDiagnostic> Warnings { get; }

    public List<WaitingValue> PendingRestart { get; }

    /// <summary>Those that give some key, lowest first.</summary>
    public List<string> Layers { get; }

    /// <summary>The keys of one section are together.</summary>
    public List<KeyRow> Rows { get; }

    private static string NameOf(LayerSource source) => source switch
    {
        ArgumentsSource => "Command line",
        VariablesSource variables => $"Variables {variables.Prefix}".TrimEnd(),
        _ => EmbeddedPasswords.Mask(source.File?.Name ?? source.Name),
    };

    private bool IsPending(string key) => _load.PendingRestart.Any(pending => $"{key}.".StartsWith($"{pending}.", StringComparison.Ordinal));

    // As the layers give them, before any callback.
    private List<WaitingValue> WaitingIn(MergedConfig next)
    {
        var config = new EffectiveConfig(new Evaluation(next, (options, tree, report) => new TreeBinder(tree, report).Bind(options.BoundSection)).FinishDespiteMistakes());
        var secrets = Rows.Where(row => row.IsSecret).Select(row => row.Key).ToHashSet();
        return [.. config.SettingsInEffect.Leaves("").Where(leaf => IsPending(leaf.Key)).Select(leaf =>
            new WaitingValue(leaf.Key, SettingText.Show(leaf.Setting, secrets.Contains(leaf.Key)), SettingText.OriginOf(leaf.Setting)))];
    }

    private IEnumerable<KeyRow> RowsIn(Setting section, string key)
    {
        var own = section.Children.Where(child => child.IsFlat).Select(child => RowOf(key, child));
        return own.Concat(section.Children.Where(child => !child.IsFlat).SelectMany(child => RowsIn(child, child.KeyUnder(key))));
    }

    private KeyRow RowOf(string section, Setting setting)
    {
        var key = setting.KeyUnder(section);
        var isSecret = setting.HidesSomething;
        var values = _explanation.RowsFor(key, setting).ConvertAll(row =>
        {
            var layer = LayerOf(row.Value, isFromCode: row.Value == setting);
            return new LayerValue(layer, SettingText.Show(row.Value, isSecret), layer is DefaultLayer or CodeLayer ? "" : row.Origin);
        });
        return new KeyRow(section, key, SettingText.Show(setting), values)
        {
            IsSecret = isSecret,
            IsDefault = setting.IsDefault,
            IsPending = IsPending(key),
        };
    }

    // A list that several layers built stands under the highest. A running value is from a text that has since been read again.
    private string LayerOf(Setting value, bool isFromCode)
    {
        if (isFromCode) return CodeLayer;
        if (value.Node is not { } node) return DefaultLayer;
        IEnumerable<Node> parts = node is Branch { Count: > 0 } list ? list.Children() : [node];
        var sources = parts.Select(part => part.Start.Source).ToHashSet();
        bool Gave(LayerSource layer) => sources.Any(text => ReferenceEquals(_load.SourceOf(text), layer) || layer.File?.Name == text.Name);
        return _load.Layers.LastOrDefault(loaded => Gave(loaded.Source)) is { } highest ? NameOf(highest.Source) : OtherLayer;
    }
}
