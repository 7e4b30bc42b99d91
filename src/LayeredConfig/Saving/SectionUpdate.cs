using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Saving;

/// <summary>
/// One change to a bound section. There are three readings of it: the options as the program holds them, what the layers give before any
/// callback, and what the files alone say. The change is made to the first, written to the third, and checked against the second.
/// </summary>
internal sealed class SectionUpdate
{
    private readonly WritableFile _file;
    private readonly BoundSection _section;
    private readonly Setting _after;
    private readonly Predicate<Setting> _isGiven;

    // Each string that a reference to a variable, a file or a resolver gave, with the setting that held it.
    private readonly Dictionary<object, Setting> _outsideTexts = new(ReferenceEqualityComparer.Instance);

    // From each part of the options as they were to the same part as the layers gave it; null if the two are one.
    private readonly IdentityMap? _inLayers;
    private readonly Setting? _ofLayers;

    // What was written, if only files speak and only values changed. Every key then comes from the layer that it came from before.
    private Setting? _replacedValues;

    /// <param name="file">The writable file.</param>
    /// <param name="section">The section.</param>
    /// <param name="layers">The tree that the options were bound from.</param>
    /// <param name="before">What the program held; null if it could not be made.</param>
    /// <param name="after">What it is to hold.</param>
    /// <param name="isGiven">Picks out values that are to be stored even if they did not change.</param>
    public SectionUpdate(WritableFile file, BoundSection section, ConfigTree layers, Setting? before, Setting after, Predicate<Setting> isGiven)
    {
        (_file, _section, _after, _isGiven) = (file, section, after, isGiven);
        Key = section.DottedKey(layers.Schema);
        Formers = new IdentityMap(before, after);
        _ofLayers = file.Given(section, layers, held: before);
        if (before is not null && before != _ofLayers) _inLayers = new IdentityMap(_ofLayers, before);
        if (before is not null && layers.Notes.Substitutions.Count > 0) NoteOutsideTexts(before, layers);
    }

    public string Key { get; }

    public IdentityMap Formers { get; }

    public IEnumerable<string> GivenKeys => _after.Leaves(Key).Where(leaf => leaf.Setting.HasPart(_isGiven)).Select(leaf => leaf.Key);

    /// <summary>Stores the values that one more layer gives, and gives the update of each section that has any.</summary>
    /// <param name="file">The writable file.</param>
    /// <param name="without">The tree without that layer.</param>
    /// <param name="with">The tree with it, and the options that it has.</param>
    /// <param name="isGiven">Picks out its values.</param>
    /// <param name="secretsOfObjects">As for <see cref="Write"/>.</param>
    public static List<SectionUpdate> WriteGivenValues(WritableFile file, ConfigTree without, (ConfigTree Tree, NamedOptions[] Options) with, Predicate<Setting> isGiven, List<string>? secretsOfObjects)
    {
        var updates = new List<SectionUpdate>();
        foreach (var section in with.Options.Select(options => options.BoundSection))
        {
            if (StoredSettings.Read(section, with.Tree) is not { } wanted || !wanted.HasPart(isGiven)) continue;
            updates.Add(new SectionUpdate(file, section, without, StoredSettings.Read(section, without), wanted, isGiven));
            updates[^1].Write(secretsOfObjects);
        }

        return updates;
    }

    /// <param name="secretsOfObjects">The secrets that the options held, from wherever; null when it is flags that are saved.</param>
    public void Write(List<string>? secretsOfObjects)
    {
        var inFiles = new Dictionary<Setting, Setting>();
        var isOnlyInFiles = _ofLayers == _file.Stored(_section);
        if (_ofLayers is not null && !isOnlyInFiles) Pair(_ofLayers, _file.Stored(_section), inFiles);
        Setting? InFiles(Setting part) => InLayers(part) is var given && (given is null || isOnlyInFiles) ? given : inFiles.GetValueOrDefault(given);

        // The very same string under another key is a copy. An equal one may be so by chance.
        foreach (var value in _outsideTexts.Count == 0 ? [] : _after.Descendants().Where(part => part.Instance is string))
        {
            if (_outsideTexts.TryGetValue(value.Instance!, out var original) && InFiles(original)?.Notes.AsWritten is { IsReference: true } reference) value.Notes = value.Notes with { AsWritten = reference };
        }

        if (new SettingPatch(Formers, InFiles, _isGiven).Apply(_after) is not { } wanted) return;
        if (_file.Change(_section, wanted, secretsOfObjects) && isOnlyInFiles) _replacedValues = wanted;
    }

    /// <param name="layers">The tree of the next load.</param>
    /// <param name="optionsAreAsWanted">The options that it gives have been found equal to the updated ones.</param>
    /// <exception cref="ConfigException">The update would not take effect.</exception>
    public void Check(ConfigTree layers, bool optionsAreAsWanted = false)
    {
        var wanted = _replacedValues ?? new SettingPatch(Formers, InLayers, _isGiven).Apply(_after);
        var movesElements = wanted?.HasPart(part => part.HasMoved()) == true;
        var loaded = Loaded();
        new SavedResult(_file, movesElements).CheckLayers(Key, wanted, loaded);
        if (_replacedValues is null && wanted is not null && loaded is not null) UnsavedKeys.Check(Key, wanted, loaded);

        // Where no callback changes the options, they are what the layers give.
        Setting? Loaded() => _replacedValues is null ? _file.Given(_section, layers)
            : optionsAreAsWanted && _inLayers is null ? wanted : StoredSettings.Read(_section, layers, held: wanted);
    }

    private Setting? InLayers(Setting part) => _inLayers is null ? part : _inLayers.Of(part);

    // A reference to a setting is not carried along, since the same update may change that setting.
    private void NoteOutsideTexts(Setting before, ConfigTree layers)
    {
        bool NamesSetting(Substitution reference) => reference.Name.Length > 0 && TreeSearch.Find(layers.Root, reference.Name, layers.Schema) is not null;
        var ofSettings = layers.Notes.Substitutions.Where(NamesSetting).Select(each => each.Template).Distinct().ToList();
        foreach (var value in before.Descendants())
        {
            if (value is not { Instance: string { Length: > 0 } text, Node: Entry { Template: { } template } }) continue;
            if (!ofSettings.Exists(reference => template.Contains(reference, StringComparison.Ordinal))) _outsideTexts.TryAdd(text, value);
        }
    }

    // A higher layer changes an element in its place, or adds one at the end.
    private void Pair(Setting ofLayers, Setting stored, Dictionary<Setting, Setting> pairs)
    {
        pairs[ofLayers] = stored;
        if (ofLayers.IsLeaf) return;

        var children = ofLayers.Kind == SettingKind.List ? [.. ofLayers.Children.Zip(stored.Children.Where(child => !_file.IsPassedOver(child)))] : ofLayers.PairChildren(stored);
        foreach (var (child, counterpart) in children)
        {
            if (child is not null && counterpart is not null) Pair(child, counterpart, pairs);
        }
    }
}
