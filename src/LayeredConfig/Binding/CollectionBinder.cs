using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Binding;

/// <summary>Binds the elements of a list, and the entries of a dictionary.</summary>
internal sealed class CollectionBinder(TreeBinder binder, KeyPathStack keyPath, BindingFailures failures)
{
    /// <summary>An element that fails keeps its place, so that the indexes in later messages stay true.</summary>
    public object?[] BindElements(Shape shape, Branch list, object? existing)
    {
        var defaults = list.KeepsDefaults && existing is not null ? shape.List.Read(existing) : [];
        var elements = new object?[list.Count];
        var count = 0;
        for (var index = 0; index < list.Count; index++)
        {
            var hasDefault = index < defaults.Count;
            var before = hasDefault ? defaults[index] : null;
            if (list[index] is { } node) elements[count++] = BindElement(shape.Element, index, node, before);
            else if (hasDefault) elements[count++] = before;
        }

        return count == elements.Length ? elements : elements[..count];
    }

    public object BindDictionary(Shape shape, Branch section, Existing existing)
    {
        var dropsDefaults = keyPath is { IsAtRoot: false, Last.Member.ReplacesDictionary: true };
        var draft = new DictionaryDraft(shape, section, existing, dropsDefaults);
        for (var position = 0; position < section.Count; position++)
        {
            if (section[position] is Branch { Value: not null } && shape.Element.KeepsDocumentAsWritten)
            {
                foreach (var (name, node) in section.MembersAt(position)) BindEntry(shape, draft, name, node);
            }
            else
            {
                BindEntry(shape, draft, section.NameAt(position), section[position]);
            }
        }

        return shape.Dictionary.Finish(draft.Entries);
    }

    private object? BindElement(Shape shape, int index, Node node, object? before)
    {
        keyPath.PushIndex(index, node);
        binder.TryBind(shape, node, Existing.Shared(before), out var element);
        keyPath.Pop();
        return element;
    }

    private void BindEntry(Shape shape, DictionaryDraft draft, string name, Node? node)
    {
        if (node is null) return;
        keyPath.PushName(name, node);
        if (draft.KeyFor(name, node.Start.HasLooseName) is not { } key)
        {
            failures.AddBadKey(node, name, shape.Key.Explain(name));
        }
        else if (draft.Claim(key, node.Start) is { } earlier)
        {
            failures.Add(Problem.Duplicate(keyPath.Label(node.Start), earlier.Origin, node.Start.Origin), node);
        }
        else
        {
            var before = node is Branch ? draft.DefaultFor(key) : null;
            if (binder.TryBind(shape.Element, node, Existing.Shared(before), out var value)) Set(shape, draft, key, value, node);
        }

        keyPath.Pop();
    }

    // A dictionary of the program's own, such as a connection string builder, may refuse an entry.
    private void Set(Shape shape, DictionaryDraft draft, object key, object? value, Node node)
    {
        try
        {
            shape.Dictionary.Set(draft.Entries, key, value);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            failures.AddException(e, node);
        }
    }

    /// <summary>A dictionary while it is being bound, which starts with the entries of its default.</summary>
    private sealed class DictionaryDraft
    {
        private readonly Shape _shape;
        private readonly Branch _section;
        private readonly List<object> _defaultKeys;

        // Different names can be one key: 60s and 1m, or a and A where the dictionary ignores case. Null where they cannot.
        private readonly Dictionary<object, Entry>? _claimed;

        public DictionaryDraft(Shape shape, Branch section, Existing existing, bool dropsDefaults)
        {
            _shape = shape;
            _section = section;
            _defaultKeys = existing.Value is null || dropsDefaults ? [] : shape.Dictionary.KeysOf(existing.Value);
            Entries = shape.Dictionary.Begin(existing.Value, existing.MayChange, section.Count);
            if (dropsDefaults) shape.Dictionary.Clear(Entries);
            var namesAreKeys = shape.Key is TextConverter && !section.HasCaseVariants;
            if (!namesAreKeys) _claimed = new Dictionary<object, Entry>(shape.Dictionary.ComparerFor(Entries));
        }

        public object Entries { get; }

        /// <summary>Null if the name does not parse as a key.</summary>
        public object? KeyFor(string name, bool isFromVariable)
        {
            if (_shape.Key is not TextConverter) return _shape.Key.TryParseObject(name, out var key) ? key : null;
            if (AsDefaultSpellsIt(name) is { } known) return known;
            return isFromVariable ? AsLooseName(name) : name;
        }

        /// <summary>The entry that has given this key already; null if this is the first.</summary>
        public Entry? Claim(object key, Entry entry)
        {
            if (_claimed is null || _claimed.TryAdd(key, entry)) return null;
            return _claimed[key];
        }

        public object? DefaultFor(object key)
        {
            if (_defaultKeys.Count == 0) return null;
            return _shape.Dictionary.TryGet(Entries, key, out var value) ? value : null;
        }

        // A variable is in capitals, so a key in another case means the default's entry, unless that has a setting of its own.
        private string? AsDefaultSpellsIt(string name)
        {
            string? match = null;
            foreach (string known in _defaultKeys)
            {
                if (known == name) return name;
                if (name.Equals(known, StringComparison.OrdinalIgnoreCase) && !HasOwnSetting(known)) match ??= known;
            }

            return match;
        }

        private string AsLooseName(string name) =>
            LooseNames.MeantBy(name, [.. _defaultKeys.Cast<string>()]) is [var only] ? only : name;

        private bool HasOwnSetting(string key) => _section.NameAt(_section.Find(key)) == key;
    }
}
