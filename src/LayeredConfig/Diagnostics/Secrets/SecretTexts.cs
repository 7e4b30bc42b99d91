using System.Text;

namespace LayeredConfig.Diagnostics;

/// <summary>The texts of some secrets, for finding them in other text. One pass looks for them all.</summary>
internal sealed class SecretTexts
{
    private readonly int _shortest;
    private readonly bool _areNames;
    private readonly HashSet<string> _texts;

    // The first characters of each secret, by which nearly every place in a text is ruled out.
    private readonly HashSet<string> _starts;
    private readonly int[] _lengthsLongestFirst;

    /// <param name="texts">The secrets.</param>
    /// <param name="shortest">A shorter one is passed over, since it would be found in other text by chance.</param>
    /// <param name="areNames">They are found in any case, and only as a whole part of a key.</param>
    public SecretTexts(IEnumerable<string> texts, int shortest, bool areNames = false)
    {
        (_shortest, _areNames) = (shortest, areNames);
        var comparer = areNames ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;
        _texts = new(texts.Where(text => text.Length >= shortest), comparer);
        _starts = new(_texts.Select(text => text[..shortest]), comparer);
        _lengthsLongestFirst = [.. _texts.Select(text => text.Length).Distinct().OrderDescending()];
    }

    /// <summary>For messages, which masking a letter or two wherever they stand would only garble.</summary>
    public static SecretTexts ForMessages(IEnumerable<string> texts) => new(texts, shortest: 3);

    /// <summary>For names that are secret, each also as a message shortens it and as a variable spells it.</summary>
    public static SecretTexts OfNames(IEnumerable<string> names) =>
        new(names.SelectMany(name => (string[])[name, Display.Shorten(name), string.Concat(name.Select(c => char.IsLetterOrDigit(c) ? c : '_'))]), shortest: 1, areNames: true);

    public bool AreIn(string text) => Find(text).Any();

    /// <summary>The message with each secret masked.</summary>
    public string Scrub(string message)
    {
        var scrubbed = new StringBuilder();
        var copied = 0;
        foreach (var (start, end) in Find(message))
        {
            // Secrets that overlap share one mask.
            if (start >= copied) scrubbed.Append(message, copied, start - copied).Append(Redaction.Mask);
            copied = Math.Max(copied, end);
        }

        return scrubbed.Append(message.AsSpan(copied)).ToString();
    }

    private IEnumerable<(int Start, int End)> Find(string text)
    {
        if (_texts.Count == 0) yield break;
        for (var at = 0; at + _shortest <= text.Length; at++)
        {
            var mayStartHere = !_areNames || at == 0 || ".:_'\"".Contains(text[at - 1]);
            if (mayStartHere && LongestAtStartOf(text.AsSpan(at)) is > 0 and var length) yield return (at, at + length);
        }
    }

    private int LongestAtStartOf(ReadOnlySpan<char> text)
    {
        if (!_starts.GetAlternateLookup<ReadOnlySpan<char>>().Contains(text[.._shortest])) return 0;

        var texts = _texts.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var length in _lengthsLongestFirst)
        {
            var endsInsideName = _areNames && length < text.Length && char.IsLetterOrDigit(text[length]);
            if (length <= text.Length && !endsInsideName && texts.Contains(text[..length])) return length;
        }

        return 0;
    }
}
