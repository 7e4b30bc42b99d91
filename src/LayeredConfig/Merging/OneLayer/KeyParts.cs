using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Decides which parts a layer's key has, from where in the tree it stands.</summary>
internal sealed class KeyParts(MergeContext context, LayerRules rules, Branch? lower)
{
    /// <summary>The key is written as <c>tag[]</c>, in a place where that means one more element.</summary>
    public static bool EndsInBrackets(Branch section, Entry entry, KeyStyle style)
    {
        if (entry.Key.Length <= 2 || !entry.Key.EndsWith("[]")) return false;
        if (entry.IsStructured) return section.Shape?.Kind == ShapeKind.Object;
        return (style & KeyStyle.Quotes) != 0;
    }

    public bool IsOnePart(Branch section, Entry entry, string key)
    {
        if (key.AsSpan().IndexOfAny('.', ':', '"') < 0) return true;
        if (section.Shape?.Kind == ShapeKind.Object && CommentKeys.IsComment(entry)) return true;
        if (!entry.IsStructured) return false;
        if (section.Shape is null) return context.KeyPath.IsInsideUntypedMember;
        if (section.Shape.Kind != ShapeKind.Dictionary) return false;
        return section.Shape.Element.KeepsDocumentAsWritten || IsWholeDictionaryKey(section.Shape.Element, entry, key);
    }

    /// <summary>The length of the key if it does not end in a digit.</summary>
    public static int StartOfFinalDigits(ReadOnlySpan<char> key)
    {
        var start = key.Length;
        while (start > 0 && char.IsAsciiDigit(key[start - 1])) start--;
        return start;
    }

    public List<KeyPart> Split(Branch section, string key, KeyStyle style)
    {
        if (section.Shape is null && style == KeyStyle.Quotes) key = WithLogLevelNested(key);
        var parts = KeySyntax.Split(key, section.Shape, style);
        return rules.JoinsKnownDottedNames ? TreeSearch.JoinKnownDottedNames(parts, lower, context.Schema) : parts;
    }

    // In a document, a dictionary's key is one name, dots and all, unless it leads on to a single value inside the entry.
    private static bool IsWholeDictionaryKey(Shape element, Entry entry, string key)
    {
        // An escaped colon never nests.
        if (key.Contains(':')) return !entry.RawKey.Contains(':') || NamesWholeEntry(element, entry, key);
        if (entry.Kind != EntryKind.Value || entry.IsNull) return true;
        return element.Converter is not null || element.Kind is ShapeKind.Any or ShapeKind.List;
    }

    // "Orders:Read": { … } is one entry, unless what follows the colon is a key inside an entry.
    private static bool NamesWholeEntry(Shape element, Entry entry, string key)
    {
        if (entry.Kind == EntryKind.Value) return false;
        var pieces = key.Split(':');
        return element.Kind switch
        {
            ShapeKind.Object => !pieces.Skip(1).Any(piece => element.KeyShape.Find(piece) is not null),
            ShapeKind.List => entry.Kind == EntryKind.BeginArray && element.IsFlat,
            ShapeKind.Dictionary => entry.Kind == EntryKind.BeginObject && element.Element.IsFlat,
            _ => false,
        };
    }

    // Dots in an unbound key do not nest, but the host would silently miss "LogLevel.Default" under [Logging].
    private string WithLogLevelNested(string key)
    {
        const string LogLevel = "LogLevel.";
        if (key.Contains(':') || !IsUnderLogging(key)) return key;
        var start = $".{key}".IndexOf($".{LogLevel}", StringComparison.OrdinalIgnoreCase);
        if (start < 0) return key;
        var category = start + LogLevel.Length;
        return key[..category].Replace('.', ':') + key[category..];
    }

    private bool IsUnderLogging(string key)
    {
        if (context.KeyPath.IsAtRoot) return key.StartsWith("Logging.", StringComparison.OrdinalIgnoreCase);
        return context.KeyPath[0].Text.Equals("Logging", StringComparison.OrdinalIgnoreCase);
    }
}
