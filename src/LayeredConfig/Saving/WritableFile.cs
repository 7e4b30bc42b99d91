using LayeredConfig.Binding;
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
    // Taking a list out of the file uncovers a lower layer's, which a further pass then replaces.
    private const int MostPasses = 4;

    private readonly FileRequest _request;
    private readonly TextFile _onDisk;
    private readonly string _original;
    private string _text;

    /// <param name="load">A load that has just read the file.</param>
    /// <exception cref="ConfigException">The file cannot be read.</exception>
    public WritableFile(MergedConfig load)
    {
        _request = RequestIn(load);
        _onDisk = load.Inputs.Cache.File(_request.FullPath);
        if (_onDisk is { Problem: { } problem, IsMissing: false }) throw Report.Failure(problem);
        _original = _onDisk.Text?.TrimEnd('\x1A') ?? "";
        _text = _original;
        Load = load;
    }

    /// <summary>The whole configuration as it would be with the changes so far.</summary>
    public MergedConfig Load { get; private set; }

    public string FullPath => _request.FullPath;

    private bool IsJson => _request.Format is JsonFormat;

    /// <exception cref="InvalidOperationException">The program has no writable file.</exception>
    public static FileRequest RequestIn(MergedConfig load) =>
        load.WritableFile ?? throw new InvalidOperationException("There is no file to save to. Call AddWritableFile or AddStandardFiles.");

    /// <summary>What the writable file and the files beneath it say of one section, with no callback run.</summary>
    public Setting Stored(BoundSection section) => Read(section, StoredTree());

    /// <summary>The entry is from a layer above this file, or from a file that it includes.</summary>
    public bool IsHiddenBy(Entry entry)
    {
        if (entry.Source == Load.Files.TextOf(FullPath)) return false;
        var source = Load.SourceOf(entry.Source);
        return !LayersUpToWritable().SkipLast(1).Any(loaded => ReferenceEquals(loaded.Source, source));
    }

    /// <summary>Changes the text until <see cref="Stored"/> is as wanted, or as near as it can come.</summary>
    public void Change(BoundSection section, Setting wanted)
    {
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var hasChanged = Edit((editor, tree) =>
            {
                var instance = new TreeBinder(tree, new Report()).Bind(section);
                var changes = new SettingChanges(editor, [.. DerivedSecrets.In(section, instance, tree)]);
                var stored = Read(section, tree);
                if (section.Path.Length == 0) changes.ChangeKeys([], stored, wanted);
                else ChangeSection(changes, section, tree, stored, wanted);
            });
            if (!hasChanged) return;
        }
    }

    /// <summary>Takes out whatever the file says at and below a key.</summary>
    /// <exception cref="ConfigException">There is no such key.</exception>
    public void Remove(string key) => Edit((editor, tree) =>
    {
        var keyPath = TreeSearch.Find(tree.Root, key, tree.Schema) ?? throw NoSuchKey(key, tree.Schema);
        var path = Array.ConvertAll(keyPath.Steps, Setting.Of);
        if (path.Length > 1 && path[^2].Node is Branch { IsList: true }) throw EditRefusal.Of(key, "an element cannot be reset, only its whole list");
        if (path.SkipLast(1).Any(step => editor.IsInline(step.Node))) throw EditRefusal.Of(key, "it is written inside another value; reset that");
        editor.Remove(path);
    });

    /// <summary>False, with nothing written, if another writer has changed the file since it was read.</summary>
    /// <param name="holdsSecret">A new file is then for its owner only.</param>
    public bool TryCommit(bool holdsSecret)
    {
        if (_text == _original) return true;

        // A file that becomes blank is taken as half-written by those who watch it.
        var text = string.IsNullOrWhiteSpace(_text) ? $"{_text}; Saved settings.{TextEdit.LineBreakOf(_original)}" : _text;
        var ending = _onDisk.Text?[_original.Length..];
        return FileChange.TryReplace(FullPath, _onDisk, text + ending, isPrivate: holdsSecret);
    }

    private static ConfigException NoSuchKey(string key, ConfigSchema schema)
    {
        var suggestion = Spelling.Closest(key, schema.Flags.Select(flag => flag.Path));
        return Report.Failure(Problem.UnknownKey(ConfigSeverity.Error, "key", Display.Shorten(key), suggestion), key: key);
    }

    // A section that cannot be made, for want of a value that a higher layer gives, says nothing yet.
    private static Setting Read(BoundSection section, ConfigTree tree)
    {
        var instance = new TreeBinder(tree, new Report()).Bind(section);
        if (instance is not null) return new SettingReader(tree, includeSecrets: true).Read(section, instance);
        return new Setting("", SettingKind.Section) { Shape = section.Shape, Node = TreeSearch.Enter(tree, section, new KeyPathStack(tree.Schema)) };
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

    private ConfigTree StoredTree()
    {
        var files = LayersUpToWritable().Where(loaded => loaded.Source is FileSource or TextSource);
        return Load.TreeOf(files.Select(loaded => loaded.Layer), expands: false);
    }

    // A missing file is no layer, so it is first given an empty text.
    private IEnumerable<LoadedLayer> LayersUpToWritable()
    {
        if (Load.Files.TextOf(FullPath) is null) Show(_text);
        var below = Load.Layers.TakeWhile(loaded => loaded.Source.File?.FullPath != FullPath).Count();
        return Load.Layers.Take(below + 1);
    }

    // False if the text stays as it is.
    private bool Edit(Action<SettingsEditor, ConfigTree> edit)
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
        return edited != before;
    }

    private SettingsEditor EditorFor(ConfigTree tree)
    {
        var file = Load.Files.TextOf(FullPath)!;
        if (_request.Format is IniFormat ini) return new IniSettingsEditor(file, tree, ini.Dialect);
        return new JsonSettingsEditor(file, tree);
    }

    private void Show(string text)
    {
        _text = text;
        var cache = Load.Inputs.Cache.With(FullPath, new TextFile(text, FileEncoding.Default, null));
        Load = new Loader(Load.Plan, Load.Inputs with { Cache = cache }).Load();
    }
}
