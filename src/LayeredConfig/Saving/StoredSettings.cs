using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Saving;

/// <summary>Reads what some layers say of a section, with no callback run.</summary>
internal static class StoredSettings
{
    /// <summary>Null if the section cannot be made, for want of a value that another layer gives.</summary>
    /// <param name="section">The section.</param>
    /// <param name="tree">The layers.</param>
    /// <param name="held">A reading that serves as the result if it has the same values, as the options do where no callback changed them.</param>
    public static Setting? Read(BoundSection section, ConfigTree tree, Setting? held = null)
    {
        if (new TreeBinder(tree, new Report()).Bind(section) is not { } instance) return null;
        var reader = SettingReader.ForSaving(tree);
        if (held is not null && held.Describes(instance, tree)) return held;
        var settings = reader.Read(section, instance);
        if (settings.HasPart(part => part is { Node: null, IsDefault: false, IsFlat: true })) MarkVolatileDefaults(settings, reader.Read(section, new TreeBinder(tree, new Report()).Bind(section)!));
        return settings;
    }

    /// <summary>Notes how each value of such a reading is written.</summary>
    /// <param name="settings">What <see cref="Read"/> gave.</param>
    /// <param name="section">The section.</param>
    /// <param name="tree">The writable file and those beneath it.</param>
    /// <param name="file">The writable file.</param>
    /// <param name="skipped">What has been left out of it, which is kept as it stands.</param>
    /// <param name="isJson">The file can have a comment as a key.</param>
    public static Setting AsWritten(Setting? settings, BoundSection section, ConfigTree tree, SourceText file, SkippedEntries skipped, bool isJson)
    {
        settings ??= new Setting("", SettingKind.Section) { Shape = section.Shape, Node = TreeSearch.Enter(tree, section, new KeyPathStack(tree.Schema)) };
        var unbound = new UnboundSettings(tree);
        foreach (var part in settings.Descendants())
        {
            if (part is { IsObject: true, Node: Branch keys } && unbound.ReadBesideSavedMembers(keys) is [_, ..] others)
                part.Notes = part.Notes with { UnknownKeys = OwnParts(others, file, isJson) };
            if (part.IsNonEmptyList && IsOneLineThatIsPassedOver(part, skipped)) part.Notes = part.Notes with { HasFailed = true };
            if (part is not { IsLeaf: true, Node: Entry entry }) continue;
            var written = AsWritten(part, entry, file, skipped);
            if (written is not null || HasFailed(part, entry)) part.Notes = part.Notes with { AsWritten = written, HasFailed = HasFailed(part, entry) };
        }

        return settings;
    }

    /// <summary>Two readings have the same values and as many unknown keys, but for defaults that differ each time.</summary>
    public static bool HaveSameKeys(Setting? first, Setting? second)
    {
        if (first is null || second is null || UnknownValuesIn(first) != UnknownValuesIn(second)) return false;
        if (first.IsFlat) return first.SameAs(second) || (first.Notes.IsUnset && second.Notes.IsUnset);
        return first.PairChildren(second).All(pair => HaveSameKeys(pair.Own, pair.Other));
    }

    private static int UnknownValuesIn(Setting section) => section.Notes.UnknownKeys.Sum(key => key.Descendants().Count(part => part.IsLeaf));

    private static bool HasFailed(Setting value, Entry entry) =>
        !entry.IsNull && !entry.Text.SequenceEqual(value.Text) && value.Shape?.Converter is { } converter && !converter.TryParseObject(entry.TextFor(converter), out _);

    // One bad value in "ports = 1, auto" takes the others along, so nothing can be added to that line.
    private static bool IsOneLineThatIsPassedOver(Setting list, SkippedEntries skipped)
    {
        if (!list.IsFlatList || list.Children[0].Node is not Entry { IsStructured: false } first) return false;
        return skipped.Covers(first) && list.Children.TrueForAll(element => element.Node?.Start.KeyStart == first.KeyStart);
    }

    private static List<Setting> OwnParts(List<Setting> unknown, SourceText file, bool isJson)
    {
        var own = new List<Setting>();
        foreach (var key in unknown.Where(key => isJson || !CommentKeys.IsComment(key.Node!.Start)))
        {
            var part = key.WithChildren(OwnParts(key.Children, file, isJson));
            if (key.Node is Entry entry) part.Notes = SaveNotes.None with { AsWritten = AsWritten(key, entry, file, SkippedEntries.Nothing) };
            if (part.Children.Count > 0 || (key.Children.Count == 0 && key.Node!.Start.Source == file)) own.Add(part);
        }

        return own;
    }

    // A default such as a new GUID differs each time.
    private static void MarkVolatileDefaults(Setting settings, Setting? again)
    {
        if (settings.SameAs(again)) return;
        settings.Notes = settings.Notes with { IsUnset = settings.Node is null && settings.IsFlat };
        foreach (var (child, other) in settings.Children.Zip(again?.Children ?? [])) MarkVolatileDefaults(child, other);
    }

    private static Setting? AsWritten(Setting value, Entry entry, SourceText file, SkippedEntries skipped)
    {
        var isUnexpanded = entry.HasFailed && entry.Text.Contains("${", StringComparison.Ordinal);
        var template = isUnexpanded ? entry.Template ?? entry.Text.ToString() : entry.Template;
        if (template is not null) return value.WithText(Reference.AsSeenFrom(file, template, entry.Source), isReference: true);
        if (entry.IsNull || entry.IsBare || value.Shape?.Converter is not { } converter) return null;
        if (entry.Source == file && entry.Text.SequenceEqual(value.Text) && !skipped.Covers(entry)) return null;

        var text = entry.TextFor(converter).ToString();
        if (skipped.Covers(entry)) return value.WithText(text, isReference: false);

        // A relative path in a file elsewhere would mean another place here.
        var meansSameHere = converter.IsPath ? UserPaths.Resolve(text, file.Directory) == UserPaths.Resolve(text, entry.Source.Directory) : entry.Source == file;
        return converter.Kind == ValueKind.Text && text != value.Text && meansSameHere ? value.WithText(text, isReference: false) : null;
    }
}
