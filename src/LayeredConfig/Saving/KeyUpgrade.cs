using System.Text.RegularExpressions;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Saving;

/// <summary>
/// Rewrites what the writable file says under old names, as the first step of a save. A name that has only changed is replaced where it
/// stands. Anything else is taken out, and then saved like any other value.
/// </summary>
internal sealed class KeyUpgrade(WritableFile file)
{
    private IEnumerable<MovedKey> Moves => file.StoredTree().Notes.MovedKeys.Where(move => move.Entry.Source == file.OwnText);

    public void Apply()
    {
        if (!file.Load.Tree.Notes.HasOldKeys && file.Load.SkippedEntries.WholeLayer is null) return;
        if (file.StoredTree().Notes.OldNames.Exists(name => name.Entry.Source == file.OwnText)) file.EditIfValuesStay(ReplaceNames);
        if (Moves.Any()) file.EditIfValuesStay(MoveKeys);
    }

    private static TextEdit? Replacement(Entry entry, string written, string current) =>
        Regex.Match(entry.RawKey.ToString(), $@"(?<!\w-?){Regex.Escape(written)}(?![-_]?\p{{L}})") is { Success: true } name
            ? new TextEdit(entry.KeyStart + name.Index, entry.KeyStart + name.Index + name.Length, current)
            : null;

    private void ReplaceNames()
    {
        var names = file.StoredTree().Notes.OldNames.Where(name => name.Entry.Source == file.OwnText);
        file.Show(TextEdit.ApplyAll(file.OwnText.Text, names.Select(name => Replacement(name.Entry, name.Written, name.Current)).OfType<TextEdit>().Distinct()));
    }

    private void MoveKeys()
    {
        var sections = file.Sections.ConvertAll(section => (Section: section, Wanted: file.Stored(section)));
        var moves = Moves.Select(move => (move.Entry.KeyStart, move.Depth)).ToHashSet();
        var removed = file.RemoveWhere((keyPath, own) => keyPath.LastShape is not null && own.Exists(entry => moves.Contains((entry.KeyStart, keyPath.Depth))));
        foreach (var (section, wanted) in sections)
        {
            foreach (var part in wanted.Descendants().Where(part => removed.Contains(part.Node?.Start!)))
                part.Notes = part.Notes with { IsChosen = part.IsFlat, IsNew = part.Member is null };
            file.Change(section, wanted, secretsOfObjects: []);
        }

        if (!Moves.Any() && file.Load.SkippedEntries.WholeLayer is null) file.RemoveWhere((keyPath, _) => keyPath.Last.Member is null && IsEmptiedOldSection(keyPath.LastNode!));
    }

    private static bool IsEmptiedOldSection(Node node) => node is Branch { Shape.IsPrefixOnly: true } section && section.Children().All(IsEmptiedOldSection);
}
