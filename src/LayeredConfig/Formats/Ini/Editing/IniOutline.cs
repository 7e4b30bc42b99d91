using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>A header with its keys. The keys before any header are a block with no header line.</summary>
internal sealed class IniBlock(IniLine? header, List<IniHeaderPart> path)
{
    public IniLine? Header { get; } = header;

    public List<IniHeaderPart> Path { get; } = path;

    public List<IniItem> Items { get; } = [];
}

/// <summary>A line with a key, and the parts of that key.</summary>
internal sealed record IniItem(IniBlock Block, IniLine Line, List<string> Parts);

/// <summary>One part of a header.</summary>
/// <param name="Name">The part as written.</param>
/// <param name="Occurrence">Which of the repeated sections of this name it means, from 0.</param>
/// <param name="Headers">How many headers in the whole file end in this part.</param>
internal sealed record IniHeaderPart(string Name, int Occurrence, IniHeaderCount Headers)
{
    /// <summary>The name is data, in which case, <c>-</c> and <c>_</c> count: it is quoted, or is a section of Python's.</summary>
    public bool IsExact { get; init; }

    public bool AnswersTo(string name) => IsExact ? name == Name : Spelling.Matches(name, Spelling.Relax(Name));
}

/// <summary>A count that all occurrences of a section share, since it grows after the first ones have been read.</summary>
internal sealed class IniHeaderCount
{
    public int Count { get; set; }
}

/// <summary>The sections and keys of one INI text, addressed by dotted keys with no bound type to help.</summary>
internal sealed class IniOutline
{
    private readonly Dictionary<string, IniHeaderCount> _headerCounts = [];

    public IniOutline(SourceText source, IniDialect dialect, Report report)
    {
        Source = source;
        Dialect = dialect;
        var scanner = new IniScanner(source.Text, dialect);
        while (scanner.Read(out var line))
        {
            if (line.Kind == IniLineKind.Fault) IniReader.ReportFault(line, source, report);
            else if (line.Kind == IniLineKind.Header) AddBlock(line, report);
            else if (line.Kind == IniLineKind.Value) AddItem(line);
        }
    }

    public SourceText Source { get; }

    public IniDialect Dialect { get; }

    public List<IniBlock> Blocks { get; } = [new IniBlock(null, [])];

    public IEnumerable<IniItem> Items => Blocks.SelectMany(block => block.Items);

    /// <summary>Splits at every dot and colon, quoted or not, so that any spelling of a key gives the same parts.</summary>
    public static List<string> Split(string key, KeyStyle style = KeyStyle.Quotes) =>
        [.. KeySyntax.Split(key, null, style | KeyStyle.Dots).SelectMany(part => part.Name.Split('.', ':'))];

    /// <summary>
    /// How many of the parts name the block, or -1. An index after a part picks an occurrence; without one, any will do.
    /// </summary>
    public static int Match(IniBlock block, List<string> parts)
    {
        var matched = 0;
        for (var i = 0; i < block.Path.Count; i++)
        {
            var headerPart = block.Path[i];
            if (matched == parts.Count || !headerPart.AnswersTo(parts[matched])) return -1;
            matched++;

            // The last part is the key's own name, even if it is a number.
            var isInsidePath = matched < parts.Count - 1;
            if (!isInsidePath || !PicksOccurrence(parts[matched], block, i)) continue;
            if (parts[matched] != headerPart.Occurrence.ToString(CultureInfo.InvariantCulture)) return -1;
            matched++;
        }

        return matched;
    }

    public Entry EntryOf(IniItem item) => item.Line.ToEntry(Source);

    /// <summary>The lines of a key, all from one section. <c>tag.1</c> is the second of a repeated key.</summary>
    public List<IniItem> Find(string key)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        var parts = Split(key);
        var found = FindAll(parts, AreSameRelaxed);
        if (found.Count == 0) return FindByIndex(key, parts);
        RequireOneSection(key, found);
        if (found.Count == 1) return found;

        // Where one section has both a-b and a_b, the exact spelling picks one.
        var exact = FindAll(parts, (a, b) => a == b);
        if (exact.Count == 0) return found;
        RequireOneSection(key, exact);
        return exact;
    }

    /// <summary>The error for a key that is in several repeated sections. It shows where an index would go.</summary>
    public ConfigException Ambiguous(string key, IniBlock block)
    {
        var parts = Split(key);
        var repeated = Math.Max(0, block.Path.FindIndex(part => part.Headers.Count > 1));
        string WithIndex(string index) => string.Join('.', [.. parts[..(repeated + 1)], index, .. parts[(repeated + 1)..]]);

        var header = block.Header.GetValueOrDefault();
        var problem = Problem.Ambiguous(ConfigSeverity.Error, key, [WithIndex("0"), WithIndex("1")]);
        return Report.Failure(problem, new SourceSpan(Source, header.KeyStart, header.KeyLength), key);
    }

    private static bool AreSameRelaxed(string a, string b) => Spelling.Matches(a, Spelling.Relax(b));

    // A number after a section's name picks an occurrence, unless the header has that number itself, as [slave.1] does.
    private static bool PicksOccurrence(string part, IniBlock block, int pathIndex)
    {
        if (!IntegerText.IsDigits(part) || block.Path[pathIndex].Headers.Count == 0) return false;
        return block.Path.ElementAtOrDefault(pathIndex + 1)?.Name != part;
    }

    private static bool HasKey(IniItem item, List<string> parts, Func<string, string, bool> areSame) =>
        item.Parts.Count == parts.Count && parts.Zip(item.Parts).All(pair => areSame(pair.Second, pair.First));

    private string KeyOf(IniLine line) => Source.Text[line.KeyStart..line.KeyEnd];

    private void AddBlock(IniLine header, Report report)
    {
        var names = KeySyntax.Split(KeyOf(header), null, Dialect.HeaderStyle | KeyStyle.Dots)
            .SelectMany(part => part.Name.Split('.', ':').Select(name => part with { Name = name }))
            .ToList();
        if (names.Count > Limits.Depth)
        {
            report.Add(Problem.TooDeep(), new SourceSpan(Source, header.KeyStart, 1));
            return;
        }

        var path = new List<IniHeaderPart>();

        // The identity has each parent's occurrence in it, so that [a.b] is counted afresh under each [a].
        var identity = "";
        foreach (var (name, isQuoted) in names)
        {
            var isExact = isQuoted || Dialect.Continuation == IniContinuation.Indentation;
            identity += "\0" + (isExact ? name : Spelling.Relax(name));
            _headerCounts.TryAdd(identity, new IniHeaderCount());
            var headers = _headerCounts[identity];
            var isLast = path.Count == names.Count - 1;
            if (isLast) headers.Count++;

            var occurrence = Math.Max(0, headers.Count - 1);
            path.Add(new IniHeaderPart(name, occurrence, headers) { IsExact = isExact });
            identity += "\0" + occurrence;
        }

        Blocks.Add(new IniBlock(header, path));
    }

    private void AddItem(IniLine line)
    {
        var key = KeyOf(line);
        var hasListSuffix = key.Length > 2 && key.EndsWith("[]", StringComparison.Ordinal);
        if (hasListSuffix) key = key[..^2];

        var block = Blocks[^1];
        block.Items.Add(new IniItem(block, line, Split(key, Dialect.KeyStyle)));
    }

    private List<IniItem> FindByIndex(string key, List<string> parts)
    {
        if (parts.Count < 2) return [];
        if (!int.TryParse(parts[^1], NumberStyles.None, CultureInfo.InvariantCulture, out var index)) return [];

        var repeats = FindAll(parts[..^1], AreSameRelaxed);
        RequireOneSection(key, repeats);
        return index < repeats.Count ? [repeats[index]] : [];
    }

    private List<IniItem> FindAll(List<string> parts, Func<string, string, bool> areSame)
    {
        var found = new List<IniItem>();
        foreach (var block in Blocks)
        {
            var matched = Match(block, parts);
            if (matched < 0) continue;
            var rest = parts[matched..];
            found.AddRange(block.Items.Where(item => HasKey(item, rest, areSame)));
        }

        return found;
    }

    private void RequireOneSection(string key, List<IniItem> found)
    {
        var elsewhere = found.Find(item => item.Block != found[0].Block);
        if (elsewhere is not null) throw Ambiguous(key, elsewhere.Block);
    }
}
