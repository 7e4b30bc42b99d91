using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Settings;

/// <summary>Makes the setting for a value that its converter writes as one text.</summary>
internal static class ScalarSettings
{
    /// <summary>Null for a default that is not a valid setting. Left out of a dump, it comes back by itself.</summary>
    /// <param name="bound">The value.</param>
    /// <param name="isForSaving">The text is held against the object, and is spelt as a load would spell it.</param>
    public static Setting? Read(BoundValue bound, bool isForSaving)
    {
        var converter = bound.Shape.Converter!;
        var text = converter.FormatObject(bound.Value);
        var isDefault = bound.Default is not null && IsSame(bound, text);
        var readsBack = converter is TextConverter or Int32Converter || ReadsBack(bound.Value, ref text, converter, isForSaving);

        // A type with no faithful ToString is written as it was given.
        if (!readsBack && bound.Node is Entry entry)
        {
            text = entry.TextFor(converter).ToString();
            readsBack = converter.TryParseObject(text, out var parsed) && ObjectState.AreEqual(bound.Value, parsed);
        }

        if (!readsBack && bound.Node is not Entry && isDefault && !isForSaving) return null;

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
            Unsaid = isForSaving && !readsBack ? ObjectState.Of(bound.Value) : null,
        };
    }

    // The commonest types need not be formatted to be compared.
    private static bool IsSame(BoundValue bound, string text) =>
        bound.Value is int or string or bool ? bound.Value.Equals(bound.Default) : bound.Shape.Converter!.FormatObject(bound.Default!) == text;

    private static bool ReadsBack(object value, ref string text, Converter converter, bool isForSaving)
    {
        if (!converter.TryParseObject(text, out var reread)) return false;
        if (!isForSaving) return true;

        // A colour that is written as "0, 0, 0" comes back as "Black", and a local time as the same instant in UTC.
        var written = text;
        text = converter.FormatObject(reread!);
        return text != written || converter.IsPath || ObjectState.AreEqual(value, reread);
    }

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
