using System.Collections;
using System.Globalization;
using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Settings;

/// <summary>Reads bound objects back into settings. It reads the objects, not the tree, so it shows what callbacks did.</summary>
internal sealed class SettingReader(ConfigTree tree, bool includeSecrets)
{
    private readonly KeyPathStack _keyPath = new();
    private readonly HashSet<object> _above = new(ReferenceEqualityComparer.Instance);

    /// <summary>The whole configuration: each target's object at its section, then the unbound keys that belong in a dump.</summary>
    public Setting ReadAll(IEnumerable<(BoundSection BoundSection, object Instance)> bound)
    {
        var root = new Setting("", SettingKind.Section) { Shape = tree.Schema.Root };
        foreach (var (target, instance) in bound)
        {
            var setting = Read(target, instance);
            if (target.Path.Length == 0 && setting.Kind == SettingKind.List) root = setting;
            else Graft(root, [.. _keyPath.Steps.Select(step => (step.Member?.Name ?? step.Text, step.Member))], setting);
        }

        new UnboundSettings(tree, includeSecrets).AddTo(root);
        return root;
    }

    public Setting Read(BoundSection target, object instance)
    {
        var node = TreeSearch.Enter(tree, target, _keyPath);
        return Read("", target.Shape, instance, target.Shape.Prototype, node)!;
    }

    /// <summary>A default on its own, for help and for the schema. The key path says whether it is secret.</summary>
    public Setting? ReadAlone(Shape shape, object? value, KeyPathStack keyPath)
    {
        _keyPath.Restore(keyPath.Steps);
        return Read("", shape, value, value, null);
    }

    // Two types may share a section, and a key name with a colon nests.
    private static void Graft(Setting parent, List<(string Name, Member? Member)> path, Setting setting)
    {
        if (path.Count == 0)
        {
            foreach (var child in setting.Children) Graft(parent, [(child.Name, child.Member)], child, child.Member is null);
            return;
        }

        Graft(parent, path, setting, isKey: false);
    }

    private static void Graft(Setting parent, List<(string Name, Member? Member)> path, Setting setting, bool isKey)
    {
        var existing = isKey ? null : parent.Child(path[0].Name);
        if (existing is null)
        {
            existing = path.Count == 1 ? setting : new Setting(path[0].Name, SettingKind.Section) { Shape = KeyShapes.PrefixOnly(), IsDefault = true };
            (existing.Name, existing.Member) = path[0];
            parent.Children.Add(existing);
        }

        if (existing == setting) return;
        existing.IsDefault &= setting.IsDefault;
        if (path.Count > 1 || existing is { Kind: SettingKind.Section, Shape.Kind: ShapeKind.Object }) Graft(existing, path[1..], setting);
        if (existing.Kind != SettingKind.List) return;
        foreach (var (element, addition) in existing.Children.Zip(setting.Children))
        {
            if (element.Kind == SettingKind.Section) Graft(element, [], addition);
        }
    }

    private static Setting Untyped(string name, Shape shape, object? value, Node? node, int depth)
    {
        if (value is null || depth > Limits.Depth) return new Setting(name, SettingKind.Null) { Shape = shape, Node = node };
        if (value is IEnumerable items and not string)
        {
            var setting = new Setting(name, value is IDictionary ? SettingKind.Section : SettingKind.List) { Shape = shape, Node = node };
            if (value is IDictionary map)
            {
                foreach (DictionaryEntry pair in map)
                    setting.Children.Add(Untyped(Convert.ToString(pair.Key, CultureInfo.InvariantCulture) ?? "", shape, pair.Value, null, depth + 1));
            }
            else
            {
                foreach (var item in items) setting.Children.Add(Untyped(Index(setting.Children.Count), shape, item, null, depth + 1));
            }

            return setting;
        }

        var converter = BuiltInConverters.For(value.GetType());
        var text = converter?.FormatObject(value) ?? Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        var kind = converter?.Kind ?? ValueKind.Text;
        if (kind == ValueKind.Number && IntegerText.IsDigits(text.TrimStart('-'))) text += ".0";
        var needsQuotes = kind == ValueKind.Text && (text is ['[' or '{', ..] || ConfigValue.Infer(text) is not string);
        return new Setting(name, SettingKind.Value) { Text = text, ValueKind = kind, NeedsQuotes = needsQuotes, Shape = shape, Node = node };
    }

    private static string Index(int index) => index.ToString(CultureInfo.InvariantCulture);

    // Null for what cannot be written, and would come back by itself: a default that is not a valid setting.
    private Setting? Read(string name, Shape shape, object? value, object? byDefault, Node? node)
    {
        if (value is null)
            return new Setting(name, SettingKind.Null)
            {
                Shape = shape,
                Node = node,
                IsDefault = byDefault is null,
                IsFromCode = node is null
                && byDefault is not null
            };
        if (shape.Kind == ShapeKind.Any) return ReadAny(name, shape, value, byDefault, node);
        if (shape.Converter is { } converter && (shape.Kind != ShapeKind.Object || IsWholeAsText(shape, value)))
            return ReadValue(name, shape, converter, value, byDefault, node);

        // Code can make a child point back at its parent.
        if (_keyPath.Depth > Limits.Depth || !_above.Add(value)) return null;
        var setting = new Setting(name, shape.Kind == ShapeKind.List ? SettingKind.List : SettingKind.Section) { Shape = shape, Node = node };
        if (shape.Kind == ShapeKind.Object) ReadMembers(setting, shape, value, byDefault, node);
        else if (shape.Kind == ShapeKind.List) ReadItems(setting, shape, value, byDefault, node as Branch);
        else ReadEntries(setting, shape, value, byDefault, node as Branch);
        _above.Remove(value);
        return setting;
    }

    private Setting ReadAny(string name, Shape shape, object value, object? byDefault, Node? node)
    {
        var setting = Untyped(name, shape, UntypedValues.Unwrap(value), node, 0);
        setting.IsDefault = byDefault is not null && setting.SameAs(Untyped(name, shape, byDefault, null, 0));
        Withhold(setting);
        return setting;

        void Withhold(Setting part)
        {
            part.IsWithheld = !includeSecrets && part.Kind == SettingKind.Value
                && (_keyPath.IsSecret() || node?.Start.IsSecret == true || Secrets.HoldsPassword(part.Text));
            foreach (var child in part.Children)
            {
                _keyPath.PushName(child.Name);
                Withhold(child);
                _keyPath.Pop();
            }
        }
    }

    private Setting? ReadValue(string name, Shape shape, Converter converter, object value, object? byDefault, Node? node)
    {
        var text = converter.FormatObject(value);
        var isDefault = byDefault is not null && converter.FormatObject(byDefault) == text;
        var entry = node as Entry;
        var given = entry is null ? [] : entry.TextFor(converter);
        if (converter is not TextConverter && !converter.TryParseObject(text, out _))
        {
            // A type with no faithful ToString is written as it was given.
            if (entry is not null) text = given.ToString();
            else if (isDefault) return null;
        }

        var isFromCode = entry is null ? node is null && !isDefault : !converter.IsPath && !Means(given, text, converter);
        var isSecret = !includeSecrets && text.Length > 0
            && (entry?.IsSecret == true || _keyPath.IsSecret(converter.Kind == ValueKind.Text)
                || Secrets.HoldsPassword(text) || (isFromCode && IsBuiltFromSecret(text)));
        return new Setting(name, SettingKind.Value)
        {
            Text = text,
            ValueKind = converter.Kind,
            NeedsQuotes = text.Length == 0 && shape.Type != typeof(string),
            Shape = shape,
            Node = node,
            IsDefault = isDefault,
            IsFromCode = isFromCode,
            IsWithheld = isSecret,
        };
    }

    private static bool Means(ReadOnlySpan<char> given, string text, Converter converter) =>
        given.SequenceEqual(text) || (converter.TryParseObject(given, out var parsed) && converter.FormatObject(parsed!) == text);

    // A short secret would match by chance.
    private bool IsBuiltFromSecret(string text) =>
        tree.SecretTexts.Any(secret => secret.Length >= 6 && text.Contains(secret, StringComparison.Ordinal));

    // A type that is both text and members is written as text when that loses nothing, and holds no secret member.
    private bool IsWholeAsText(Shape shape, object value)
    {
        if (shape.HasSecrets() || !shape.Converter!.TryParseObject(shape.Converter.FormatObject(value), out var copy)) return false;
        Setting original = new("", SettingKind.Section), reread = new("", SettingKind.Section);
        if (!_above.Add(value)) return true;
        ReadMembers(original, shape, value, null, null);
        ReadMembers(reread, shape, copy!, null, null);
        _above.Remove(value);
        return original.SameAs(reread);
    }

    private void ReadMembers(Setting setting, Shape shape, object value, object? byDefault, Node? node)
    {
        var defaults = byDefault ?? shape.Prototype;
        var isFromText = node is Entry or Branch { Value: not null };
        foreach (var member in shape.Members)
        {
            var (own, usual, child) = (member.Accessor.TryGet(value), member.Accessor.TryGet(defaults), node.Child(shape, member));
            if (own is null && usual is null && !member.AllowsNull(0)) continue;
            child ??= isFromText && (node as Entry ?? ((Branch)node!).Value!) is { IsSecret: true } whole ? whole : null;
            _keyPath.PushMember(member, child);
            var read = Read(member.Name, member.Shape, own, usual, child);
            _keyPath.Pop();
            if (read is null || (member.Obsolete is not null && read.IsDefault)) continue;
            read.Member = member;
            read.IsFromCode &= !isFromText;
            read.IsDefault &= !member.IsRequired;
            read.NeedsClearing = member.ListMerge is { Mode: not ListMergeMode.Replace }
                && usual is not null && member.Shape.List.Read(usual).Count > 0;
            if (member.Name.Contains(':') || shape.KeyShape != shape)
                Graft(setting, [.. member.Name.Split(':').Select(name => (name, (Member?)member))], read);
            else setting.Children.Add(read);
        }

        setting.IsDefault = byDefault is not null && setting.Children.TrueForAll(child => child.IsDefault);
    }

    private void ReadItems(Setting setting, Shape shape, object list, object? byDefault, Branch? branch)
    {
        var items = shape.List.Read(list);
        var isAligned = branch?.Count == items.Count && shape.List.KeepsOrder(list);
        var hasSecret = !isAligned && !includeSecrets && branch is not null
            && Enumerable.Range(0, branch.Count).Any(slot => branch[slot]?.Start.IsSecret == true);
        for (var i = 0; i < items.Count; i++)
        {
            var node = isAligned ? branch![i] : null;
            _keyPath.PushIndex(i, node);
            if (Read(Index(i), shape.Element, items[i], null, node) is { } item) setting.Children.Add(item);
            _keyPath.Pop();
        }

        if (hasSecret) setting.Children.SelectMany(child => child.Leaves("")).ToList().ForEach(leaf => leaf.Setting.IsWithheld = true);

        // Some sets change their order from run to run.
        if (!shape.List.KeepsOrder(list) && list.GetType().Namespace != "System.Collections.Generic" && setting.IsFlatList)
        {
            setting.Children.Sort((a, b) => string.CompareOrdinal(a.Text, b.Text));
            for (var i = 0; i < setting.Children.Count; i++) setting.Children[i].Name = Index(i);
        }

        setting.IsDefault = byDefault is not null && (byDefault == list || setting.SameAs(Read("", shape, byDefault, null, null)));
        setting.IsFromCode = branch is null ? !setting.IsDefault : branch.Count != items.Count && shape.List.KeepsOrder(list);
    }

    private void ReadEntries(Setting setting, Shape shape, object dictionary, object? byDefault, Branch? branch)
    {
        var defaults = new Dictionary<object, object?>(byDefault is null ? [] : shape.Dictionary.Read(byDefault));
        var names = new Dictionary<string, Setting>(StringComparer.OrdinalIgnoreCase);
        var nodes = new Dictionary<object, Node?>();
        for (var slot = 0; slot < branch?.Count && shape.Key is not TextConverter; slot++)
        {
            if (shape.Key.TryParseObject(branch.NameAt(slot), out var key)) nodes[key!] = branch[slot];
        }

        foreach (var (key, value) in shape.Dictionary.Read(dictionary))
        {
            var name = shape.Key.FormatObject(key);
            var node = nodes.GetValueOrDefault(key) ?? (branch?.Find(name) is int slot and >= 0 ? branch[slot] : null);
            _keyPath.PushName(name, node);
            var entry = Read(name, shape.Element, value, defaults.GetValueOrDefault(key), node);
            _keyPath.Pop();
            if (entry is null) continue;
            entry.IsDefault &= defaults.ContainsKey(key);
            if (!names.TryAdd(name, entry)) entry.IsCaseVariant = names[name].IsCaseVariant = true;
            setting.Children.Add(entry);
        }

        // Concurrent, immutable and frozen dictionaries change their order from run to run.
        if (dictionary.GetType().Namespace is "System.Collections.Concurrent" or "System.Collections.Immutable" or "System.Collections.Frozen")
            setting.Children.Sort((a, b) => string.CompareOrdinal(a.Name, b.Name));
        setting.IsDefault = byDefault is not null && setting.Children.TrueForAll(child => child.IsDefault);
    }
}
