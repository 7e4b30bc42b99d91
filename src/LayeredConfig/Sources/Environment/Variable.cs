using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>A variable of the process or, when it has a <paramref name="Line"/>, of a <c>.env</c> file.</summary>
internal sealed record Variable(string Name, string Value, Entry? Line = null)
{
    public static List<Variable> OfProcess()
    {
        var variables = new List<Variable>();
        var all = Environment.GetEnvironmentVariables().GetEnumerator();
        while (all.MoveNext()) variables.Add(new Variable((string)all.Key, (string?)all.Value ?? ""));

        // Their order changes from run to run, and would reach dictionaries and dumps.
        variables.Sort((a, b) => string.CompareOrdinal(a.Name, b.Name));
        return variables;
    }

    /// <summary>The last variable of this name. Its exact case wins over any other.</summary>
    public static Variable? Find(List<Variable> variables, string name)
    {
        Variable? found = null;
        foreach (var variable in variables)
        {
            if (variable.Name == name || (found?.Name != name && variable.Name.Equals(name, StringComparison.OrdinalIgnoreCase))) found = variable;
        }

        return found;
    }

    public SourceSpan PlaceOfName() =>
        Line?.KeySpan(secret: true) ?? SourceSpan.Whole(new SourceText(Name, "", SourceRole.Variable) { Order = SourceText.VariableOrder });

    /// <summary>The variable as the setting with this key. <paramref name="sources"/> holds one view of a <c>.env</c> file for each role.</summary>
    public Entry ToEntry(string key, SourceRole role, Dictionary<SourceRole, SourceText> sources, Meaning meaning = Meaning.None)
    {
        if (Line is not { Source: var file } line)
            return Entry.Whole(new SourceText(Name, Value, role) { Order = SourceText.VariableOrder },
                key, meaning | (Value == "!null" ? Meaning.Null : 0));
        if (!sources.TryGetValue(role, out var source))
            sources[role] = source = new SourceText(file.Name, file.Text, role) { HasLines = true, Directory = file.Directory, Order = file.Order };

        // A shell would drop the quotes before the program saw them, so they do not stop a list from splitting.
        return Entry.Create(source, EntryKind.Value, line.KeyStart, line.KeyLength, line.ValueStart,
            line.ValueLength, (line.Meaning & ~Meaning.Quoted) | meaning, key, Value);
    }
}
