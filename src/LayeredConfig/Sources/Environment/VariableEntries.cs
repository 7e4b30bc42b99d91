using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>Makes entries of variables that have one kind, and that come from the process or from one <c>.env</c> file.</summary>
internal sealed class VariableEntries(SourceKind kind)
{
    // A kind belongs to a whole source, so the file's text is wrapped once for each kind that its lines have.
    private SourceText? _fileOfKind;

    public Entry Create(Variable variable, string key, EntryFlags flags = EntryFlags.None)
    {
        if (variable.Line is { } line) return FromFile(line, key, variable.Value, flags);

        if (variable.Value == "!null") flags |= EntryFlags.Null;
        var source = new SourceText(variable.Name, variable.Value, kind) { Order = SourceText.VariableOrder };
        return Entry.Whole(source, key, flags);
    }

    private Entry FromFile(Entry line, string key, string value, EntryFlags flags)
    {
        var file = line.Source;
        _fileOfKind ??= new SourceText(file.Name, file.Text, kind) { HasLines = true, Directory = file.Directory, Order = file.Order };

        // A shell would drop the quotes before the program saw them, so they do not stop a list from splitting.
        flags |= line.Flags & ~EntryFlags.Quoted;
        return Entry.Create(
            _fileOfKind, EntryKind.Value, line.KeyStart, line.KeyLength, line.ValueStart, line.ValueLength, flags, key, value);
    }
}
