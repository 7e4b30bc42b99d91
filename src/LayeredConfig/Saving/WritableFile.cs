using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Saving;

/// <summary>The writable file, as one attempt to save has read it and is changing it. Nothing is on disk before <see cref="TryCommit"/>.</summary>
internal sealed class WritableFile
{
    // Text moves in one pass and is changed in the next, at each depth. Taking a list out uncovers a lower layer's, which a further pass replaces.
    private const int MostPasses = 16;

    private const string WhyStockProviderStops =
        "the host's own provider would refuse the file at the next start, as it does a repeated key or two that differ only in case";

    private readonly FileRequest _request;
    private readonly TextFile _onDisk;
    private readonly string _original;
    private readonly MergedConfig _opened;
    private MergedConfig _first;
    private string _text;

    // Of the present text. The settings are of the section that was last asked for.
    private ConfigTree? _storedTree;
    private (BoundSection Section, Setting Settings)? _stored;

    /// <param name="load">A load that has just read the file.</param>
    /// <exception cref="ConfigException">The file cannot be read.</exception>
    public WritableFile(MergedConfig load)
    {
        _request = RequestIn(load);
        _onDisk = load.Inputs.Cache.File(_request.FullPath);
        if (_onDisk is { Problem: { } problem, IsMissing: false }) throw Report.Failure(problem);
        _original = _onDisk.Text?.TrimEnd('\x1A') ?? "";
        _text = _original;
        Load = _first = _opened = load;
    }

    /// <summary>The whole configuration as it would be with the changes so far.</summary>
    public MergedConfig Load { get; private set; }

    /// <summary>The options that are being saved, whose secrets a refusal must not show.</summary>
    public List<(BoundSection Section, object? Instance)> Objects { get; } = [];

    /// <summary>About the save itself, such as that others can read a secret that it has added.</summary>
    public List<ConfigDiagnostic> Warnings { get; } = [];

    public string FullPath => _request.FullPath;

    public SourceText OwnText => Load.Files.TextOf(FullPath)!;

    public List<BoundSection> Sections => [.. Load.Options.Select(options => options.BoundSection)];

    private bool IsJson => _request.Format is JsonFormat;

    /// <exception cref="InvalidOperationException">The program has no writable file.</exception>
    public static FileRequest RequestIn(MergedConfig load) =>
        load.WritableFile ?? throw new InvalidOperationException("There is no file to save to. Call AddWritableFile or AddStandardFiles.");

    /// <summary>What the writable file and the files beneath it say of one section, with no callback run.</summary>
    public Setting Stored(BoundSection section) => ReadStored(section, held: null);

    /// <summary>What some layers say of one section, with no callback run. Where only files speak, that is also what is <see cref="Stored"/>.</summary>
    /// <inheritdoc cref="StoredSettings.Read" path="/param"/>
    public Setting? Given(BoundSection section, ConfigTree tree, Setting? held = null)
    {
        if (tree != StoredTree()) return StoredSettings.Read(section, tree, held);
        return ReadStored(section, held) is { Instance: not null } stored ? stored : null;
    }

    public bool IsPassedOver(Setting stored) => stored.Node is { } node && Load.SkippedEntries.Covers(node.Start);

    /// <summary>What an update writes must be right, though what the file held before may be passed over.</summary>
    /// <exception cref="ConfigException">It is not.</exception>
    public void RefuseWhatIsNewlyPassedOver() => Load.SkippedEntries.ThrowForAnyNotIn(_first.SkippedEntries, Load.Tree.Redaction);

    /// <summary>The entry is from a layer above this file, or from a file that it includes.</summary>
    public bool IsHiddenBy(Entry entry)
    {
        var load = Load.SourceOf(entry.Source) is null ? _first : Load;
        if (entry.Source == load.Files.TextOf(FullPath) || load.SourceOf(entry.Source) is not { } source) return false;
        return !LayersUpToWritable().SkipLast(1).Any(loaded => loaded.Source.Id.Equals(source.Id));
    }

    /// <summary>Changes the text until <see cref="Stored"/> is as wanted, or as near as it can come. True if only values got other texts.</summary>
    public bool Change(BoundSection section, Setting wanted, List<string>? secretsOfObjects)
    {
        var stored = StoredTree();
        var guard = new WriteGuard(OwnText, [.. new[] { stored, Load.Tree }.Distinct()], secretsOfObjects);
        var onlyReplacesValues = true;
        void MakePass(SettingsEditor editor, ConfigTree tree)
        {
            var changes = new SettingChanges(editor, guard);
            if (section.Path.Length == 0) changes.ChangeKeys([], Stored(section), wanted);
            else ChangeSection(changes, section, tree, Stored(section), wanted);
            onlyReplacesValues &= changes.OnlyReplacesValues;
        }

        for (var pass = 0; pass < MostPasses; pass++)
        {
            if (!Edit(section.DottedKey(Load.Plan.Schema), MakePass) || onlyReplacesValues) break;
        }

        return onlyReplacesValues;
    }

    /// <summary>Makes a change of form that the save can do without. It is undone if it is refused, or if any value would differ.</summary>
    public void EditIfValuesStay(Action edit)
    {
        var (text, before) = (_text, Sections.ConvertAll(Stored));
        try
        {
            edit();
            var after = Sections.ConvertAll(Stored);
            var isSame = !HasBrokenSyntax(Load) && before.Count == after.Count && before.Zip(after).All(pair => StoredSettings.HaveSameKeys(pair.First, pair.Second));
            if (!isSame) Show(text);
        }
        catch (ConfigException)
        {
            Show(text);
        }

        _first = Load;
    }

    /// <summary>Takes out each outermost key that meets a condition, and leaves the comments. Gives the entries that it had.</summary>
    public HashSet<Entry> RemoveWhere(Func<KeyPathStack, List<Entry>, bool> isToGo)
    {
        var removed = new HashSet<Entry>();
        Edit("", (editor, tree) => Visit(editor, tree.Root, new KeyPathStack(tree.Schema)));
        return removed;

        void Visit(SettingsEditor editor, Branch section, KeyPathStack keyPath)
        {
            foreach (var (_, _, node) in keyPath.Visit(section))
            {
                if (editor.OwnEntries(node) is var own && isToGo(keyPath, own))
                {
                    removed.UnionWith(own);
                    editor.RemoveButComments(Array.ConvertAll(keyPath.Steps, Setting.Of));
                }
                else if (node is Branch below && !editor.IsInline(below))
                {
                    Visit(editor, below, keyPath);
                }
            }
        }
    }

    /// <summary>Takes out whatever the file says at and below a key of a section.</summary>
    /// <exception cref="ConfigException">There is no such key.</exception>
    public void Remove(string section, string keyInSection)
    {
        var key = section.Length == 0 ? keyInSection : $"{section}.{keyInSection}";
        Edit(key, (editor, tree) =>
        {
            var keyPath = TreeSearch.FindLeniently(tree.Root, key, tree.Schema) ?? throw NoSuchKey(key, tree.Schema);
            var path = Array.ConvertAll(keyPath.Steps, Setting.Of);
            if (path.Length > 1 && path[^2].Node is Branch { IsList: true }) throw EditRefusal.Of(key, "an element cannot be reset, only its whole list");
            if (path.SkipLast(1).Any(step => editor.IsInline(step.Node))) throw EditRefusal.Of(key, "it is written inside another value; reset that");
            editor.Remove(path);
        });
    }

    /// <summary>False, with nothing written, if another writer has changed the file since it was read.</summary>
    public bool TryCommit()
    {
        if (_text == _original) return true;
        if (WouldStopStockProvider()) throw EditRefusal.Of(_request.Name, WhyStockProviderStops);

        // A file that becomes blank is taken as half-written by those who watch it.
        var text = string.IsNullOrWhiteSpace(_text) ? $"{_text}; Saved settings.{TextEdit.LineBreakOf(_original)}" : _text;
        var ending = _onDisk.Text?[_original.Length..];
        if (Load.Plan is { Writable.IsStandard: true, SavesTo: null }) PrivateFile.MakeFolder(Path.GetDirectoryName(FullPath));
        var secrets = SecretsAt(Load).ToList();
        if (!FileChange.TryReplace(FullPath, _onDisk, text + ending, isPrivate: secrets.Count > 0)) return false;
        var addsSecret = secrets.Count > 0 && secrets.Except(SecretsAt(_opened)).Any();
        if (addsSecret && PrivateFile.IsReadableByAll(FullPath)) Warnings.AddRange(Report.Failure(Problem.SecretReadable(FullPath)).Diagnostics);
        return true;
    }

    private static bool HasBrokenSyntax(MergedConfig load) => load.Report.Problems.Any(problem => problem.IsOfSyntax);

    public static ConfigException NoSuchKey(string key, ConfigSchema schema)
    {
        var suggestion = Spelling.Closest(key, schema.MemberPaths.Select(flag => flag.Path));
        return Report.Failure(Problem.UnknownKey(ConfigSeverity.Error, "key", Display.Shorten(key), suggestion), key: key);
    }

    private static void ChangeSection(SettingChanges changes, BoundSection section, ConfigTree tree, Setting stored, Setting wanted)
    {
        var keyPath = new KeyPathStack(tree.Schema);
        TreeSearch.Enter(tree, section, keyPath);
        var path = Array.ConvertAll(keyPath.Steps, Setting.Of);
        stored.Name = path[^1].Name;
        wanted.Name = path[^1].Name;
        changes.Change([.. path[..^1], stored], wanted);
    }

    private IEnumerable<string> SecretsAt(MergedConfig load) => load.Tree.Redaction.Findings.WrittenIn(load.Files.TextOf(FullPath));

    private Setting ReadStored(BoundSection section, Setting? held)
    {
        if (_stored?.Section != section)
            _stored = (section, StoredSettings.AsWritten(StoredSettings.Read(section, StoredTree(), held), section, StoredTree(), OwnText, Load.SkippedEntries, IsJson));
        return _stored.Value.Settings;
    }

    private bool WouldStopStockProvider()
    {
        var host = Load.Inputs.Host;
        var isLoadedFirst = host.LoadsAtOnce && host.SourcesOfKind<FileSource>().Exists(file => file.IsAt(FullPath) && !file.Request.HasErrorHandler);
        return isLoadedFirst && StockReading.Of(_text, _request.Format) is null;
    }

    /// <summary>With all that the file has, passed over or not. A reference in it means what it does in the whole configuration.</summary>
    public ConfigTree StoredTree()
    {
        if (_storedTree is not null) return _storedTree;

        var files = LayersUpToWritable().Where(loaded => loaded.Source is FileSource or TextSource).Select(loaded => loaded.Layer).ToList();
        if (Load.SkippedEntries.WholeLayer is { } whole) files[^1] = WithoutBadOldKeys(whole);
        var isWholeLoad = Load.Tree is { Command: null, Notes.HasPassedOverKeys: false } && files.Where(HasEntries).SequenceEqual(Load.Layers.Select(loaded => loaded.Layer).Where(HasEntries));
        return _storedTree = isWholeLoad ? Load.Tree : Load.TreeOf(files, referents: Load.Tree);

        static bool HasEntries(Layer layer) => layer.Entries.Count > 0;
    }

    // A bad value under an old key is no text for the new key. Its line stays as it is until the new key is set.
    private Layer WithoutBadOldKeys(Layer whole)
    {
        var bad = Load.TreeOf([whole]).Notes.MovedKeys.Select(move => move.Entry).Where(entry => entry.Kind == EntryKind.Value && Load.SkippedEntries.Covers(entry)).ToHashSet();
        return new Layer(whole.Rules, whole.Entries.FindAll(entry => !bad.Contains(entry)));
    }

    // A missing file is no layer, so it is first given an empty text.
    private IEnumerable<LoadedLayer> LayersUpToWritable()
    {
        if (Load.Files.TextOf(FullPath) is null) Show(_text);
        var below = Load.Layers.TakeWhile(loaded => loaded.Source.File?.FullPath != FullPath).Count();
        return Load.Layers.Take(below + 1);
    }

    // False if the text stays as it is.
    private bool Edit(string key, Action<SettingsEditor, ConfigTree> edit)
    {
        var before = _text;
        if (IsJson && JsonOutline.IsEmpty(_text)) Show(JsonOutline.WithEmptyObject(_text));
        var shown = _text;
        var tree = StoredTree();
        var editor = EditorFor(tree);
        edit(editor, tree);

        var edited = editor.Result();
        if (edited == shown) edited = before;
        if (edited != _text) Show(edited);
        if (HasBrokenSyntax(Load) && !HasBrokenSyntax(_first)) throw EditRefusal.Of(key.Length == 0 ? _request.Name : key, "the file would not read back as meant");
        return edited != before;
    }

    private SettingsEditor EditorFor(ConfigTree tree)
    {
        var file = OwnText;
        bool IsIncluded(Entry entry) => entry.Source != file && Load.SourceOf(entry.Source)?.File?.FullPath == FullPath;
        if (_request.Format is IniFormat ini) return new IniSettingsEditor(file, tree, ini.Dialect) { IsIncluded = IsIncluded };
        return new JsonSettingsEditor(file, tree) { IsIncluded = IsIncluded };
    }

    /// <summary>Makes this the file's text, and loads it.</summary>
    public void Show(string text)
    {
        (_text, _storedTree, _stored) = (text, null, null);

        // An empty JSON file would get a warning, which a missing one does not deserve.
        var shown = text.Length == 0 && IsJson && _onDisk.IsMissing ? "{}" : text;
        var cache = Load.Inputs.Cache.With(FullPath, new TextFile(shown, FileEncoding.Default, null));
        Load = Load.LoadAgain(Load.Inputs with { Cache = cache });
    }
}
