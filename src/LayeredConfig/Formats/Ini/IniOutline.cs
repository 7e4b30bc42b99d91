using System.Globalization;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>A header with its keys. The keys before any header are a block with no header line.</summary>
internal sealed class IniBlock(IniLine? header, List<IniStep> path)
{
    public IniLine? Header { get; } = header;

    public List<IniStep> Path { get; } = path;

    public List<IniItem> Items { get; } = [];
}

internal sealed record IniItem(IniBlock Block, IniLine Line, List<string> Parts);

/// <summary>One part of a header. <paramref name="Occurrence"/> counts the headers that ended in this same part.</summary>
internal sealed record IniStep(string Name, int Occurrence, StrongBox<int> Repeats);

/// <summary>The sections and keys of one INI text, addressed by dotted keys with no bound type to help.</summary>
internal sealed class IniOutline
{
    public IniOutline(SourceText source, IniDialect dialect, Report report)
    {
        (Source, Dialect) = (source, dialect);
        var scanner = new IniScanner(source.Text, dialect);
        var repeats = new Dictionary<string, StrongBox<int>>();
        while (scanner.Read(out var line))
        {
            var key = line.Kind == IniLineKind.Fault ? "" : source.Text.Substring(line.KeyStart, line.KeyLength);
            if (line.Kind == IniLineKind.Fault) IniReader.ReportFault(line, source, report);
            else if (line.Kind == IniLineKind.Header) Blocks.Add(new IniBlock(line, PathOf(Split(key, dialect.HeaderStyle), repeats)));
            else if (line.Kind == IniLineKind.Value)
                Blocks[^1].Items.Add(new IniItem(Blocks[^1], line, Split(key is [_, .., '[', ']'] ? key[..^2] : key, dialect.KeyStyle)));
        }
    }

    public SourceText Source { get; }

    public IniDialect Dialect { get; }

    public List<IniBlock> Blocks { get; } = [new IniBlock(null, [])];

    public IEnumerable<IniItem> Items => Blocks.SelectMany(block => block.Items);

    /// <summary>Splits at every dot and colon, quoted or not, so that any spelling of a key gives the same parts.</summary>
    public static List<string> Split(string key, KeyStyle style = KeyStyle.Quotes) =>
        [.. KeySyntax.Split(key, null, style | KeyStyle.Dots).SelectMany(part => part.Name.Split('.', ':'))];

    /// <summary>How many of the parts name the block, or -1. An index after a part picks an occurrence; without one, any will do.</summary>
    public static int Match(IniBlock block, List<string> parts)
    {
        var at = 0;
        for (var i = 0; i < block.Path.Count; i++)
        {
            var step = block.Path[i];
            if (at >= parts.Count || !Same(parts[at++], step.Name)) return -1;
            var isIndex = at < parts.Count - 1 && IntegerText.IsDigits(parts[at]) && step.Repeats.Value > 0
                && !(i + 1 < block.Path.Count && block.Path[i + 1].Name == parts[at]);
            if (isIndex && parts[at++] != step.Occurrence.ToString(CultureInfo.InvariantCulture)) return -1;
        }

        return at;
    }

    /// <summary>The lines of a key, all from one section. <c>tag.1</c> is the second of a repeated key.</summary>
    public List<IniItem> Find(string key)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        var parts = Split(key);
        var found = Find(parts, Same);

        // Where one section has both a-b and a_b, the exact spelling picks one.
        if (found.Count > 1 && found.TrueForAll(item => item.Block == found[0].Block) && Find(parts, (a, b) => a == b) is { Count: > 0 } exact)
            found = exact;
        if (found.Count == 0 && parts.Count > 1 && int.TryParse(parts[^1], NumberStyles.None, CultureInfo.InvariantCulture, out var index))
            found = [.. RequireOneSection(key, Find(parts[..^1], Same)).Skip(index).Take(1)];
        return RequireOneSection(key, found);
    }

    public ConfigException Ambiguous(string key, IniBlock block)
    {
        var parts = Split(key);
        var at = Math.Max(0, block.Path.FindIndex(step => step.Repeats.Value > 1)) + 1;
        var choices = Enumerable.Range(0, 2)
            .Select(index => string.Join('.', [.. parts[..at], index.ToString(CultureInfo.InvariantCulture), .. parts[at..]]));
        return Report.Failure(Problem.Ambiguous(ConfigSeverity.Error, key, [.. choices]),
            new SourceSpan(Source, block.Header?.KeyStart ?? 0, block.Header?.KeyLength ?? 0), key);
    }

    private static bool Same(string a, string b) => Spelling.Matches(a, Spelling.Relax(b));

    private static List<IniStep> PathOf(List<string> names, Dictionary<string, StrongBox<int>> repeats)
    {
        var (path, identity) = (new List<IniStep>(), "");
        for (var i = 0; i < names.Count; i++)
        {
            identity += "\0" + Spelling.Relax(names[i]);
            if (!repeats.TryGetValue(identity, out var count)) repeats[identity] = count = new StrongBox<int>();
            if (i == names.Count - 1) count.Value++;
            path.Add(new IniStep(names[i], Math.Max(0, count.Value - 1), count));
            identity += "\0" + path[^1].Occurrence;
        }

        return path;
    }

    private List<IniItem> Find(List<string> parts, Func<string, string, bool> same)
    {
        var found = new List<IniItem>();
        foreach (var block in Blocks)
        {
            if (Match(block, parts) is var at and >= 0)
                found.AddRange(block.Items.Where(item => item.Parts.Count == parts.Count - at
                    && item.Parts.Select((part, i) => same(part, parts[at + i])).All(equal => equal)));
        }

        return found;
    }

    private List<IniItem> RequireOneSection(string key, List<IniItem> found) =>
        found.Find(item => item.Block != found[0].Block) is { } other ? throw Ambiguous(key, other.Block) : found;
}
