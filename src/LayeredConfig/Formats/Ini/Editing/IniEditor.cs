using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Changes an INI text key by key, with no bound type. Each change is read back before it is accepted, so none can add or alter another key.</summary>
internal sealed class IniEditor(IniOutline outline, FileEncoding encoding)
{
    public IniOutline Outline { get; private set; } = outline;

    public void Set(string key, string value)
    {
        if (Outline.Dialect.IsGit) key = GitKey(key);
        var existing = LineToChange(key);
        if (existing is not null && HasValue(existing.Entry, value)) return;

        var newLine = "\n" + IniLayout.IndentOf(existing);
        foreach (var spelling in IniSpellings.Of(value, Outline.Dialect, existing?.Entry.IsQuoted == true, newLine))
        {
            if (TryWrite(key, spelling, written => HasValue(written, value) && !written.HasAmbiguousComment)) return;
        }

        throw EditRefusal.Of(key, "this file's dialect or encoding has no way to write that key and value");
    }

    /// <summary>False if there is no such key.</summary>
    public bool Remove(string key)
    {
        var lines = Outline.Find(key);
        if (lines.Count == 0) return false;
        var isRemoved = lines.Count == 1 ? TryRemove(lines[0]) : TryRemoveAll(lines);
        if (!isRemoved) throw EditRefusal.Of(key, "the lines round it would then be read differently");
        return true;
    }

    private static bool HasValue(Entry entry, string value) => !entry.IsNull && entry.Text.SequenceEqual(value);

    // The key ends in the very name that the file has, or in the index of one of its lines.
    private bool IsInFileAsWritten(string key)
    {
        if (Outline.Find(key) is not [.., var last]) return false;
        var name = IniOutline.Split(key)[^1];
        return IntegerText.IsDigits(name) || name.Equals(last.Parts[^1], StringComparison.OrdinalIgnoreCase);
    }

    private string GitKey(string key)
    {
        key = GitNames.WithQuotedSubsection(key);
        if (GitNames.IsAllowed(key) || IsInFileAsWritten(key)) return key;
        throw EditRefusal.Of(key, "Git needs section.name, each of letters, digits and '-', and a name that starts with a letter");
    }

    // Null for a new key.
    private IniStatement? LineToChange(string key)
    {
        var lines = Outline.Find(key);
        if (lines.Count <= 1 || Outline.Dialect.LastKeyWins) return lines.LastOrDefault();
        throw Report.Failure(Problem.Ambiguous(ConfigSeverity.Error, key, [key + ".0", key + ".1"]), key: key);
    }

    private bool TryWrite(string key, string spelling, Predicate<Entry> readsBack)
    {
        var existing = LineToChange(key);
        var changes = new IniTextChanges(Outline);
        if (existing is not null) changes.Replace(existing, spelling);
        var at = existing ?? new IniLayout(Outline, changes).Insert(key, spelling);
        var edited = changes.ApplyTo(at);

        // A NUL would make the file look binary.
        if (!encoding.CanWrite(edited) || edited.Contains('\0')) return false;

        var change = new IniChange(Outline, at, edited);
        var isSound = existing is null ? change.OnlyAddsKey() : change.OnlyChangesValue();
        if (!isSound || !readsBack(change.Result.Entry)) return false;

        var isFound = false;
        try
        {
            isFound = change.TryApply() && Outline.Find(key).Contains(existing ?? change.Result);
            return isFound;
        }
        finally
        {
            if (!isFound) Outline = change.Undo();
        }
    }

    private IniTextChanges RemovalOf(List<IniStatement> lines)
    {
        var changes = new IniTextChanges(Outline);
        lines.ForEach(changes.Remove);
        return changes;
    }

    private bool TryRemove(IniStatement line)
    {
        var change = new IniChange(Outline, line, RemovalOf([line]).ApplyTo(line));
        if (!change.OnlyRemovesKey()) return false;
        change.ApplyRemoval();
        return true;
    }

    // One pass over the whole text, since the comments between many lines would otherwise be read again for each.
    private bool TryRemoveAll(List<IniStatement> lines)
    {
        if (Outline.Reread(RemovalOf(lines).Apply()) is not { } edited) return false;
        var kept = Outline.Statements().Except(lines).ToList();
        if (kept.Count != edited.Statements().Count()) return false;
        if (!kept.Zip(edited.Statements()).All(pair => pair.First.SaysSameAs(pair.Second))) return false;
        Outline = edited;
        return true;
    }
}
