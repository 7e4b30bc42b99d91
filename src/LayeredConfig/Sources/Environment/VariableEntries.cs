using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>Makes entries of variables that have one role, and that come from the process or from one <c>.env</c> file.</summary>
internal sealed class VariableEntries(SourceRole role)
{
    // A role belongs to a whole source, so the file's text is wrapped once for each role that its lines have.
    private SourceText? _fileInRole;

    public Entry Create(Variable variable, string key, Meaning meaning = Meaning.None)
    {
        if (variable.Line is { } line) return FromFile(line, key, variable.Value, meaning);

        if (variable.Value == "!null") meaning |= Meaning.Null;
        var source = new SourceText(variable.Name, variable.Value, role) { Order = SourceText.VariableOrder };
        return Entry.Whole(source, key, meaning);
    }

    private Entry FromFile(Entry line, string key, string value, Meaning meaning)
    {
        var file = line.Source;
        _fileInRole ??= new SourceText(file.Name, file.Text, role) { HasLines = true, Directory = file.Directory, Order = file.Order };

        // A shell would drop the quotes before the program saw them, so they do not stop a list from splitting.
        meaning |= line.Meaning & ~Meaning.Quoted;
        return Entry.Create(
            _fileInRole, EntryKind.Value, line.KeyStart, line.KeyLength, line.ValueStart, line.ValueLength, meaning, key, value);
    }
}
