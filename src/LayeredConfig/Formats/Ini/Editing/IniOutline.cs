using System.Globalization;
using System.Runtime.InteropServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Formats;

/// <summary>The sections and keys of one INI text, addressed by dotted keys with no bound type to help.</summary>
internal sealed class IniOutline
{
    private readonly string _name;
    private readonly Dictionary<string, IniHeaderCount> _headerCounts = [];
    private readonly IniBlockIndex _index = new();
    private readonly List<IniStatement> _asRead;
    private readonly Report _report;
    private bool _hasIndex;

    /// <summary>Cuts the text into statements and blocks. Their names are read by <see cref="IndexNames"/>, which most saves can do without.</summary>
    public IniOutline(string name, string text, IniDialect dialect, Report report)
    {
        (_name, _report, Dialect) = (name, report, dialect);
        var source = SourceOf(text);
        _asRead = IniStatement.Split(text, dialect, fault => IniReader.ReportFault(fault, source, report));
        DialectHints.NameBetterDialect(source, faults: report.Errors, report);

        Last = _asRead[0];
        AddBlock(Last);
        foreach (var statement in _asRead.Skip(1)) Insert(statement, after: Last);
    }

    public IniDialect Dialect { get; }

    /// <summary>The one that new lines get.</summary>
    public string LineBreak => TextEdit.LineBreakOf(Statements().Select(statement => statement.Text).FirstOrDefault(Lines.HasBreak, ""));

    public List<IniBlock> Blocks { get; } = [];

    public IniStatement Last { get; private set; }

    /// <summary>How many keys have several parts.</summary>
    public int DottedKeys { get; private set; }

    public bool HasDottedHeader { get; private set; }

    public string Text => string.Concat(Statements().Select(statement => statement.Text));

    /// <summary>Splits at every dot and colon, quoted or not, so that any spelling of a key gives the same parts.</summary>
    public static List<string> Split(string key, KeyStyle style = KeyStyle.Quotes)
    {
        // This runs for every line, and nearly all have a key of one plain part.
        if (!key.AsSpan().ContainsAny('.', ':', '"')) return [key];
        return [.. KeySyntax.Split(key, null, style | KeyStyle.Dots).SelectMany(part => part.Name.Split('.', ':'))];
    }

    /// <summary>Gives each block its path and each key its parts, and reports a header that is nested too deeply.</summary>
    public IniOutline IndexNames()
    {
        if (_hasIndex) return this;
        _hasIndex = true;
        _index.Add(Blocks[0]);
        foreach (var statement in _asRead)
        {
            if (!TryIndex(statement)) _report.Add(Problem.TooDeep(), new SourceSpan(SourceOf(Text), statement.Offset + statement.Line.KeyStart, 1));
        }

        return this;
    }

    public IEnumerable<IniStatement> Statements()
    {
        for (var statement = Blocks[0].Header; statement is not null; statement = statement.Next) yield return statement;
    }

    /// <summary>The statement at an offset of the text as it was read.</summary>
    public IniStatement StatementAt(int offset) => _asRead[~CollectionsMarshal.AsSpan(_asRead).BinarySearch(new StartsAfter(offset)) - 1];

    /// <summary>The blocks that a key may be in. <see cref="IniBlock.Match"/> tells for sure.</summary>
    public IEnumerable<IniBlock> Candidates(List<string> parts) => IndexNames()._index.Candidates(parts);

    /// <summary>The block's statements, from its last back to its header.</summary>
    public IEnumerable<IniStatement> Backwards(IniBlock block)
    {
        var last = Blocks.ElementAtOrDefault(block.Position + 1)?.Header.Previous ?? Last;
        return last.Backwards().TakeWhile(statement => statement.Block == block);
    }

    /// <summary>The lines of a key, all from one section. <c>tag.1</c> is the second of a repeated key.</summary>
    public List<IniStatement> Find(string key)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        var parts = Split(key);
        var found = FindAll(key, parts);
        if (found.Count == 0) return FindByIndex(key, parts);
        if (found.Count == 1) return found;

        // Where one section has both a-b and a_b, the exact spelling picks one. But a later line that wins may differ in case.
        var comparer = Dialect.LastKeyWins ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;
        var exact = found.FindAll(line => line.Parts.SequenceEqual(parts[^line.Parts.Count..], comparer));
        return exact.Count > 0 ? exact : found;
    }

    /// <summary>The error for a key that is in several repeated sections. It shows where an index would go.</summary>
    public ConfigException Ambiguous(string key, IniBlock block)
    {
        var parts = Split(key);
        var repeated = Math.Max(0, block.Path.FindIndex(part => part.Headers.Count > 1));
        string WithIndex(string index) => string.Join('.', [.. parts[..(repeated + 1)], index, .. parts[(repeated + 1)..]]);

        var offset = block.Header.Backwards().Skip(1).Sum(statement => statement.Text.Length);
        var header = block.Header.IsPreamble ? null : block.Header.Line.Shifted(offset).ToEntry(SourceOf(Text));
        var problem = Problem.Ambiguous(ConfigSeverity.Error, key, [WithIndex("0"), WithIndex("1")]);
        return Report.Failure(problem, header?.KeySpan ?? default, key);
    }

    /// <summary>A header may only follow the last statement. False for one that is nested too deeply, whose block then has no name.</summary>
    public bool TryInsert(IniStatement statement, IniStatement after)
    {
        Insert(statement, after);
        return TryIndex(statement);
    }

    /// <summary>Takes a key out. <paramref name="remainder"/> is what stays of its text, such as the comments after it.</summary>
    public void Remove(IniStatement key, string remainder)
    {
        key.Previous!.Text += remainder;
        key.Unchain();
        key.Block.Remove(key);
        if (key == Last) Last = key.Previous;
        if (key.Parts.Count > 1) DottedKeys--;
    }

    /// <summary>The outline of another text, in the same dialect; null if that has a mistake.</summary>
    public IniOutline? Reread(string text)
    {
        var report = new Report();
        var outline = new IniOutline(_name, text, Dialect, report).IndexNames();
        return report.HasErrors ? null : outline;
    }

    private SourceText SourceOf(string text) => new(_name, text, SourceKind.NamedFile) { HasLines = true };

    private void Insert(IniStatement statement, IniStatement after)
    {
        statement.ChainAfter(after);
        statement.Block = after.Block;
        if (after == Last) Last = statement;
        if (statement.Line.Kind == IniLineKind.Header) AddBlock(statement);
    }

    private void AddBlock(IniStatement header) => Blocks.Add(header.Block = new IniBlock(header, Blocks.Count));

    private bool TryIndex(IniStatement statement)
    {
        if (statement.IsKey) AddKey(statement);
        if (statement.IsPreamble || statement.Line.Kind != IniLineKind.Header) return true;
        if (PathOf(statement) is not { } path) return false;
        statement.Block.Path = path;
        _index.Add(statement.Block);
        HasDottedHeader |= path.Count > 1;
        return true;
    }

    private void AddKey(IniStatement statement)
    {
        var key = statement.Key;
        if (key is [_, .., '[', ']']) key = key[..^"[]".Length];
        statement.Parts = Split(key, Dialect.KeyStyle);
        statement.Block.Add(statement);
        if (statement.Parts.Count > 1) DottedKeys++;
    }

    // Counts the header as one more occurrence of its name. Null past the depth limit.
    private List<IniHeaderPart>? PathOf(IniStatement header)
    {
        var names = KeySyntax.Split(header.Key, null, Dialect.HeaderStyle | KeyStyle.Dots)
            .SelectMany(part => part.Name.Split('.', ':').Select(name => part with { Name = name }))
            .ToList();
        if (names.Count > Limits.Depth) return null;

        // The identity has each parent's occurrence in it, so that [a.b] is counted afresh under each [a].
        var identity = "";
        var path = new List<IniHeaderPart>();
        foreach (var (name, isQuoted) in names)
        {
            var isExact = isQuoted || Dialect.HasExactSections;
            identity += "\0" + (isExact ? name : Spelling.Relax(name));
            _headerCounts.TryAdd(identity, new IniHeaderCount());
            var headers = _headerCounts[identity];
            var isLast = path.Count == names.Count - 1;
            if (isLast) headers.Count++;

            var occurrence = Math.Max(0, headers.Count - 1);
            path.Add(new IniHeaderPart(name, occurrence, headers) { IsExact = isExact });
            identity += "\0" + occurrence;
        }

        return path;
    }

    private List<IniStatement> FindByIndex(string key, List<string> parts)
    {
        if (parts.Count < 2) return [];
        if (!int.TryParse(parts[^1], NumberStyles.None, CultureInfo.InvariantCulture, out var index)) return [];

        var repeats = FindAll(key, parts[..^1]);
        return index < repeats.Count ? [repeats[index]] : [];
    }

    // The list is the block's own, so that picking one of many repeats does not copy them all.
    private List<IniStatement> FindAll(string key, List<string> parts)
    {
        var blocks = Candidates(parts).Where(block => block.LinesOf(parts).Count > 0).OrderBy(block => block.Position).ToList();
        if (blocks.Count == 1) return blocks[0].LinesOf(parts);

        // Where the last key wins, a section that is opened again is the same section.
        if (blocks.Count > 1 && !Dialect.LastKeyWins) throw Ambiguous(key, blocks[1]);
        return [.. blocks.SelectMany(block => block.LinesOf(parts))];
    }

    private readonly struct StartsAfter(int offset) : IComparable<IniStatement>
    {
        public int CompareTo(IniStatement? other) => other!.Offset > offset ? -1 : 1;
    }
}
