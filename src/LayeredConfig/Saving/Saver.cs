using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// Saves changes to the writable file. The program's code runs under no lock: an attempt reads, changes and validates, and then writes only
/// if the file is still as it read it. Otherwise another writer has succeeded, and it starts again.
/// </summary>
/// <param name="latest">Gives the latest load, whose sources each attempt reads.</param>
/// <param name="make">Makes options as the program gets them.</param>
internal sealed class Saver(Func<MergedConfig> latest, OptionsMaker make)
{
    private const int MostAttempts = 200;
    private const int LongestPauseMilliseconds = 50;

    /// <summary>Is told the file's full path once it has been saved, to load it.</summary>
    public Action<string>? Saved { get; init; }

    public static Func<T, T> AsFunction<T>(Action<T> update)
    {
        ArgumentNullException.ThrowIfNull(update);
        return copy =>
        {
            update(copy);
            return copy;
        };
    }

    public Snapshot Update(NamedOptions options, Func<object, object?> update) => Save(file =>
    {
        var load = file.Load;
        load.Report.ThrowIfFailed();
        var report = new Report();
        var copy = make(options, load.Tree, report) ?? throw report.ToException();
        var before = SettingsOf(options, copy, load);
        var updated = update(copy) ?? throw new InvalidOperationException("An update must give an object.");
        var wanted = SettingsOf(options, updated, load);

        var section = options.BoundSection;
        if (new SettingPatch(isGiven: _ => false).Apply(file.Stored(section), before, wanted) is { } stored) file.Change(section, stored);
        return evaluation =>
        {
            var loaded = SettingsOf(options, evaluation.Make(options)!, file.Load);
            new SavedResult(file).Check(section.DottedKey(load.Plan.Schema), before, wanted, loaded);
        };
    });

    /// <summary>The key is inside the options' section, or is whole if there are no options.</summary>
    public Snapshot Reset(NamedOptions? options, string key)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        return Save(file =>
        {
            var section = options?.BoundSection.DottedKey(file.Load.Plan.Schema) ?? "";
            file.Remove(section.Length == 0 ? key : $"{section}.{key.Replace(':', '.')}");
            return _ => { };
        });
    }

    /// <param name="change">Changes the file, and gives the check to make once the result is known to be valid.</param>
    /// <exception cref="ConfigException">The change was refused, or the file cannot be written. The file is then as it was.</exception>
    public Snapshot Save(Func<WritableFile, Action<Evaluation>> change)
    {
        for (var attempt = 1; ; attempt++)
        {
            var file = new WritableFile(LoadAfresh());
            var check = change(file);
            var evaluation = new Evaluation(file.Load, make);
            var snapshot = evaluation.Finish();
            check(evaluation);
            if (file.TryCommit(HoldsSecret(file, snapshot)))
            {
                Saved?.Invoke(file.FullPath);
                return snapshot;
            }

            if (attempt == MostAttempts) throw Report.Failure(Problem.ChangedMeanwhile(file.FullPath));
            Thread.Sleep(Random.Shared.Next(Math.Min(attempt, LongestPauseMilliseconds)));
        }
    }

    private static Setting SettingsOf(NamedOptions options, object instance, MergedConfig load) =>
        new SettingReader(load.Tree, includeSecrets: true).Read(options.BoundSection, instance);

    private static bool HoldsSecret(WritableFile file, Snapshot snapshot)
    {
        var text = file.Load.Files.TextOf(file.FullPath);
        var settings = new SettingReader(file.Load.Tree, includeSecrets: false).ReadAll(snapshot.BySection());
        return settings.Descendants().Any(part => part.HidesSomething && part.IsFlat && part.Node?.Start.Source == text);
    }

    private MergedConfig LoadAfresh()
    {
        var load = latest();
        var cache = load.Inputs.Cache.Without([WritableFile.RequestIn(load).FullPath]);
        return new Loader(load.Plan, load.Inputs with { Cache = cache }).Load();
    }
}
