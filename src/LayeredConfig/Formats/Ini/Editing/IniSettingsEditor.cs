using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Changes bound settings in an INI file. New text goes in as whole lines, so no other line changes.</summary>
internal sealed class IniSettingsEditor(SourceText file, ConfigTree tree, IniDialect dialect) : SettingsEditor(file, tree)
{
    // A header that opens a section again leaves no trace in the tree, so those of a removed section are found by its name.
    private readonly List<List<string>> _removedSections = [];

    // The text is read only once something is asked of it.
    private IniOutline Outline => field ??= ReadOutline();

    private IniTextChanges Changes => field ??= new IniTextChanges(Outline);

    // What goes at the end of the file, under new headers.
    private Setting NewSections => field ??= new Setting("", SettingKind.Section) { Shape = Root.Shape };

    public override bool StandsAlone(Entry entry)
    {
        var statement = StatementAt(entry);
        var line = statement.Line.Shifted(statement.Offset);
        return (line.KeyStart, line.ValueStart, line.ValueLength) == (entry.KeyStart, entry.ValueStart, entry.ValueLength);
    }

    public override bool HasOwnHeader(Branch section) => !section.IsList && OwnHeaderOf(section) is not null;

    public override bool CanEditElements(Setting list, Setting wanted)
    {
        var starts = list.Children.Select(element => element.Node).Where(IsOwn).Select(node => node!.Start).ToList();
        if (starts.Count == 0 || starts.Exists(IsNumbered)) return false;
        var isListOfSections = list.Shape?.Element?.Kind == ShapeKind.Object && wanted.Children.TrueForAll(element => element.IsObject || element.Node is Branch);
        if (isListOfSections || wanted.Children.Count == 0 && starts[0].Kind == EntryKind.Header) return starts.TrueForAll(start => start.Kind == EntryKind.Header);

        // A list on one line stays on one.
        if (starts.Count == 1 || !starts.TrueForAll(StandsAlone)) return false;
        return list.Children.Concat(wanted.Children).All(element => element.Kind == SettingKind.Value);
    }

    protected override void WriteAsNamed(Setting[] path, Setting value)
    {
        // An included file's elements are in the same layer, so these would be added to them.
        var followsIncluded = value is { IsNonEmptyList: true, ExtendsList: false } && path[^1].Children.Exists(element => element.Node is { } node && IsIncluded(node.Start));
        if (!followsIncluded && TryReplace(path, value)) return;
        RemoveButComments(path);
        if (followsIncluded || (IniWriter.IsEmptiedFirst(value) && !IniWriter.IsWrittenAsKey(value)))
        {
            Add(path, value.WithChildren([]));
            value.ExtendsList = true;
        }

        Add(path, value);
    }

    public override void Remove(Setting[] path)
    {
        foreach (var entry in OwnEntries(path[^1].Node)) Changes.Remove(StatementAt(entry));

        if (!path[^1].IsLeaf || path[^1].Node is Branch) _removedSections.Add(NamesOf(path));
    }

    public override void RemoveButComments(Setting[] path)
    {
        Remove(path);
        foreach (var entry in OwnEntries(path[^1].Node)) Changes.KeepComment(StatementAt(entry));
    }

    protected override void InsertAsNamed(Setting[] path, List<Setting> elements, Setting? before)
    {
        var last = path[^1].Children.Where(IsOwnElement).MaxBy(element => OwnStart(element.Node)!.KeyStart)!;
        var model = FirstStatementOf(last);
        var previous = before is null ? StatementsOf(last)[^1] : FirstStatementOf(before).Previous!;
        if (model.IsKey)
        {
            var start = model.Text[..model.Line.ValueStart].TrimStart('\uFEFF');
            foreach (var element in elements) Changes.AddKeys(previous, $"{start}{IniText.Element(element)}\n");
            return;
        }

        foreach (var element in elements) Changes.AddSections(previous, IniWriter.Element(model.Key, element));
    }

    public override void Reorder(List<Setting> places, List<Setting> moved)
    {
        foreach (var (place, element) in places.Zip(moved).Where(pair => pair.First != pair.Second)) Changes.Move(StatementsOf(element), to: StatementsOf(place));
    }

    public override bool TryRename(Setting[] path, Setting renamed)
    {
        if (path.Length < 2 || !Outline.Dialect.HasOwnSyntax && !KeySyntax.IsPlain(renamed.Name)) return false;
        Outline.IndexNames();
        var lines = OwnEntries(path[^1].Node).Select(StatementAt).ToList();
        var isRenamed = false;
        foreach (var statement in lines.Union(lines.Select(line => line.Block.Header).Where(header => !header.IsPreamble)))
        {
            if (IniRenaming.WithKey(statement, path[^2], path[^1], renamed) is not { } name) continue;
            Changes.Rename(statement, name);
            isRenamed = true;
        }

        return isRenamed;
    }

    public override bool TryMakeWhole(Setting[] path, List<Setting> elements, bool mustClear)
    {
        if (!elements.TrueForAll(element => element.Node is Branch section && OwnHeaderOf(section) is not null)) return false;
        if (mustClear && path[..^1].Any(step => step.Kind == SettingKind.List)) return false;
        var statements = elements.SelectMany(StatementsOf).ToList();
        var hasComment = statements.Exists(statement => IniTextChanges.WithComments(statement).AsSpan().ContainsAny(";#/"));
        if (!hasComment) return false;
        var renamed = statements.Where(statement => !statement.IsKey).ToDictionary(header => header, header => IniRenaming.WithoutIndex(header, path[^1]));
        var canBeUnnumbered = elements.TrueForAll(element => IsOwnElement(element) || renamed[FirstStatementOf(element)] is not null);
        if (!canBeUnnumbered || (!mustClear && elements.TrueForAll(IsOwnElement))) return false;
        foreach (var (header, name) in renamed.Where(pair => pair.Value is not null)) Changes.Rename(header, name!);
        if (mustClear) ClearBefore(path, FirstStatementOf(elements[0]));
        return true;
    }

    // The writers spell for the default dialect. Another gets the first spelling that it reads back.
    protected override Setting Spelt(Setting value)
    {
        var dialect = Outline.Dialect;
        if (dialect.HasOwnSyntax || value.Kind != SettingKind.Value) return value;
        bool ReadsBack(string spelling) => IniStatement.Split($"[s]\nk = {spelling}\n", dialect, _ => { }) is [_, _, var key] && key.Entry.Text.SequenceEqual(value.Text);
        return value with { Notes = value.Notes with { InDialect = Array.Find(IniSpellings.Of(value.Text, dialect, wasQuoted: false, "\n"), ReadsBack) } };
    }

    protected override bool IsElement(Entry start) => !IsNumbered(start) && StandsAlone(start);

    // Where the file has emptied the list with "key = []", the elements take that line's place, unless they would be added to a lower list.
    protected override void ExtendAsNamed(Setting[] path, Setting added)
    {
        var merges = added.Member?.ListMerge is { Mode: not ListMergeMode.Replace };
        if (path[^1].Children.Count == 0 && !merges) WriteAsNamed(path, added);
        else if (!TryAddHeadersInsideElement(path, added)) Add(path, added);
    }

    // [site.peer] belongs to the latest [site], so it goes directly after that one. Unlike a list on one line, it can be changed key by key.
    private bool TryAddHeadersInsideElement(Setting[] path, Setting list)
    {
        if (path is not [.., { Kind: SettingKind.List }, { Node: Branch section } element, _] || IniWriter.IsWrittenAsKey(list)) return false;
        if (OwnHeaderOf(section) is null) return false;
        var header = $"{FirstStatementOf(element).Key}.{list.Part}";
        foreach (var added in list.Children) Changes.AddSections(StatementsOf(element)[^1], IniWriter.Element(header, added));
        return true;
    }

    public override string Result()
    {
        var emptied = _removedSections.Count == 0 ? [] : Outline.IndexNames().Blocks.FindAll(Changes.IsEmptied);
        foreach (var block in emptied.Where(block => _removedSections.Exists(names => StartsWith(block, names)))) Changes.Remove(block.Header);
        Changes.SectionsAtEnd = new IniWriter(origins: false, descriptions: false).Write(NewSections);
        return Changes.Apply();
    }

    // [slave.1], [server1] and "tags.0" say which element they are.
    private static bool IsNumbered(Entry start) => start.Key is [.., var last] && char.IsAsciiDigit(last);

    private static List<string> NamesOf(Setting[] path) => [.. path.SelectMany(step => step.Name.Split('.', ':'))];

    private static bool StartsWith(IniBlock block, List<string> names)
    {
        if (block.Path.Count < names.Count) return false;
        return block.Path.Zip(names).All(pair => pair.First.AnswersTo(pair.Second));
    }

    private IniOutline ReadOutline()
    {
        var report = new Report();
        var outline = new IniOutline(FileName, Text, dialect.For(Text), report);
        report.ThrowIfFailed();
        return outline;
    }

    private IniStatement StatementAt(Entry entry) => Outline.StatementAt(entry.KeyStart);

    private IniStatement FirstStatementOf(Setting element) => StatementAt(OwnStart(element.Node)!);

    // An element's line, or its blocks whole, in the order of the text.
    private List<IniStatement> StatementsOf(Setting element)
    {
        var first = FirstStatementOf(element);
        if (first.IsKey) return [first];
        var blocks = OwnEntries(element.Node).Select(StatementAt).Where(line => !line.IsKey).Select(header => header.Block).Distinct();
        return [.. blocks.OrderBy(block => block.Position).SelectMany(block => Outline.Backwards(block).Reverse())];
    }

    private void ClearBefore(Setting[] path, IniStatement firstElement)
    {
        var emptied = path[^1].WithChildren([]);
        if (path.Length == 1) Add(path, emptied);
        else Changes.AddSections(firstElement.Previous!, $"[{Setting.KeyOf(path[..^1])}]\n{IniWriter.Key(emptied.Part, " = ", emptied)}");
    }

    // One line that gives just this setting keeps its place, its spelling and its comment.
    private bool TryReplace(Setting[] path, Setting value)
    {
        var old = path[^1];
        if (OwnEntries(old.Node).Select(StatementAt).Distinct().ToList() is not [{ IsKey: true } line]) return false;
        if (old.Node is Branch && !IsPlainList(old, line)) return false;

        var isElement = path is [.., { Kind: SettingKind.List }, _];
        var keepsQuotes = line.Entry.IsQuoted && (!value.IsUntyped || value.ValueKind == ValueKind.Text);
        if (isElement) Changes.Replace(line, IniText.Element(value));
        else if (value.Kind == SettingKind.Value) Changes.Replace(line, IniText.Value(value, value.NeedsQuotes || keepsQuotes));
        else if (IniWriter.TakesOneLine(value)) Changes.Replace(line, IniText.Value(value));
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
        Place(NewSections, path, value);
    }

    private bool TryAddToInnermostSection(Setting[] path, int outermost, Setting value)
    {
        for (var depth = path.Length - 1; depth >= outermost; depth--)
        {
            if (FindSection(path[..depth]) is not { } place) continue;
            var section = depth == 0 ? NewSections : path[depth - 1];
            AddKey(place, section, path[depth..], value);
            return true;
        }

        return false;
    }

    private bool IsOwnElement(Setting[] path, int depth) => path[depth - 1].Kind == SettingKind.List && (IsOwn(path[depth].Node) || IsOwnElement(path[depth]));

    private void AddKey(KeyPlace place, Setting section, Setting[] rest, Setting value)
    {
        var name = rest.Length == 1 ? IniWriter.KeyOf(section, value) : Setting.KeyOf(rest);
        new IniLayout(Outline, Changes).AddKeys(place.Block, place.Prefix + name, (key, separator) => IniWriter.Key(key, separator, value));
    }

    // Where the file has the keys of this section; null if it has none and no header for them.
    private KeyPlace? FindSection(Setting[] path)
    {
        if (path.Length == 0) return new KeyPlace(Outline.Blocks[0], "");
        if (path[^1].Node is Branch section && FindByEntries(section) is { } place) return place;
        var names = NamesOf(path);
        var block = Outline.Candidates(names).FirstOrDefault(block => block.Path.Count == names.Count && StartsWith(block, names));
        return block is null ? null : new KeyPlace(block, "");
    }

    private KeyPlace? FindByEntries(Branch section)
    {
        if (OwnHeaderOf(section) is { } header) return new KeyPlace(StatementAt(header).Block, "");
        if (section.Children().OfType<Entry>().LastOrDefault(entry => IsOwn(entry) && !HasMoved(entry)) is not { } sibling) return null;

        // Beside "server.port", a new key is "server.timeout". The dots of a dictionary's key may be its own.
        var line = StatementAt(sibling);
        if (IniOutline.Split(line.Key, Outline.Dialect.KeyStyle).Count == 1) return new KeyPlace(line.Block, "");
        if (section.Shape?.Kind != ShapeKind.Object) return null;
        return new KeyPlace(line.Block, line.Key[..(line.Key.LastIndexOfAny(['.', ':']) + 1)]);
    }

    // [a.b] starts the section a too, but is the header of b.
    private Entry? OwnHeaderOf(Branch section)
    {
        if (OwnStart(section) is not { Kind: EntryKind.Header } header) return null;
        return section.Children().SelectMany(StartsOf).Contains(header) ? null : header;
    }

    /// <summary>A block, and what a key starts with there to be in the section that is meant.</summary>
    private sealed record KeyPlace(IniBlock Block, string Prefix);
}
