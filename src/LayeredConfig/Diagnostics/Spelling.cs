using System.Text;

namespace LayeredConfig.Diagnostics;

/// <summary>Relaxed names, which ignore case, <c>-</c>, <c>_</c> and spaces, and suggestions for those that miss.</summary>
internal static class Spelling
{
    // Comparing two names takes time in the product of their lengths, so longer ones get no suggestion.
    private const int MaxCompared = 128;
    private const char NoBreakSpace = '\u00A0';

    public static string Relax(ReadOnlySpan<char> name)
    {
        var result = new StringBuilder(name.Length);
        foreach (var c in name)
        {
            if (!IsIgnored(c)) result.Append(char.ToLowerInvariant(c));
        }

        return result.ToString();
    }

    /// <summary>Whether relaxing <paramref name="name"/> would give <paramref name="relaxed"/>.</summary>
    public static bool Matches(ReadOnlySpan<char> name, string relaxed)
    {
        // This runs for every key of every source, so it compares in place and does not build the relaxed name.
        var matched = 0;
        foreach (var c in name)
        {
            if (matched < relaxed.Length && LowersTo(c, relaxed[matched])) matched++;
            else if (!IsIgnored(c)) return false;
        }

        return matched == relaxed.Length;
    }

    /// <summary><c>MaxHTTPBody</c> becomes <c>max-http-body</c>.</summary>
    public static string Kebab(string name)
    {
        var result = new StringBuilder(name.Length + 4);
        for (var i = 0; i < name.Length; i++)
        {
            if (StartsNewWord(name, i)) result.Append('-');
            result.Append(SeparatesWords(name, i) ? '-' : char.ToLowerInvariant(name[i]));
        }

        return result.ToString();
    }

    /// <summary>The candidate that <paramref name="name"/> most likely misspells or, if allowed, abbreviates.</summary>
    public static string? Closest(string name, IEnumerable<string> candidates, bool allowPrefix = true)
    {
        if (name.Length > MaxCompared) return null;

        var typed = RelaxPath(name);
        string? closest = null;
        var fewestEdits = int.MaxValue;
        foreach (var candidate in candidates)
        {
            var known = RelaxPath(candidate);
            var edits = Distance(typed, known);
            if (edits >= fewestEdits) continue;

            var isMisspelling = edits <= AllowedEdits(typed);
            var isAbbreviation = allowPrefix && OneAbbreviatesOther(typed, known);
            if (isMisspelling || isAbbreviation)
            {
                closest = candidate;
                fewestEdits = edits;
            }
        }

        return closest;
    }

    /// <summary>One edit apart. Short words differ so by chance, as min and pin do, so those must have the same letters.</summary>
    public static bool IsOneSlipFrom(string relaxed, string meant)
    {
        const int ShortestWithAnyEdit = 5;
        if (Math.Abs(relaxed.Length - meant.Length) > 1 || Distance(relaxed, meant) != 1) return false;
        return meant.Length >= ShortestWithAnyEdit || !relaxed.AsSpan().ContainsAnyExcept(meant);
    }

    /// <summary>Edits between two words, counting a swap of neighbours as one: the optimal string alignment distance.</summary>
    public static int Distance(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        if (b.Length > MaxCompared) return MaxCompared;

        // Cell j of row i is the distance from a[..i] to b[..j]. A row depends only on the two above it.
        Span<int> twoAbove = stackalloc int[b.Length + 1];
        Span<int> above = stackalloc int[b.Length + 1];
        Span<int> row = stackalloc int[b.Length + 1];
        for (var j = 0; j <= b.Length; j++) above[j] = j;
        for (var i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                var byDeleting = above[j] + 1;
                var byInserting = row[j - 1] + 1;
                var byReplacing = above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                row[j] = Math.Min(byReplacing, Math.Min(byDeleting, byInserting));
                if (EndInSwappedPair(a[..i], b[..j])) row[j] = Math.Min(row[j], twoAbove[j - 2] + 1);
            }

            above.CopyTo(twoAbove);
            row.CopyTo(above);
        }

        return above[b.Length];
    }

    private static bool IsIgnored(char c) => c is '-' or '_' or ' ' or NoBreakSpace;

    // Most letters are in lower case already, and the first test spares them the conversion.
    private static bool LowersTo(char c, char lower) => c == lower || char.ToLowerInvariant(c) == lower;

    // A leading underscore separates nothing.
    private static bool SeparatesWords(string name, int at)
    {
        if (at == 0) return false;
        return name[at] is '_' or ' ';
    }

    private static bool StartsNewWord(string name, int at)
    {
        if (at == 0 || !char.IsUpper(name[at])) return false;

        var previous = name[at - 1];
        if (!char.IsLetterOrDigit(previous)) return false;
        if (!char.IsUpper(previous)) return true;

        // In a run of capitals, only the last can start a word: the B of HTTPBody.
        return IsLowerAt(name, at + 1) && !IsAcronymTail(name, at + 1);
    }

    // The plural of AllowedIPs and the version of IPv6 belong to the acronym before them.
    private static bool IsAcronymTail(string name, int at)
    {
        if (IsLowerAt(name, at + 1)) return false;
        return name[at] is 's' or 'v';
    }

    private static bool IsLowerAt(string name, int at) => at < name.Length && char.IsLower(name[at]);

    // For a suggestion, db.port and db-port are the same.
    private static string RelaxPath(string path) => Relax(path.Replace('.', '-'));

    // A short name is within an edit or two of too many others.
    private static int AllowedEdits(string typed) => typed.Length switch
    {
        <= 2 => 0,
        <= 5 => 1,
        _ => 2,
    };

    // "conn" for "connection", or "timeoutseconds" for "timeout".
    private static bool OneAbbreviatesOther(string typed, string known)
    {
        if (typed.Length < 2) return false;
        if (known.StartsWith(typed, StringComparison.Ordinal)) return true;
        return known.Length >= 4 && typed.StartsWith(known, StringComparison.Ordinal);
    }

    private static bool EndInSwappedPair(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        if (a.Length < 2 || b.Length < 2) return false;
        return a[^1] == b[^2] && a[^2] == b[^1];
    }
}
