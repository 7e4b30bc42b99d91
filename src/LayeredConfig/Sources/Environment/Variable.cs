using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>A variable of the process or, when it has a <paramref name="Line"/>, of a <c>.env</c> file.</summary>
internal sealed record Variable(string Name, string Value, Entry? Line = null)
{
    public bool IsFromFile => Line is not null;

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
        Variable? exact = null;
        Variable? inAnyCase = null;
        foreach (var variable in variables)
        {
            if (variable.Name == name) exact = variable;
            else if (variable.HasName(name)) inAnyCase = variable;
        }

        return exact ?? inAnyCase;
    }

    public bool HasName(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    public SourceSpan NameSpan()
    {
        if (Line is not null) return Line.KeySpan;
        return SourceSpan.Whole(new SourceText(Name, "", SourceKind.Variable) { Order = SourceText.VariableOrder });
    }
}
