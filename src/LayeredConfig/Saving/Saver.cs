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

    /// <summary>The load that is in use, which tells a file that has been blanked from one that never had text.</summary>
    public required Func<MergedConfig> LastGood { get; init; }

    /// <summary>Is told the file's full path once it has been saved, to load it, and any warnings about that.</summary>
    public Action<string, List<ConfigDiagnostic>>? Saved { get; init; }

    /// <summary>A user is mending the configuration key by key, so a change is refused only for a mistake that it brings in.</summary>
    public bool ToleratesMistakes { get; init; }

    public WaitingChanges Waiting { get; init; } = new();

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
        var copy = Make(options, load);
        var section = options.BoundSection;
        var before = SettingReader.ForSaving(load.Tree).Read(section, copy);
        var unsaved = new UnsavedMembers(before);
        var secrets = SettingReader.SecretsFromProgram(load.Tree, section, copy, before);
        var updated = update(copy) ?? throw new InvalidOperationException("An update must give an object.");
        file.Objects.Add((section, updated));
        var after = SettingReader.ForSaving(load.Tree, IdentityMap.ObjectsIn(before)).Read(section, updated);
        after = Waiting.KeepIn(after, before, section, LastGood(), file.Warnings);
        var change = new SectionUpdate(file, section, load.Tree, before, after, isGiven: _ => false);
        change.Write(secrets);
        return evaluation =>
        {
            var loaded = evaluation.Make(options)!;
            var isAsWanted = after.Describes(loaded, file.Load.Tree);
            change.Check(file.Load.Tree, isAsWanted);
            if (isAsWanted && !after.HasPart(unsaved.AreIn)) return;
            SavedResult.CheckCallbacks(change.Key, before, after, SettingReader.ForSaving(file.Load.Tree).Read(section, loaded), change.Formers, unsaved);
        };
    });

    /// <summary>Saves one setting, given as a flag would give it.</summary>
    public Snapshot Set(string key, string text) => Save(file => new KeyUpdate(file, make, key, text).Write());

    /// <summary>The key is inside the options' section, or is whole if there are no options.</summary>
    public Snapshot Reset(NamedOptions? options, string key)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        return Remove(file => file.Remove(options?.BoundSection.DottedKey(file.Load.Plan.Schema) ?? "", key));
    }

    public Snapshot ResetAll() => Remove(file => file.RemoveWhere((_, _) => true));

    /// <summary>A new object of the options, as an update would get it now.</summary>
    /// <exception cref="ConfigException">It cannot be made.</exception>
    public object Read(NamedOptions options)
    {
        Waiting.AreShown = true;
        return Make(options, latest() is { WritableFile: null } load ? load : LoadAfresh());
    }

    /// <param name="change">Changes the file, and gives the check to make once the result is known to be valid.</param>
    /// <exception cref="ConfigException">The change was refused, or the file cannot be written. The file is then as it was.</exception>
    public Snapshot Save(Func<WritableFile, Action<Evaluation>> change)
    {
        for (var attempt = 1; ; attempt++)
        {
            var file = new WritableFile(LoadAfresh());
            try
            {
                if (Attempt(file, change) is { } saved) return saved;
            }
            catch (ConfigException refusal)
            {
                throw refusal.WithRedactionIfNone(() => new ObjectRedaction(file.Load.Tree, file.Objects));
            }

            if (attempt == MostAttempts) throw Report.Failure(Problem.ChangedMeanwhile(file.FullPath));
            Thread.Sleep(Random.Shared.Next(Math.Min(attempt, LongestPauseMilliseconds)));
        }
    }

    private object Make(NamedOptions options, MergedConfig load)
    {
        load.Report.ThrowIfFailed();
        var report = load.NewReport();
        return make(options, load.Tree, report) ?? throw report.ToException();
    }

    // Whatever the layers beneath then give is right.
    private Snapshot Remove(Action<WritableFile> remove) => Save(file =>
    {
        remove(file);
        return _ => { };
    });

    // Null if another writer has saved first.
    private Snapshot? Attempt(WritableFile file, Func<WritableFile, Action<Evaluation>> change)
    {
        new KeyUpgrade(file).Apply();
        var mistakesBefore = ToleratesMistakes ? MistakesIn(file.Load) : null;
        var check = change(file);
        file.RefuseWhatIsNewlyPassedOver();
        var evaluation = new Evaluation(file.Load, make);
        var snapshot = mistakesBefore is null ? evaluation.Finish() : WithNoNewMistake(evaluation, mistakesBefore);
        check(evaluation);
        if (!file.TryCommit()) return null;
        Saved?.Invoke(file.FullPath, file.Warnings);
        return snapshot with { Warnings = [.. snapshot.Warnings, .. file.Warnings] };
    }

    private static Snapshot WithNoNewMistake(Evaluation evaluation, List<Problem> before)
    {
        evaluation.ReportOf(evaluation.Mistakes().Where(item => !before.Remove(item.Problem))).ThrowIfFailed();
        return evaluation.FinishDespiteMistakes();
    }

    private List<Problem> MistakesIn(MergedConfig load)
    {
        var evaluation = new Evaluation(load, make);
        evaluation.FinishDespiteMistakes();
        return evaluation.Mistakes().ConvertAll(item => item.Problem);
    }

    private MergedConfig LoadAfresh()
    {
        var load = latest();
        var cache = load.Inputs.Cache.Without([WritableFile.RequestIn(load).FullPath]);
        var fresh = load.LoadAgain(load.Inputs with { Cache = cache });
        return fresh.RefusalOfEmptiedFiles(LastGood()) is { } refusal ? throw refusal : fresh;
    }
}
