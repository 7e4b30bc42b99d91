using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Settings;

/// <summary>Makes the setting for a value that its converter writes as one text.</summary>
internal static class ScalarSettings
{
    /// <summary>Null for a default that is not a valid setting. Left out of a dump, it comes back by itself.</summary>
    /// <param name="bound">The value.</param>
    /// <param name="spellsAsReadBack">A colour written as <c>0, 0, 0</c> comes back as <c>Black</c>. This gives the latter, so that the two compare alike.</param>
    public static Setting? Read(BoundValue bound, bool spellsAsReadBack)
    {
        var converter = bound.Shape.Converter!;
        var text = converter.FormatObject(bound.Value);
        var isDefault = bound.Default is not null && converter.FormatObject(bound.Default) == text;
        if (spellsAsReadBack && converter is not TextConverter && converter.TryParseObject(text, out var reread)) text = converter.FormatObject(reread!);
        var entry = bound.Node as Entry;
        if (!ReadsBack(text, converter))
        {
            // A type with no faithful ToString is written as it was given.
            if (entry is not null) text = entry.TextFor(converter).ToString();
            else if (isDefault) return null;
        }

        var isFromCode = bound.Node switch
        {
            null => !isDefault,
            Entry given => DiffersFromGiven(text, given, converter),
            _ => false,
        };
        return new Setting(bound.Name, SettingKind.Value)
        {
            Text = text,
            ValueKind = converter.Kind,
            NeedsQuotes = text.Length == 0 && bound.Shape.Type != typeof(string),
            Shape = bound.Shape,
            Node = bound.Node,
            IsDefault = isDefault,
            IsFromCode = isFromCode,
        };
    }

    private static bool ReadsBack(string text, Converter converter) =>
        converter is TextConverter || converter.TryParseObject(text, out _);

    private static bool DiffersFromGiven(string text, Entry entry, Converter converter)
    {
        // Binding makes a path absolute, so a difference does not show that code changed it.
        if (converter.IsPath) return false;
        var given = entry.TextFor(converter);
        if (given.SequenceEqual(text)) return false;
        if (!converter.TryParseObject(given, out var parsed)) return true;
        return converter.FormatObject(parsed!) != text;
    }
}
