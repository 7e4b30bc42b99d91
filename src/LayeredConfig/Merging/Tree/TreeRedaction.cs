using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>What may be shown of one tree, in a message, a dump or the page. A value that is not in the tree is never shown.</summary>
internal sealed class TreeRedaction(ConfigTree tree) : Redaction
{
    private Known? _known;

    public override bool ExpectsSecrets => tree.Schema.Secrets.HasSecrets || Findings.HasSecretSource;

    /// <summary>They are found when first asked for, and again once more is known.</summary>
    public SecretFindings Findings => Latest.Findings;

    private Known Latest => _known is { } known && known.UnknownKeys == tree.Notes.UnknownKeys.Count && known.Findings.Others == tree.Schema.Secrets.Others
        ? known
        : _known = new Known(tree.Notes.UnknownKeys.Count, new SecretFindings(tree));

    public bool Withholds(Node? node) => node?.OwnValue is { } entry && Findings.Withheld.Contains(entry);

    public override int? MaskStart(SourceSpan span, int lineStart)
    {
        if (span.IsHarmlessSlip) return null;
        var own = span.Setting is { } setting && !Latest.IsOpen(span.Source!, setting.KeyStart) ? setting.ValueStart : int.MaxValue;
        return Math.Min(own, Latest.FirstSecretFrom(span.Source!, lineStart));
    }

    public override bool MayQuote(string value, SourceSpan span, string key)
    {
        if (Findings.DistinctiveTexts.AreIn(value)) return false;
        if (span.Setting is { } setting) return Latest.IsOpen(span.Source!, setting.KeyStart);
        return span.Source is null && TreeSearch.Find(tree.Root, key, tree.Schema) is { } keyPath && !tree.Schema.Secrets.HoldsSecret(keyPath.Path, value);
    }

    public override string Scrub(string text) => base.Scrub(Findings.DistinctiveTexts.Scrub(Findings.Names.Scrub(text)));

    public override string ScrubProgramsWords(string text) =>
        string.Join(' ', Scrub(Findings.Texts.Scrub(text)).Split(' ').Select(word => EmbeddedPasswords.AreIn(word) ? Mask : word));

    /// <summary>The findings, by their places in the sources.</summary>
    private sealed record Known(int UnknownKeys, SecretFindings Findings)
    {
        private HashSet<(SourceText, int)> OpenSettings => field ??= [.. Findings.Entries.Select(SettingOf).Except(Findings.Withheld.Select(SettingOf))];

        private Dictionary<SourceText, Entry[]> WithheldBySource => field ??= Findings.Withheld.GroupBy(entry => entry.Source)
            .ToDictionary(entries => entries.Key, entries => entries.OrderBy(entry => entry.ValueEnd).ToArray());

        public bool IsOpen(SourceText source, int keyStart) => OpenSettings.Contains((source, keyStart));

        public int FirstSecretFrom(SourceText source, int offset)
        {
            var entries = WithheldBySource.GetValueOrDefault(source, []);
            var first = ~entries.AsSpan().BinarySearch(new EndsAfter(offset));
            return first < entries.Length ? Findings.StartOfSecretIn(entries[first]) : int.MaxValue;
        }

        // The elements of one line share its key.
        private static (SourceText, int) SettingOf(Entry entry) => (entry.Source, entry.KeyStart);
    }

    private sealed class EndsAfter(int offset) : IComparable<Entry>
    {
        public int CompareTo(Entry? other) => other!.ValueEnd > offset ? -1 : 1;
    }
}
