using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Changes one part in the name of a key or a header.</summary>
internal static class IniRenaming
{
    /// <summary>The statement's name with a dictionary's key changed; null if that key is not in it.</summary>
    public static string? WithKey(IniStatement statement, Setting dictionary, Setting entry, Setting renamed)
    {
        var parts = PartsOf(statement);
        var section = statement.IsKey ? statement.Block.Path.LastOrDefault()?.Name ?? "" : "";
        if (statement.IsKey && dictionary.AnswersTo(section) && entry.AnswersTo(statement.Key)) return IniWriter.KeyOf(dictionary, renamed);
        for (var at = 0; at < parts.Count; at++)
        {
            if (!entry.AnswersTo(parts[at].Name) || !dictionary.AnswersTo(at == 0 ? section : parts[at - 1].Name)) continue;
            parts[at] = new KeyPart(renamed.Name, parts[at].IsQuoted || renamed.IsCaseVariant || !KeySyntax.IsPlain(renamed.Name));
            return Spell(parts, statement);
        }

        return null;
    }

    /// <summary>A header without the index of a list: <c>slave.tls</c> for <c>slave.1.tls</c> or <c>slave1.tls</c>. Null if it has none.</summary>
    public static string? WithoutIndex(IniStatement header, Setting list)
    {
        var parts = PartsOf(header);
        for (var at = 0; at < parts.Count; at++)
        {
            var stem = parts[at].Name[..KeyParts.StartOfFinalDigits(parts[at].Name)];
            var isIndex = at > 0 && IntegerText.IsDigits(parts[at].Name) && list.AnswersTo(parts[at - 1].Name);
            var isNumberedName = !list.AnswersTo(parts[at].Name) && list.AnswersTo(stem);
            if (isIndex) parts.RemoveAt(at);
            if (isNumberedName) parts[at] = new KeyPart(stem);
            if (isIndex || isNumberedName) return Spell(parts, header);
        }

        return null;
    }

    private static List<KeyPart> PartsOf(IniStatement statement) => KeySyntax.Split(statement.Key, null, KeyStyle.Quotes | KeyStyle.Dots);

    // In a header, a quoted name follows a space, as in Git's [remote "origin"].
    private static string Spell(List<KeyPart> parts, IniStatement statement) => string.Concat(parts.Select((part, at) =>
    {
        var separator = part.IsQuoted && !statement.IsKey ? " " : ".";
        return (at == 0 ? "" : separator) + (part.IsQuoted ? Escapes.Quote(part.Name) : part.Name);
    }));
}
