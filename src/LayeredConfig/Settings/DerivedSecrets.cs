using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;

namespace LayeredConfig.Settings;

/// <summary>Follows secrets into text that the program built from them, whether a layer, a default or a callback supplied them.</summary>
internal sealed class DerivedSecrets(ConfigTree tree)
{
    private const int ShortestToSearchFor = 6;

    private readonly List<string> _ofObjects = [];
    private readonly List<Setting> _fromProgram = [];
    private SecretTexts? _all;

    /// <summary>The secrets that an options object holds.</summary>
    public static List<string> In(BoundSection section, object? instance, ConfigTree tree)
    {
        var reader = new SettingReader(tree, includeSecrets: false);
        try
        {
            if (instance is not null) reader.Read(section, instance);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // An object that was refused may not be readable to its end. What was read so far still counts.
        }

        return reader.Secrets._ofObjects;
    }

    /// <summary>Masks the secrets that a default or a callback supplied, which the tree does not know. With no object, those of the defaults.</summary>
    public static void Scrub(Report report, BoundSection section, object? instance, ConfigTree tree)
    {
        var secrets = In(section, instance ?? section.Shape.Prototype, tree);
        secrets.RemoveAll(tree.SecretValues.Contains);
        if (secrets.Count > 0) report.Scrub(SecretTexts.ForMessages(secrets));
    }

    /// <summary>Adds the secrets of every default, for a reader that is shown one default at a time.</summary>
    public void NoteDefaults()
    {
        foreach (var section in tree.Schema.BoundSections) _ofObjects.AddRange(In(section, section.Shape.Prototype, tree));
    }

    public void Note(Setting value)
    {
        if (value.IsWithheld) _ofObjects.Add(value.Text);
        else if (value.IsFromCode || value.Node is null) _fromProgram.Add(value);
    }

    /// <summary>Withholds each value noted since the last call that holds a secret. The first call fixes which secrets there are.</summary>
    public void Withhold()
    {
        if (_fromProgram.Count == 0) return;
        _all ??= new SecretTexts([.. tree.SecretValues, .. _ofObjects], ShortestToSearchFor);
        foreach (var value in _fromProgram) value.IsWithheld = _all.AreIn(value.Text);
        _fromProgram.Clear();
    }
}
