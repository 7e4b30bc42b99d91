using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>A key cut at every separator, before the bound type says which of the cuts nest.</summary>
/// <param name="All">The pieces, in order.</param>
/// <param name="Separator">A colon if the key has one, and else a dot.</param>
internal sealed record KeyPieces(List<KeyPart> All, char Separator)
{
    // One piece past the depth limit is enough to refuse the key.
    private const int MostPieces = Limits.Depth + 2;

    // What may stand between a quoted part and the rest of the key.
    private static readonly char[] Gaps = [' ', '\t', '.', ':'];

    public static KeyPieces Of(string key, KeyStyle style)
    {
        var mayHaveQuotes = style.HasFlag(KeyStyle.Quotes) && key.Contains('"');
        if (mayHaveQuotes && CutAtQuotes(key, style) is { } runs) return CutBetweenQuotes(runs);

        if (style.HasFlag(KeyStyle.ColonsOnly) || key.Contains(':')) return CutAt(':', key);
        var dotted = CutAt('.', key);

        // ".NET" and "a..b" are names, not paths with empty parts.
        if (dotted.All.Exists(piece => piece.Name.Length == 0)) return new KeyPieces([new KeyPart(key)], '.');
        return dotted;
    }

    /// <summary>How many pieces from this one on could be joined into one name. A quoted piece stands alone.</summary>
    public int JoinableFrom(int at)
    {
        if (All[at].IsQuoted) return 1;
        var end = at + 1;
        while (end < All.Count && !All[end].IsQuoted) end++;
        return end - at;
    }

    public KeyPart Join(int at, int count) => count == 1 ? All[at] : new KeyPart(KeySyntax.Join(All, at, count, Separator));

    private static KeyPieces CutAt(char separator, string key) =>
        new(new List<string>(key.Split(separator, MostPieces)).ConvertAll(name => new KeyPart(name)), separator);

    private static KeyPieces CutBetweenQuotes(List<KeyPart> runs)
    {
        var hasColon = runs.Where(run => !run.IsQuoted).Any(run => run.Name.Contains(':'));
        var separator = hasColon ? ':' : '.';
        var pieces = runs.SelectMany(run => run.IsQuoted ? [run] : CutAt(separator, run.Name).All);
        return new KeyPieces([.. pieces.Take(MostPieces)], separator);
    }

    // The quoted parts, and the runs of text between them. Null when the quotes do not wrap whole parts, and so are plain characters.
    private static List<KeyPart>? CutAtQuotes(string key, KeyStyle style)
    {
        var runs = new List<KeyPart>();
        var at = 0;
        for (var open = key.IndexOf('"'); open >= 0; open = key.IndexOf('"', at))
        {
            var hasEscapes = EndsInEscapeMark(key[at..open]);
            var start = hasEscapes ? open - 1 : open;
            if (start > at && !Gaps.Contains(key[start - 1])) return null;
            AddPlainRun(runs, key[at..start]);
            if (ReadQuoted(key, open, hasEscapes, style, out at) is not { } name) return null;
            runs.Add(new KeyPart(name, IsQuoted: true));
        }

        AddPlainRun(runs, key[at..]);
        return runs;
    }

    // e"…" has escapes, where the e is not the end of a word.
    private static bool EndsInEscapeMark(string beforeQuote)
    {
        if (!beforeQuote.EndsWith('e')) return false;
        return beforeQuote.Length == 1 || " .:".Contains(beforeQuote[^2]);
    }

    private static void AddPlainRun(List<KeyPart> runs, string text)
    {
        var trimmed = text.Trim(Gaps);
        if (trimmed.Length > 0) runs.Add(new KeyPart(trimmed));
    }

    private static string? ReadQuoted(string key, int open, bool hasEscapes, KeyStyle style, out int end)
    {
        var hasBackslashes = style.HasFlag(KeyStyle.Backslashes);
        var close = hasEscapes || hasBackslashes ? Escapes.FindClose(key, open + 1, key.Length) : key.IndexOf('"', open + 1);
        end = close + 1;
        if (close < 0) return null;
        if (end < key.Length && !Gaps.Contains(key[end])) return null;

        var inside = key[(open + 1)..close];
        if (hasEscapes) return Escapes.Decode(inside, out _);
        return hasBackslashes ? Escapes.DropBackslashes(inside) : inside;
    }
}
