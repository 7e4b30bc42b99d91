using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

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

/// <summary>A header with its keys. The keys before any header are a block with an empty path.</summary>
/// <param name="header">The statement that opens it.</param>
/// <param name="position">Its place among the blocks of the text.</param>
internal sealed class IniBlock(IniStatement header, int position)
{
    public IniStatement Header { get; } = header;

    /// <summary>The parts of its name, once the outline has indexed those.</summary>
    public List<IniHeaderPart> Path { get => field ??= []; set; }

    public int Position { get; } = position;

    /// <summary>How many of its keys have several parts.</summary>
    public int DottedKeys { get; private set; }

    private Dictionary<string, List<IniStatement>> Keys => field ??= [];

    public void Add(IniStatement key)
    {
        var name = RelaxedName(key.Parts);
        Keys.TryAdd(name, []);
        Keys[name].Add(key);
        if (key.Parts.Count > 1) DottedKeys++;
    }

    public void Remove(IniStatement key)
    {
        Keys[RelaxedName(key.Parts)].Remove(key);
        if (key.Parts.Count > 1) DottedKeys--;
    }

    /// <summary>The lines that set a whole key, whose first parts name this block.</summary>
    public List<IniStatement> LinesOf(List<string> parts)
    {
        var matched = Match(parts);
        if (matched < 0) return [];
        return Keys.GetValueOrDefault(RelaxedName(parts[matched..]), []);
    }

    /// <summary>How many of the parts name the block, or -1. An index after a part picks an occurrence; without one, any will do.</summary>
    public int Match(List<string> parts)
    {
        var matched = 0;
        for (var depth = 0; depth < Path.Count; depth++)
        {
            if (matched == parts.Count || !Path[depth].AnswersTo(parts[matched])) return -1;
            matched++;
            if (!PicksOccurrence(parts, matched, depth)) continue;
            if (parts[matched] != Path[depth].Occurrence.ToString(CultureInfo.InvariantCulture)) return -1;
            matched++;
        }

        return matched;
    }

    /// <summary>The last part is the key's own name, even if it is a number.</summary>
    public static bool MayBeIndex(List<string> parts, int at) => at < parts.Count - 1 && IntegerText.IsDigits(parts[at]);

    private static string RelaxedName(List<string> parts) => string.Concat(parts.Select(part => Spelling.Relax(part) + "."));

    // A number after a section's name picks an occurrence, unless the header has that number itself, as [slave.1] does.
    private bool PicksOccurrence(List<string> parts, int at, int depth)
    {
        if (!MayBeIndex(parts, at)) return false;
        if (Path[depth].Headers.Count == 0) return false;
        return Path.ElementAtOrDefault(depth + 1)?.Name != parts[at];
    }
}
