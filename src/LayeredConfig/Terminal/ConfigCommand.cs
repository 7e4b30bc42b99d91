using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Output;
using LayeredConfig.Saving;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Terminal;

/// <summary>Answers <c>config get</c> and its siblings. They are how a configuration is mended, so they do not need a valid one.</summary>
internal sealed class ConfigCommand(Evaluation evaluation, BuiltInCommand command, Screen screen)
{
    // As git's is.
    private const int ExitCodeOfNoValue = 1;

    private const string AdviceForSecret = "it is never printed";

    private readonly MergedConfig _load = evaluation.Merged;

    private EffectiveConfig Config => field ??= new EffectiveConfig((command.Scope is null ? evaluation : new Evaluation(UpToChosenFile(), evaluation.Maker)).FinishDespiteMistakes());

    // The load whose writable file is the one that the arguments chose.
    private MergedConfig Chosen => field ??= command.Scope is null ? _load : Loader.Load(new Invocation(PlanOfScope, _load.Inputs));

    private LoadPlan PlanOfScope => command.Scope == ConfigVerb.Project ? ProjectFile.SavingToIt(_load.Plan) : ProjectFile.WithoutIt(_load.Plan);

    private string ChosenPath => WritableFile.RequestIn(Chosen).FullPath;

    private List<Report.Item> Mistakes => field ??= evaluation.Mistakes();

    private Saver Saver => new(() => Chosen, evaluation.Maker)
    {
        LastGood = () => Chosen,
        ToleratesMistakes = true,
        Saved = (_, warnings) => screen.PrintWarnings(warnings),
    };

    /// <summary>Prints the answer, and gives the exit code.</summary>
    /// <exception cref="ConfigException">The arguments are wrong, or the change was refused.</exception>
    public int Run()
    {
        var words = command.ConfigWords!;
        evaluation.ReportOf(_load.Report.Items.Where(item => item.Span.Source is { Kind.IsFlag: true })).ThrowIfFailed();
        var verb = ConfigVerb.Of(words);
        if (verb == ConfigVerb.Get) return Get(words[1]);
        if (verb == ConfigVerb.Set) WarnOfNewGaps(Saver.Set(words[1], words[2]));
        if (verb == ConfigVerb.Unset) WarnOfNewGaps(Saver.Reset(options: null, words[1]));
        if (verb == ConfigVerb.Path) screen.Print(ChosenPath + "\n");
        if (verb == ConfigVerb.List) List(withOrigins: words.Contains(ConfigVerb.OriginsFlag));
        return 0;
    }

    private MergedConfig UpToChosenFile()
    {
        var file = Chosen.Layers.FirstOrDefault(loaded => loaded.Source.File?.FullPath == ChosenPath);
        return Chosen.WithLayers(file is null ? Chosen.Layers.Select(loaded => loaded.Layer) : [.. Chosen.Layers.TakeWhile(loaded => loaded != file).Select(loaded => loaded.Layer), file.Layer]);
    }

    private bool IsInScope(Setting setting) => command.Scope is null || (setting.Node is { } node && Chosen.SourceOf(node.Start.Source)?.File?.FullPath == ChosenPath);

    // An entry is built key by key, so it may be saved while it lacks a required value.
    private void WarnOfNewGaps(Snapshot saved)
    {
        var before = evaluation.AllProblems().Items.Select(item => item.Problem).ToHashSet();
        var gaps = new Evaluation(saved.Merged, evaluation.Maker).AllProblems().Items.Where(item => item.Problem.IsOfMissingValue && !before.Contains(item.Problem));
        screen.PrintWarnings(evaluation.ReportOf(gaps.Select(item => item with { Problem = item.Problem.AsWarning() })).ToDiagnostics());
    }

    private int Get(string key)
    {
        if (TreeSearch.Find(_load.Tree.Root, key, _load.Tree.Schema) is { LastShape: not null } keyPath && IsAbsentOrWithheld(key))
            return keyPath.LastNode is null ? ExitCodeOfNoValue : throw Report.Failure(Problem.SecretWithheld(keyPath.Key, AdviceForSecret), key: keyPath.Key);

        var (fullKey, setting) = Config.Find(key, includeSecrets: false);
        evaluation.ReportOf(MistakesIn(fullKey)).ThrowIfFailed();
        if (!setting.HasPart(IsInScope)) return ExitCodeOfNoValue;

        // The value of a mistyped key may be a secret.
        var all = Config.Settings(includeSecrets: false);
        var isUnknown = setting is { Shape: null, Node: not null } && !all.Descendants().Any(known => known.Node == setting.Node);
        if (isUnknown) throw Explanation.NoSuchKey(all, key);

        var text = setting.IsFlat ? SettingText.Of(fullKey, setting, AdviceForSecret) : Lines(fullKey, setting, withOrigins: false).TrimEnd('\n');
        if (text is null) return ExitCodeOfNoValue;
        screen.Print(text + "\n");
        return 0;
    }

    // An entry or an element that is not there has no setting, and nor has one inside a secret dictionary.
    private bool IsAbsentOrWithheld(string key) =>
        new Explanation(_load.Tree, includeSecrets: false).Find(Config.Settings(includeSecrets: false), key) is null && MistakesIn(key).Count == 0;

    private void List(bool withOrigins)
    {
        var settings = Config.Settings(includeSecrets: false);
        settings.RemoveCommandLineOnly();
        screen.Print(Lines("", settings, withOrigins));
        if (Mistakes.Count > 0) screen.PrintProblems(evaluation.ReportOf(Mistakes).ToException().Message);
    }

    // A value that could not be read is left out, since the object holds the default in its place.
    private string Lines(string key, Setting section, bool withOrigins) => string.Concat(section.Leaves(key)
        .Where(leaf => leaf.Setting is { IsFlat: true, HasNoValue: false } && leaf.Setting.HasPart(IsInScope) && MistakesIn(leaf.Key).Count == 0)
        .Select(leaf => $"{leaf.Key} = {SettingText.Show(leaf.Setting)}{(withOrigins ? $"  ; {SettingText.OriginOf(leaf.Setting)}" : "")}\n"));

    private List<Report.Item> MistakesIn(string key)
    {
        var node = TreeSearch.Find(_load.Tree.Root, key, _load.Tree.Schema)?.LastNode;
        return Mistakes.FindAll(item => node.HasValueAt(item.Span));
    }
}
