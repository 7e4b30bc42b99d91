using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Changes bound settings in an INI file. New text goes in as whole lines, so no other line changes.</summary>
internal sealed class IniSettingsEditor : SettingsEditor
{
    private readonly IniOutline _outline;
    private readonly IniTextChanges _changes;

    // What goes at the end of the file, under new headers.
    private readonly Setting _newSections;

    /// <exception cref="ConfigException">The text has a mistake.</exception>
    public IniSettingsEditor(SourceText file, ConfigTree tree, IniDialect dialect)
        : base(file, tree)
    {
        var report = new Report();
        _outline = new IniOutline(file.Name, file.Text, dialect.For(file.Text), report);
        report.ThrowIfFailed();
        _changes = new IniTextChanges(_outline);
        _newSections = new Setting("", SettingKind.Section) { Shape = tree.Schema.Root };
    }

    public override bool StandsAlone(Entry entry) => _changes.IsWholeStatement(entry);

    public override bool CanEditElements(Setting list, Setting wanted)
    {
        var starts = list.Children.Select(element => element.Node).Where(IsOwn).Select(node => node!.Start).ToList();
        if (starts.Count == 0 || starts.Exists(IsNumbered)) return false;
        if (wanted.Children.TrueForAll(element => element.IsObject)) return starts.TrueForAll(start => start.Kind == EntryKind.Header);

        // A list on one line stays on one.
        if (starts.Count == 1 || !starts.TrueForAll(StandsAlone)) return false;
        return list.Children.Concat(wanted.Children).All(element => element.Kind == SettingKind.Value);
    }

    protected override void WriteAsNamed(Setting[] path, Setting value)
    {
        if (TryReplace(path, value)) return;
        Remove(path);
        if (IniWriter.IsEmptiedFirst(value) && !IniWriter.IsWrittenAsKey(value))
        {
            Add(path, value.WithChildren([]));
            value.ExtendsList = true;
        }

        Add(path, value);
    }

    public override void Remove(Setting[] path)
    {
        foreach (var entry in OwnEntries(path[^1].Node)) _changes.Remove(_changes.StatementAt(entry));

        // A header that only leads to a lower layer's keys, as [slave.1] may, leaves no trace in the tree.
        var names = NamesOf(path);
        if (path[^1].IsLeaf && path[^1].Node is not Branch) return;
        foreach (var block in _outline.Blocks.Where(block => StartsWith(block, names))) _changes.RemoveIfEmptied(block);
    }

    protected override void InsertAsNamed(Setting[] path, List<Setting> elements, Setting? before)
    {
        var last = path[^1].Children.FindLast(element => IsOwn(element.Node))!;
        var model = _changes.StatementAt(last.Node!.Start);
        var previous = before is null ? LastStatementOf(last) : _changes.StatementAt(before.Node!.Start).Previous!;
        if (model.IsKey)
        {
            var start = model.Text[..model.Line.ValueStart].TrimStart('\uFEFF');
            foreach (var element in elements) _changes.AddKeys(previous, $"{start}{IniText.Element(element)}\n");
            return;
        }

        foreach (var element in elements) _changes.AddSections(previous, IniWriter.Element(model.Key, element));
    }

    public override string Result() => _changes.Apply(new IniWriter(origins: false, descriptions: false).Write(_newSections));

    // [slave.1], [server1] and "tags.0" say which element they are.
    private static bool IsNumbered(Entry start) => start.Key is [.., var last] && char.IsAsciiDigit(last);

    private static List<string> NamesOf(Setting[] path) => [.. path.SelectMany(step => step.Name.Split('.', ':'))];

    private static bool StartsWith(IniBlock block, List<string> names)
    {
        if (block.Path.Count < names.Count) return false;
        return block.Path.Zip(names).All(pair => pair.First.AnswersTo(pair.Second));
    }

    private IniStatement LastStatementOf(Setting element)
    {
        var last = _changes.StatementAt(OwnEntries(element.Node).MaxBy(entry => entry.KeyStart)!);
        return element.IsLeaf ? last : _outline.Backwards(last.Block).First();
    }

    // One line that gives just this setting keeps its place, its spelling and its comment.
    private bool TryReplace(Setting[] path, Setting value)
    {
        var old = path[^1];
        if (OwnEntries(old.Node).Select(_changes.StatementAt).Distinct().ToList() is not [{ IsKey: true } line]) return false;
        if (old.Node is Branch && !IsPlainList(old, line)) return false;

        var isElement = path is [.., { Kind: SettingKind.List }, _];
        if (isElement) _changes.Replace(line, IniText.Element(value));
        else if (value.Kind == SettingKind.Value) _changes.Replace(line, IniText.Value(value.Text, value.NeedsQuotes || line.Entry.IsQuoted));
        else if (IniWriter.TakesOneLine(value)) _changes.Replace(line, IniText.Value(value));
        else return false;
        return true;
    }

    private static bool IsPlainList(Setting setting, IniStatement line)
    {
        if (!setting.IsFlatList) return false;
        return !IsNumbered(line.Entry) && !line.Key.EndsWith(']');
    }

    // A key goes into its section if the file has that. Anything inside an element does too, since a new header would belong to another.
    private void Add(Setting[] path, Setting value)
    {
        var lastElement = Enumerable.Range(1, path.Length - 1).LastOrDefault(depth => IsOwnElement(path, depth), -1);
        var isInElement = lastElement >= 0 && lastElement < path.Length - 1;
        var outermost = isInElement ? lastElement + 1 : path.Length - 1;
        var takesKeyLine = isInElement || IniWriter.IsWrittenAsKey(value);
        if (takesKeyLine && TryAddToInnermostSection(path, outermost, value)) return;
        Place(_newSections, path, value);
    }

    private bool TryAddToInnermostSection(Setting[] path, int outermost, Setting value)
    {
        for (var depth = path.Length - 1; depth >= outermost; depth--)
        {
            if (FindSection(path[..depth]) is not { } place) continue;
            var section = depth == 0 ? _newSections : path[depth - 1];
            AddKey(place, section, path[depth..], value);
            return true;
        }

        return false;
    }

    private bool IsOwnElement(Setting[] path, int depth) => path[depth - 1].Kind == SettingKind.List && IsOwn(path[depth].Node);

    private void AddKey(KeyPlace place, Setting section, Setting[] rest, Setting value)
    {
        var name = rest.Length == 1 ? IniWriter.KeyOf(section, value) : string.Join('.', rest.Select(step => step.Part));
        var lastKey = _outline.Backwards(place.Block).FirstOrDefault(statement => statement.IsKey);
        var key = IniLayout.IndentOf(lastKey) + place.Prefix + name;
        _changes.AddKeys(lastKey ?? place.Block.Header, IniWriter.Key(key, new IniLayout(_outline).SeparatorOf(place.Block), value));
    }

    // Where the file has the keys of this section; null if it has none and no header for them.
    private KeyPlace? FindSection(Setting[] path)
    {
        if (path.Length == 0) return new KeyPlace(_outline.Blocks[0], "");
        if (path[^1].Node is Branch section && FindByEntries(section) is { } place) return place;
        var names = NamesOf(path);
        var block = _outline.Candidates(names).FirstOrDefault(block => block.Path.Count == names.Count && StartsWith(block, names));
        return block is null ? null : new KeyPlace(block, "");
    }

    private KeyPlace? FindByEntries(Branch section)
    {
        if (HasOwnHeader(section)) return new KeyPlace(_changes.StatementAt(section.Start).Block, "");
        if (section.Children().OfType<Entry>().LastOrDefault(IsOwn) is not { } sibling) return null;

        // Beside "server.port", a new key is "server.timeout". The dots of a dictionary's key may be its own.
        var line = _changes.StatementAt(sibling);
        if (line.Parts.Count == 1) return new KeyPlace(line.Block, "");
        if (section.Shape?.Kind != ShapeKind.Object) return null;
        return new KeyPlace(line.Block, line.Key[..(line.Key.LastIndexOfAny(['.', ':']) + 1)]);
    }

    // [a.b] starts the section a too, but is the header of b.
    private bool HasOwnHeader(Branch section)
    {
        if (!IsOwn(section) || section.Start.Kind != EntryKind.Header) return false;
        return section.Children().All(child => child.Start != section.Start);
    }

    /// <summary>A block, and what a key starts with there to be in the section that is meant.</summary>
    private sealed record KeyPlace(IniBlock Block, string Prefix);
}
