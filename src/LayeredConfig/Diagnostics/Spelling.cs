using System.Text;

namespace LayeredConfig.Diagnostics;

/// <summary>Relaxed names, which ignore case, <c>-</c>, <c>_</c> and spaces, and suggestions for those that miss.</summary>
internal static class Spelling
{
    private const int MaxCompared = 128;

    public static string Relax(ReadOnlySpan<char> name)
    {
        var result = new StringBuilder(name.Length);
        foreach (var c in name)
        {
            if (!IsIgnored(c)) result.Append(char.ToLowerInvariant(c));
        }

        return result.ToString();
    }

    /// <summary>Compares without allocating; <paramref name="relaxed"/> comes from <see cref="Relax"/>.</summary>
    public static bool Matches(ReadOnlySpan<char> name, string relaxed)
    {
        var at = 0;
        foreach (var c in name)
        {
            if (at < relaxed.Length && (c == relaxed[at] || char.ToLowerInvariant(c) == relaxed[at])) at++;
            else if (!IsIgnored(c)) return false;
        }

        return at == relaxed.Length;
    }

    /// <summary><c>MaxHTTPBody</c> becomes <c>max-http-body</c>.</summary>
    public static string Kebab(string name)
    {
        var result = new StringBuilder(name.Length + 4);
        for (var i = 0; i < name.Length; i++)
        {
            var startsWord = i > 0 && char.IsUpper(name[i]) && char.IsLetterOrDigit(name[i - 1])
                && (!char.IsUpper(name[i - 1]) || (i + 1 < name.Length && char.IsLower(name[i + 1]) && !IsAcronymTail(name, i + 1)));
            if (startsWord) result.Append('-');
            result.Append(name[i] is '_' or ' ' && i > 0 ? '-' : char.ToLowerInvariant(name[i]));
        }

        return result.ToString();
    }

    /// <summary>The candidate that <paramref name="name"/> most likely misspells or, if allowed, abbreviates.</summary>
    public static string? Closest(string name, IEnumerable<string> candidates, bool allowPrefix = true)
    {
        if (name.Length > MaxCompared) return null;
        var typed = Relax(name.Replace('.', '-'));
        var limit = typed.Length <= 2 ? 0 : typed.Length <= 5 ? 1 : 2;
        var (best, bestScore) = ((string?)null, int.MaxValue);
        foreach (var candidate in candidates)
        {
            var relaxed = Relax(candidate.Replace('.', '-'));
            var score = Distance(typed, relaxed);
            if (score > limit)
            {
                var related = allowPrefix && typed.Length >= 2
                    && (relaxed.StartsWith(typed, StringComparison.Ordinal)
                        || (relaxed.Length >= 4 && typed.StartsWith(relaxed, StringComparison.Ordinal)));
                if (!related) continue;
            }

            if (score < bestScore) (best, bestScore) = (candidate, score);
        }

        return best;
    }

    /// <summary>Edits between two words, counting a swap of neighbours as one.</summary>
    public static int Distance(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        if (b.Length > MaxCompared) return MaxCompared;
        Span<int> older = stackalloc int[b.Length + 1], previous = stackalloc int[b.Length + 1], row = stackalloc int[b.Length + 1];
        for (var j = 0; j <= b.Length; j++) previous[j] = j;
        for (var i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(previous[j], row[j - 1]) + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = Math.Min(row[j], older[j - 2] + 1);
            }

            previous.CopyTo(older);
            row.CopyTo(previous);
        }

        return previous[b.Length];
    }

    private static bool IsIgnored(char c) => c is '-' or '_' or ' ' or '\u00A0';

    // The plural of AllowedIPs and the version of IPv6 belong to the acronym before them.
    private static bool IsAcronymTail(string name, int at) =>
        name[at] is 's' or 'v' && (at + 1 == name.Length || !char.IsLower(name[at + 1]));
}
