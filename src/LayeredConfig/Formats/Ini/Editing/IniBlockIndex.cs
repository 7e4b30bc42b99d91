using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>A tree of section names, which spares a lookup from asking every block whether a key is its own.</summary>
internal sealed class IniBlockIndex
{
    private readonly Dictionary<string, Section> _sections = [];
    private readonly List<IniBlock> _blocks = [];

    public void Add(IniBlock block)
    {
        var index = this;
        Section? section = null;
        foreach (var part in block.Path)
        {
            if (IntegerText.IsDigits(part.Name)) section?.HasNumberedHeader = true;
            var name = Spelling.Relax(part.Name);
            index._sections.TryAdd(name, new Section());
            section = index._sections[name];
            while (section.Occurrences.Count <= part.Occurrence) section.Occurrences.Add(new IniBlockIndex());
            index = section.Occurrences[part.Occurrence];
        }

        index._blocks.Add(block);
    }

    /// <summary>Every block that the first parts of a key may name, and perhaps a few more. Later occurrences come first.</summary>
    public IEnumerable<IniBlock> Candidates(List<string> parts) => Candidates(parts, at: 0).Distinct();

    private IEnumerable<IniBlock> Candidates(List<string> parts, int at)
    {
        if (at == parts.Count) return _blocks;
        if (!_sections.TryGetValue(Spelling.Relax(parts[at]), out var section)) return _blocks;
        return section.Candidates(parts, at + 1).Concat(_blocks);
    }

    private sealed class Section
    {
        public List<IniBlockIndex> Occurrences { get; } = [];

        /// <summary>Some header has a number after this name, as <c>[slave.1]</c> has.</summary>
        public bool HasNumberedHeader { get; set; }

        // "at" is the part after the section's name.
        public IEnumerable<IniBlock> Candidates(List<string> parts, int at)
        {
            var inAny = LatestFirst().SelectMany(occurrence => occurrence.Candidates(parts, at));
            if (!IniBlock.MayBeIndex(parts, at)) return inAny;

            var picked = Occurrences.ElementAtOrDefault(TreeSearch.ParseIndex(parts[at]));
            var inPicked = picked?.Candidates(parts, at + 1) ?? [];
            return inPicked.Concat(HasNumberedHeader ? inAny : Occurrences[0].Candidates(parts, at));
        }

        private IEnumerable<IniBlockIndex> LatestFirst()
        {
            for (var i = Occurrences.Count - 1; i >= 0; i--) yield return Occurrences[i];
        }
    }
}
