using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Settings;

/// <summary>Walks bound objects to make settings. It reads the objects, not the tree, so it shows what callbacks did.</summary>
internal sealed class SettingReader
{
    private readonly ConfigTree _tree;
    private readonly KeyPathStack _keyPath;
    private readonly HashSet<object> _ancestors = new(ReferenceEqualityComparer.Instance);

    public SettingReader(ConfigTree tree, bool includeSecrets)
    {
        _tree = tree;
        _keyPath = new KeyPathStack(tree.Schema);
        Secrets = includeSecrets ? null : new SecretSettings(tree, withholds: true);
    }

    /// <summary>Null where secrets are like any other setting.</summary>
    private SecretSettings? Secrets { get; init; }

    /// <summary>The nodes that objects came from, which then hold wherever the program has moved those objects.</summary>
    private Dictionary<object, Setting>? Known { get; init; }

    private bool IsForSaving { get; init; }

    /// <summary>An object that was refused may not be readable to its end. What can be read still counts.</summary>
    private bool PassesOverFailures { get; init; }

    /// <summary>A reader of objects that are compared with one another. It marks no secret, and leaves out the members that are not saved.</summary>
    /// <param name="tree">What the objects were bound from.</param>
    /// <param name="known">The settings that some of the objects had before a change.</param>
    public static SettingReader ForSaving(ConfigTree tree, Dictionary<object, Setting>? known = null) =>
        new(tree, includeSecrets: true) { Known = known, IsForSaving = true };

    /// <summary>A reader for <see cref="ReadAlone"/>, which knows the secrets of the other defaults.</summary>
    public static SettingReader OfDefaults(ConfigSchema schema, bool includeSecrets)
    {
        var tree = ConfigTree.Empty(schema);
        var defaults = schema.BoundSections.Select(section => (section, section.Shape.Prototype));
        return new SettingReader(tree, includeSecrets: true) { Secrets = includeSecrets ? null : SecretsIn(tree, defaults) };
    }

    /// <summary>The secrets that defaults and callbacks have put into one options object. Those that a layer gave as they are, the tree knows.</summary>
    /// <param name="tree">What it was bound from.</param>
    /// <param name="section">Its section.</param>
    /// <param name="instance">The object.</param>
    /// <param name="saved">Its reading for a save, which lacks the members that are not saved.</param>
    public static List<string> SecretsFromProgram(ConfigTree tree, BoundSection section, object instance, Setting saved)
    {
        static bool IsNotAsGiven(Setting part) => part.Text.Length > 0 && !(part.Node is Entry entry && entry.Text.SequenceEqual(part.Text));
        static bool LacksMember(Setting part) => part.IsObject && !Array.TrueForAll(part.Shape!.Members, member => member.IsSaved);
        return saved.HasPart(part => IsNotAsGiven(part) || LacksMember(part)) ? SecretsIn(tree, [(section, instance)]).Texts : [];
    }

    /// <summary>The secrets that some options objects hold.</summary>
    public static SecretSettings SecretsIn(ConfigTree tree, IEnumerable<(BoundSection Section, object? Instance)> objects)
    {
        var secrets = new SecretSettings(tree, withholds: true);
        var reader = new SettingReader(tree, includeSecrets: true) { PassesOverFailures = true };
        foreach (var (section, instance) in objects)
        {
            if (instance is not null && reader.TryRead(() => reader.Read(section, instance)) is { } setting) secrets.Note(setting, reader._keyPath.Path);
        }

        return secrets;
    }

    /// <summary>
    /// The whole configuration: each bound object at its section, then the unbound keys that belong in a dump.
    /// </summary>
    /// <param name="bound">The objects.</param>
    /// <param name="alsoAdds">Picks out further unbound keys.</param>
    /// <param name="complete">Adds further settings, before the secrets are marked.</param>
    public Setting ReadAll(IEnumerable<(BoundSection BoundSection, object Instance)> bound, Predicate<Node>? alsoAdds = null, Action<Setting>? complete = null)
    {
        var root = new Setting("", SettingKind.Section) { Shape = _tree.Schema.Root };
        foreach (var (section, instance) in bound)
        {
            var setting = ReadUnmarked(section, instance);
            var isListAtRoot = section.Path.Length == 0 && setting.Kind == SettingKind.List;
            if (isListAtRoot) root = setting;
            else SettingPlacement.PlaceAtKeyPath(root, _keyPath, setting);
        }

        new UnboundSettings(_tree) { AlsoAdds = alsoAdds }.AddTo(root);
        complete?.Invoke(root);
        return Secrets?.Mark(root, _tree.Schema.RootPath) ?? root;
    }

    /// <summary>One bound object. The key path is left at its section.</summary>
    public Setting Read(BoundSection section, object instance) => Marked(ReadUnmarked(section, instance));

    /// <summary>A default on its own, for help and for the schema. The key path says whether it is secret.</summary>
    public Setting? ReadAlone(Shape shape, object? value, KeyPathStack keyPath)
    {
        _keyPath.Restore(keyPath.Steps);
        return TryRead(() => Read("", shape, value, byDefault: value, node: null)) is { } setting ? Marked(setting) : null;
    }

    /// <summary>An object as if no layer had said anything, so that what differs from its type's defaults is the program's doing. No secret is marked.</summary>
    public Setting? ReadBesideDefaults(Shape shape, object? instance) => TryRead(() => Read("", shape, instance, shape.Prototype, node: null));

    /// <summary>Another object in the place of one that has been read; null if it cannot be read.</summary>
    public Setting? ReadInPlaceOf(Setting earlier, object value) => TryRead(() => Read("", earlier.Shape!, value, byDefault: null, earlier.Node));

    private Setting Marked(Setting setting) => Secrets?.Mark(setting, _keyPath.Path) ?? setting;

    private Setting ReadUnmarked(BoundSection section, object instance) =>
        Read("", section.Shape, instance, section.Shape.Prototype, TreeSearch.Enter(_tree, section, _keyPath))!;

    // The program's own collections and converters may throw. What cannot be read is left out, and so keeps its default.
    private Setting? TryRead(Func<Setting?> read)
    {
        var depth = _keyPath.Depth;
        try
        {
            return read();
        }
        catch (Exception e) when (MayLeaveOut(e, depth))
        {
            _keyPath.PopTo(depth);
            return null;
        }
    }

    // What a layer gave must not vanish from a dump in silence.
    private bool MayLeaveOut(Exception failure, int depth) => failure is not OutOfMemoryException && (PassesOverFailures || depth == 0 || _keyPath[depth - 1].Node is null);

    // Null for what cannot be written: a cycle, or a default that is not a valid setting and would come back by itself.
    private Setting? Read(string name, Shape shape, object? value, object? byDefault, Node? node)
    {
        if (value is null) return NullSetting(name, shape, byDefault, node);

        var known = value is string or ValueType ? null : Known?.GetValueOrDefault(value);
        var isUnchangedElement = known is { Member: null, IsObject: true } && known.Shape == shape && byDefault is null && known.Describes(value, _tree);
        var setting = isUnchangedElement ? known!.WithName(name) : Read(new BoundValue(name, shape, value, byDefault, known is null ? node : known.Node));
        setting?.Instance = value;
        return setting;
    }

    private Setting? Read(BoundValue bound)
    {
        var (shape, value) = (bound.Shape, bound.Value);
        if (shape.Kind == ShapeKind.Any) return UntypedSettings.Read(bound);
        if (IsWrittenAsText(shape, value)) return ScalarSettings.Read(bound, IsForSaving);

        // Code can make a child point back at its parent.
        if (_keyPath.IsTooDeepForObjects() || !_ancestors.Add(value)) return null;
        try
        {
            return shape.Kind switch
            {
                ShapeKind.Object => shape.Subtypes is null ? ReadObject(bound) : ReadSubtype(bound, shape.Subtypes),
                ShapeKind.List => ReadList(bound),
                _ => ReadDictionary(bound),
            };
        }
        finally
        {
            _ancestors.Remove(value);
        }
    }

    private static Setting NullSetting(string name, Shape shape, object? byDefault, Node? node) => new(name, SettingKind.Null)
    {
        Shape = shape,
        Node = node,
        IsDefault = byDefault is null,
        IsFromCode = node is null && byDefault is not null,
    };

    private bool IsWrittenAsText(Shape shape, object value)
    {
        if (shape.Converter is not { } converter) return false;
        if (shape.Kind != ShapeKind.Object) return true;

        // The type is both text and members. A secret member could not be withheld from the text.
        return !shape.HasSecrets() && TextKeepsEveryMember(shape, converter, value);
    }

    private bool TextKeepsEveryMember(Shape shape, Converter converter, object value)
    {
        if (!converter.TryParseObject(converter.FormatObject(value), out var copy)) return false;

        // A value that holds itself can be written only as text.
        if (!_ancestors.Add(value)) return true;
        var original = ReadObject(new BoundValue("", shape, value, Default: null, Node: null));
        var reread = ReadObject(new BoundValue("", shape, copy!, Default: null, Node: null));
        _ancestors.Remove(value);
        return original.SameAs(reread);
    }

    // The tag comes first. A default of another subtype says nothing about this object.
    private Setting ReadSubtype(BoundValue bound, Subtypes subtypes)
    {
        if (subtypes.Of(bound.Value) is not { } subtype) return ReadObject(bound);
        var byDefault = subtypes.Of(bound.Default) == subtype ? bound.Default : null;
        var section = ReadObject(bound with { Shape = subtype.Shape, Default = byDefault });
        if (subtype.Tag is null || ReadMember(bound, subtypes.TagMember, byDefault) is not { } tag) return section;
        section.Children.RemoveAll(child => child.Member?.Relaxed == subtypes.TagMember.Relaxed);
        section.Children.Insert(0, tag);
        return section;
    }

    private Setting ReadObject(BoundValue owner)
    {
        var section = owner.NewSetting(SettingKind.Section);
        section.Children.Capacity = owner.Shape.Members.Length;
        var defaults = owner.Default ?? owner.Shape.Prototype;
        foreach (var member in owner.Shape.Members)
        {
            if (ReadMember(owner, member, defaults) is not { } setting) continue;

            // A key name with a colon nests, perhaps into the section of another member.
            var mayNest = member.Name.Contains(':') || owner.Shape.KeyShape != owner.Shape;
            if (mayNest) SettingPlacement.PlaceMember(section, member, setting);
            else section.Children.Add(setting);
        }

        if (UnwritableDefaults.HoldsMoreThanKeys(owner.Shape, owner.Value)) section.PartlyReadType = owner.Value.GetType();
        section.IsDefault = HoldsOnlyDefaults(section, owner);
        return section;
    }

    private Setting? ReadMember(BoundValue owner, Member member, object? defaults)
    {
        if ((IsForSaving && !member.IsSaved) || !member.Accessor.TryGet(owner.Value, out var value)) return null;
        var byDefault = member.Command is null ? member.Accessor.TryGet(defaults) : member.Shape.Prototype;
        var isOtherCommand = member.Command is not null && value is null;
        if (isOtherCommand) value = new TreeBinder(_tree, new Report()).Bind(new BoundSection(member.Shape, "", [.. _keyPath.Names(), member.Key]));
        var isUnset = value is null && byDefault is null;
        if (isUnset && !member.AllowsNull(0)) return null;

        // If the owner was parsed from one text, its members came from that text, and are as secret as it is.
        var ownerText = owner.Node?.OwnValue;
        var node = owner.Node.Child(owner.Shape, member);
        if (node is null && ownerText is { IsSecret: true }) node = ownerText;

        _keyPath.PushMember(member, node);
        var setting = TryRead(member, value, byDefault, node);
        _keyPath.Pop();
        if (setting is null) return null;
        if (member.Obsolete is not null && setting.IsDefault) return null;

        setting.Member = member;
        setting.IsOtherCommand = isOtherCommand;
        setting.NeedsClearing = IsAddedToDefaultElements(member, byDefault);
        if (ownerText is not null) setting.IsFromCode = false;
        if (member.IsRequired) setting.IsDefault = false;
        return setting;
    }

    // This runs for every value, and so makes no closure.
    private Setting? TryRead(Member member, object? value, object? byDefault, Node? node)
    {
        var depth = _keyPath.Depth;
        try
        {
            return member.ReplacesDictionary ? ReadWholeDictionary(member, value, byDefault, node) : Read(member.Name, member.Shape, value, byDefault, node);
        }
        catch (Exception e) when (MayLeaveOut(e, depth))
        {
            _keyPath.PopTo(depth);
            return null;
        }
    }

    // A layer replaces it whole, so no entry may be left out for being as the default has it.
    private Setting? ReadWholeDictionary(Member member, object? value, object? byDefault, Node? node)
    {
        var setting = Read(member.Name, member.Shape, value, byDefault: null, node);
        setting?.IsDefault = setting.SameAs(Read(member.Name, member.Shape, byDefault, byDefault: null, node: null));
        return setting;
    }

    private static bool IsAddedToDefaultElements(Member member, object? byDefault)
    {
        if (member.ListMerge is not { Mode: not ListMergeMode.Replace }) return false;
        return byDefault is not null && member.Shape.List.Read(byDefault).Count > 0;
    }

    private Setting ReadList(BoundValue list)
    {
        var setting = list.NewSetting(SettingKind.List);
        var elements = list.Shape.List.Read(list.Value);
        var keepsOrder = list.Shape.List.KeepsOrder(list.Value);
        var branch = list.Node as Branch;

        // Only then is it known which node gave which element.
        var isAligned = keepsOrder && branch?.Count == elements.Count;
        setting.IsUnordered = !keepsOrder;
        var nodesOfSet = keepsOrder || branch is null ? null : SetNodes.In(branch, list);
        foreach (var (index, value) in elements.Index())
        {
            var node = isAligned ? branch![index] : nodesOfSet?.Invoke(index, value);
            _keyPath.PushIndex(index, node);
            var element = Read(Setting.NameOfIndex(index), list.Shape.Element, value, byDefault: null, node);
            _keyPath.Pop();
            if (element is not null) setting.Children.Add(element);
        }

        if (!keepsOrder) StableOrder.SortSet(setting, list.Value);
        UnwritableDefaults.Check(setting, _keyPath);
        setting.IsDefault = IsDefaultList(setting, list);
        if (branch is null) setting.IsFromCode = !setting.IsDefault;
        else setting.IsFromCode = keepsOrder && branch.Count != elements.Count;
        return setting;
    }

    private bool IsDefaultList(Setting setting, BoundValue list)
    {
        if (!list.HasDefault) return false;
        if (ReferenceEquals(list.Default, list.Value)) return true;
        return setting.SameAs(Read("", list.Shape, list.Default, byDefault: null, node: null));
    }

    private Setting ReadDictionary(BoundValue dictionary)
    {
        var shape = dictionary.Shape;
        var section = dictionary.NewSetting(SettingKind.Section);
        var defaults = dictionary.Default is null ? [] : shape.Dictionary.Read(dictionary.Default).ToDictionary();
        var nodes = NodesByParsedKey(dictionary);
        foreach (var (key, value) in shape.Dictionary.Read(dictionary.Value))
        {
            var name = shape.Key.FormatObject(key);
            var node = nodes.GetValueOrDefault(key) ?? dictionary.Node.Child(name);
            _keyPath.PushName(name, node);
            var setting = Read(name, shape.Element, value, defaults.GetValueOrDefault(key), node);
            _keyPath.Pop();
            if (setting is null) continue;
            if (!defaults.ContainsKey(key)) setting.IsDefault = false;
            section.Children.Add(setting);
        }

        section.MarkCaseVariants();
        StableOrder.SortDictionary(section, dictionary.Value);
        section.IsDefault = HoldsOnlyDefaults(section, dictionary);
        return section;
    }

    // A key that is not text has several spellings, such as 0x10 and 16, so its node cannot be found by name.
    private static Dictionary<object, Node?> NodesByParsedKey(BoundValue dictionary)
    {
        var nodes = new Dictionary<object, Node?>();
        var converter = dictionary.Shape.Key;
        if (dictionary.Node is not Branch branch || converter is TextConverter) return nodes;
        for (var position = 0; position < branch.Count; position++)
        {
            if (converter.TryParseObject(branch.NameAt(position), out var key)) nodes[key!] = branch[position];
        }

        return nodes;
    }

    private static bool HoldsOnlyDefaults(Setting section, BoundValue bound) =>
        bound.HasDefault && section.Children.TrueForAll(child => child.IsDefault);
}
