using LayeredConfig.Binding;
using LayeredConfig.Loading;
using LayeredConfig.Output;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.AspNetCore;

/// <summary>All that the page shows of one configuration, as text with no secret in it.</summary>
internal sealed class Overview
{
    private readonly MergedConfig _load;
    private readonly Explanation _explanation;
    private readonly LayerColumns _columns;
    private readonly Dictionary<string, LayerValue> _waiting;

    public Overview(EffectiveConfig config, IHostEnvironment environment)
    {
        (Config, Application, Environment) = (config, environment.ApplicationName, environment.EnvironmentName);
        _load = config.Snapshot.Merged;
        _explanation = new Explanation(_load.Tree, includeSecrets: false);
        _columns = new LayerColumns(_load);
        PendingRestart = _load.AfterRestart is { } next ? [.. WaitingIn(next)] : [];
        _waiting = PendingRestart.DistinctBy(waiting => waiting.Key).ToDictionary(waiting => waiting.Key, waiting => waiting.Value);
        Rows = [.. RowsIn(config.SettingsOfApp, "")];

        var used = Rows.SelectMany(row => row.Values.Append(row.Waiting)).Select(value => value?.Layer).OfType<string>();
        Layers = [.. _columns.All.Concat(_waiting.Values.Select(value => value.Layer)).Intersect(used)];
    }

    public EffectiveConfig Config { get; }

    public string Application { get; }

    public string Environment { get; }

    public List<WaitingValue> PendingRestart { get; }

    /// <summary>Those that give some key, lowest first.</summary>
    public List<string> Layers { get; }

    /// <summary>The keys of one section are together.</summary>
    public List<KeyRow> Rows { get; }

    private static bool IsRow(Setting setting) => setting.IsFlat || setting is { Children.Count: 0, Shape.Kind: ShapeKind.Dictionary };

    // As the layers give them, before any callback.
    private Dictionary<string, Setting> PendingLeavesOf(MergedConfig load)
    {
        var config = new EffectiveConfig(new Evaluation(load, (options, tree, report) => new TreeBinder(tree, report).Bind(options.BoundSection)).FinishDespiteMistakes());
        bool IsPending(string key) => _load.PendingRestart.Any(pending => $"{key}.".StartsWith($"{pending}.", StringComparison.Ordinal));
        return config.SettingsInEffect.Leaves("").Where(leaf => IsPending(leaf.Key)).DistinctBy(leaf => leaf.Key).ToDictionary();
    }

    // A dictionary or a list waits as a whole, but only some of its keys differ. One that is secret as a whole has no text to compare.
    private IEnumerable<WaitingValue> WaitingIn(MergedConfig next)
    {
        var (running, waiting, columns) = (PendingLeavesOf(_load), PendingLeavesOf(next), new LayerColumns(next));
        foreach (var (key, value) in waiting)
        {
            var old = running.GetValueOrDefault(key);
            var isSame = value.SameAs(old) && value is not { IsWithheld: true, Text.Length: 0 };
            if (!isSame && (old is not null || value.IsFlat)) yield return new WaitingValue(key, columns.ValueOf(key, value, isSecret: old is { HidesSomething: true }));
        }

        foreach (var (key, old) in running.Where(leaf => leaf.Value.IsFlat && !waiting.ContainsKey(leaf.Key)))
            yield return new WaitingValue(key, _columns.ValueOf(key, old, isSecret: true) with { Text = "(removed)", Origin = "" });
    }

    private IEnumerable<KeyRow> RowsIn(Setting section, string key)
    {
        var own = section.Children.Where(IsRow).Select(child => RowOf(key, child));
        return own.Concat(section.Children.Where(child => !IsRow(child)).SelectMany(child => RowsIn(child, child.KeyUnder(key))));
    }

    private KeyRow RowOf(string section, Setting setting)
    {
        var key = setting.KeyUnder(section);
        return new KeyRow(section, key, SettingText.Show(setting), ValuesOf(key, setting))
        {
            IsSecret = setting.HidesSomething,
            IsDefault = setting.IsDefault,
            Waiting = _waiting.GetValueOrDefault(key),
            Names = $"{key} {_load.Plan.Schema.VariablePrefix}{key} {setting.Member?.Variable}",
        };
    }

    private List<LayerValue> ValuesOf(string key, Setting setting)
    {
        var isSecret = setting.HidesSomething;
        var history = _explanation.RowsFor(key, setting).ConvertAll(row => row.Value);
        if (history.Count == 0) return [];

        // The elements that a list keeps of its default have no node, and only the bound list has them.
        var keepsDefaults = !setting.IsFromCode && setting.Node is not null && setting.Children.Exists(element => element.Node is null) && !setting.IsUnordered;
        var inEffect = setting.IsFromCode ? [LayerColumns.FromCode(setting)] : _columns.PartsOf(key, keepsDefaults ? setting : history[0], isSecret);
        var overridden = history.Skip(1).Where(value => !keepsDefaults || value.Node is not null).SelectMany(value => _columns.PartsOf(key, value, isSecret));
        return [.. inEffect.Select(value => value with { IsInEffect = true }), .. overridden];
    }
}
