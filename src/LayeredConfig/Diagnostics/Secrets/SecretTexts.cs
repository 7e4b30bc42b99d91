using System.Text;

namespace LayeredConfig.Diagnostics;

/// <summary>The texts of some secrets, for finding them in what the program's own code wrote. One pass looks for them all.</summary>
internal sealed class SecretTexts
{
    private readonly int _shortest;
    private readonly HashSet<string> _texts;

    // The first characters of each secret, by which nearly every place in a text is ruled out.
    private readonly HashSet<string> _starts;
    private readonly int[] _lengthsLongestFirst;

    /// <param name="texts">The secrets.</param>
    /// <param name="shortest">A shorter one is passed over, since it would be found in other text by chance.</param>
    public SecretTexts(IEnumerable<string> texts, int shortest)
    {
        _shortest = shortest;
        _texts = [.. texts.Where(text => text.Length >= shortest)];
        _starts = [.. _texts.Select(text => text[..shortest])];
        _lengthsLongestFirst = [.. _texts.Select(text => text.Length).Distinct().OrderDescending()];
    }

    /// <summary>For messages, which masking a letter or two wherever they stand would only garble.</summary>
    public static SecretTexts ForMessages(IEnumerable<string> texts) => new(texts, shortest: 3);

    public bool AreIn(string text) => Find(text).Any();

    /// <summary>The message with each secret masked, and each word that holds a password.</summary>
    public string Scrub(string message)
    {
        var scrubbed = new StringBuilder();
        var copied = 0;
        foreach (var (start, end) in Find(message))
        {
            // Secrets that overlap share one mask.
            if (start >= copied) scrubbed.Append(message, copied, start - copied).Append(SecretNames.Mask);
            copied = Math.Max(copied, end);
        }

        var words = scrubbed.Append(message.AsSpan(copied)).ToString().Split(' ');
        return string.Join(' ', words.Select(word => EmbeddedPasswords.AreIn(word) ? SecretNames.Mask : word));
    }

    private IEnumerable<(int Start, int End)> Find(string text)
    {
        if (_texts.Count == 0) yield break;
        for (var at = 0; at + _shortest <= text.Length; at++)
        {
            var length = LongestAtStartOf(text.AsSpan(at));
            if (length > 0) yield return (at, at + length);
        }
    }

    private int LongestAtStartOf(ReadOnlySpan<char> text)
    {
        if (!_starts.GetAlternateLookup<ReadOnlySpan<char>>().Contains(text[.._shortest])) return 0;

        var texts = _texts.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var length in _lengthsLongestFirst)
        {
            if (length <= text.Length && texts.Contains(text[..length])) return length;
        }

        return 0;
    }
}
