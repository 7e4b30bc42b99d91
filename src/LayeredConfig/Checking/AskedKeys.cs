namespace LayeredConfig.Checking;

/// <summary>The names that have been asked for in one section, present or not, each with those asked for below it.</summary>
internal sealed class AskedKeys
{
    public Dictionary<string, AskedKeys> Names { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Options were made from this section.</summary>
    public bool IsOptionsSection { get; set; }

    public AskedKeys Add(string key)
    {
        var section = this;
        foreach (var name in key.Length == 0 ? [] : key.Split(':'))
        {
            if (!section.Names.TryGetValue(name, out var below)) section.Names[name] = below = new AskedKeys();
            section = below;
        }

        return section;
    }

    /// <summary>Null if nothing at or below the key has been asked for.</summary>
    public AskedKeys? Find(string key)
    {
        var section = this;
        foreach (var name in key.Split(':'))
        {
            if (!section.Names.TryGetValue(name, out section)) return null;
        }

        return section;
    }
}
