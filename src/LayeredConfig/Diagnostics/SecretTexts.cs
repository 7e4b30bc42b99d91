using System.Buffers;
using System.Text;

namespace LayeredConfig.Diagnostics;

/// <summary>The texts of some secrets, for finding them in what the program's own code wrote. One pass looks for them all.</summary>
internal sealed class SecretTexts
{
    // The search holds a node for each character that it looks for, so it looks only for how each secret starts.
    private const int SearchedStart = 16;

    private readonly HashSet<string> _texts;
    private readonly SearchValues<string> _starts;
    private readonly int[] _lengthsLongestFirst;

    /// <param name="texts">The secrets.</param>
    /// <param name="shortest">A shorter one is passed over, since it would be found in other text by chance.</param>
    public SecretTexts(IEnumerable<string> texts, int shortest)
    {
        _texts = [.. texts.Where(text => text.Length >= shortest)];
        string[] starts = [.. _texts.Select(text => text[..Math.Min(text.Length, SearchedStart)]).Distinct()];
        _starts = SearchValues.Create(starts, StringComparison.Ordinal);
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
            if (start >= copied) scrubbed.Append(message, copied, start - copied).Append(Secrets.Mask);
            copied = Math.Max(copied, end);
        }

        var words = scrubbed.Append(message.AsSpan(copied)).ToString().Split(' ');
        return string.Join(' ', words.Select(word => EmbeddedPasswords.AreIn(word) ? Secrets.Mask : word));
    }

    private IEnumerable<(int Start, int End)> Find(string text)
    {
        for (var at = 0; at < text.Length; at++)
        {
            var skipped = text.AsSpan(at).IndexOfAny(_starts);
            if (skipped < 0) yield break;
            at += skipped;
            var length = LongestAtStartOf(text.AsSpan(at));
            if (length > 0) yield return (at, at + length);
        }
    }

    private int LongestAtStartOf(ReadOnlySpan<char> text)
    {
        var texts = _texts.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var length in _lengthsLongestFirst)
        {
            if (length <= text.Length && texts.Contains(text[..length])) return length;
        }

        return 0;
    }
}
