using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>Splits a written key into parts. The bound type decides which dots nest and which belong to a name.</summary>
internal static class KeySyntax
{
    // A member's own name may have dots in it, through [ConfigurationKeyName], but not without bound.
    private const int MostPiecesInMemberName = 4;

    public static List<KeyPart> Split(string key, Shape? shape, KeyStyle style)
    {
        var pieces = KeyPieces.Of(key, style);
        if (pieces.All.Count == 1) return pieces.All;
        var parts = new List<KeyPart>();
        var at = 0;
        while (at < pieces.All.Count)
        {
            if (pieces.Separator == ':' && style.HasFlag(KeyStyle.Dots)) CutBeforeDictionaryKey(pieces.All, at, shape);
            var count = PiecesInName(pieces, at, shape, style, parts);
            var part = pieces.Join(at, count);
            parts.Add(part);
            at += count;

            // Once an unknown key has begun to split, it splits all the way.
            if (shape?.Kind == ShapeKind.Object && shape.Find(part.Name) is null) style |= KeyStyle.Dots;
            shape = Below(shape, part.Name, out _);
        }

        return parts;
    }

    /// <summary>The shape under one name; null where there is none, or it is unknown.</summary>
    public static Shape? Below(Shape? shape, string name, out Member? member)
    {
        member = null;
        switch (shape?.Kind)
        {
            case ShapeKind.Object:
                member = shape.Find(name);
                return member?.Shape.KeyShape;
            case ShapeKind.Dictionary:
            case ShapeKind.List when IntegerText.IsDigits(name):
                return shape.Element.KeyShape;

            // As in [slave.tls], a name with no index before it is a member of an element.
            case ShapeKind.List when shape.Element.Kind == ShapeKind.Object:
                return Below(shape.Element.KeyShape, name, out _);
            case ShapeKind.Any:
                return shape;
            default:
                return null;
        }
    }

    /// <summary>A key cut at every dot and colon, for comparing keys whose parts are not known.</summary>
    public static string[] Pieces(string key) => key.Split('.', ':');

    /// <summary>A name as it must be written to come back as one part.</summary>
    public static string Quote(string name) => IsPlain(name) ? name : Escapes.Quote(name);

    public static bool IsPlain(string name)
    {
        if (name is "" or ['-', ..]) return false;
        return !name.Contains('.') && name.All(Punctuation.IsInName);
    }

    public static string Join(List<KeyPart> pieces, int at, int count, char separator) =>
        string.Join(separator, pieces.GetRange(at, count).ConvertAll(piece => piece.Name));

    // In "map.http://x:1" the dots lead to a dictionary, and the colons are part of its key.
    private static void CutBeforeDictionaryKey(List<KeyPart> pieces, int at, Shape? shape)
    {
        if (pieces[at].IsQuoted || shape?.Kind != ShapeKind.Object || shape.Find(pieces[at].Name) is not null) return;
        var names = pieces[at].Name.Split('.', Limits.Depth);
        for (var count = 1; count < names.Length && shape is not null; count++)
        {
            shape = Below(shape, names[count - 1], out _);
            if (shape is not { Kind: ShapeKind.Dictionary, Element.IsFlat: true }) continue;
            pieces[at] = new KeyPart(string.Join('.', names[count..]));
            pieces.InsertRange(at, Array.ConvertAll(names[..count], name => new KeyPart(name)));
            return;
        }
    }

    // How many pieces, from "at" on, make the next name under "shape".
    private static int PiecesInName(KeyPieces pieces, int at, Shape? shape, KeyStyle style, List<KeyPart> above)
    {
        return shape switch
        {
            null or { Kind: ShapeKind.Any } => PiecesInUnboundName(pieces, at, style, above),
            { Kind: ShapeKind.Object } => PiecesInMemberName(pieces, at, shape, style),
            { Kind: ShapeKind.Dictionary, Element.IsFlat: true } => PiecesInKeyOfValue(pieces, at, shape.Element),
            { Kind: ShapeKind.Dictionary } => PiecesInKeyOfSection(pieces, at, shape.Element),
            _ => 1,
        };
    }

    // The colons of "https://example.com:8443" do not nest.
    private static int PiecesInKeyOfSection(KeyPieces pieces, int at, Shape section)
    {
        if (pieces.Separator != ':') return 1;
        var joinable = pieces.All.GetRange(at, pieces.JoinableFrom(at));
        var count = 1;
        if (joinable is [_, { Name: ['/', '/', ..] }, ..]) count++;

        // Below an object, a name cannot start with a digit, so that is a port.
        if (section.Kind != ShapeKind.Object || count == joinable.Count) return count;
        if (char.IsAsciiDigit(joinable[count].Name.FirstOrDefault())) count++;
        return count;
    }

    private static int PiecesInMemberName(KeyPieces pieces, int at, Shape shape, KeyStyle style)
    {
        var joinable = pieces.JoinableFrom(at);
        for (var count = 1; count <= Math.Min(joinable, MostPiecesInMemberName); count++)
        {
            if (shape.Find(pieces.Join(at, count).Name) is not null) return count;
        }

        // An unknown key of a file stays whole, as it would with nothing bound, unless it is the host's.
        var isHosts = style.HasFlag(KeyStyle.Quotes) && ConfigSchema.IsHostSection(pieces.All[at].Name);
        if (isHosts) return 1;
        return Nests(pieces, style) ? 1 : joinable;
    }

    // A value has no keys below it, so all the rest is its key, but for the index of a list.
    private static int PiecesInKeyOfValue(KeyPieces pieces, int at, Shape value)
    {
        var joinable = pieces.JoinableFrom(at);
        if (value.Kind != ShapeKind.List || !IntegerText.IsDigits(pieces.All[at + joinable - 1].Name)) return joinable;

        // "10.0.0.1" is a key, and "hosts.1" is an element.
        var endsInIndex = pieces.Separator == ':' ? joinable >= 2 : joinable == 2;
        return endsInIndex ? joinable - 1 : joinable;
    }

    private static int PiecesInUnboundName(KeyPieces pieces, int at, KeyStyle style, List<KeyPart> above)
    {
        if (pieces.Separator == ':') return 1;
        var dotsNest = style.HasFlag(KeyStyle.Dots) && !HoldsLoggerCategories(above);
        return dotsNest ? 1 : pieces.JoinableFrom(at);
    }

    private static bool Nests(KeyPieces pieces, KeyStyle style) => pieces.Separator == ':' || style.HasFlag(KeyStyle.Dots);

    // Logger categories have dots in them, and are set on the command line before any file has named them.
    private static bool HoldsLoggerCategories(List<KeyPart> section) =>
        RunsFromTo(section, "Logging", "LogLevel") || RunsFromTo(section, "Serilog", "Override");

    private static bool RunsFromTo(List<KeyPart> parts, string first, string last)
    {
        if (parts.Count < 2) return false;
        return parts[0].Name.Equals(first, StringComparison.OrdinalIgnoreCase) && parts[^1].Name.Equals(last, StringComparison.OrdinalIgnoreCase);
    }
}
