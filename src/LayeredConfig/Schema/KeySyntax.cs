using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>One part of a key, as written but for its quotes.</summary>
internal sealed record KeyPart(string Name, bool IsQuoted = false);

/// <summary>How a source writes its keys.</summary>
[Flags]
internal enum KeyStyle
{
    /// <summary>Colons split, and dots split where a bound type nests.</summary>
    Plain = 0,

    /// <summary>A part may be quoted, and then never splits.</summary>
    Quotes = 1,

    /// <summary>Dots also split where no type is bound, as in headers and flags.</summary>
    Dots = 2,

    /// <summary>Only colons split, as in variables and other providers.</summary>
    ColonsOnly = 4,

    /// <summary>Inside quotes a backslash protects the next character, as in Git's headers.</summary>
    Backslashes = 8,
}

/// <summary>Splits a written key into parts. The bound type decides which dots nest and which belong to a name.</summary>
internal static class KeySyntax
{
    public static List<KeyPart> Split(string key, Shape? shape, KeyStyle style)
    {
        var pieces = Cut(key, style, out var separator);
        if (pieces.Count == 1) return pieces;
        var parts = new List<KeyPart>();
        for (var at = 0; at < pieces.Count;)
        {
            var run = 1;
            while (at + run < pieces.Count && !pieces[at].IsQuoted && !pieces[at + run].IsQuoted) run++;
            var take = 1;
            if (shape?.Kind == ShapeKind.Object)
            {
                while (take <= Math.Min(run, 4) && shape.Find(Join(pieces, at, take, separator)) is null) take++;
                // An unknown key of a file stays whole, as it would with nothing bound, unless it is the host's.
                if (take > Math.Min(run, 4))
                    take = separator == '.' && (style & KeyStyle.Dots) == 0
                        && !((style & KeyStyle.Quotes) != 0 && ConfigSchema.IsHostSection(pieces[at].Name)) ? run : 1;
                if (take == 1 && shape.Find(pieces[at].Name) is null) style |= KeyStyle.Dots;
            }
            else if (shape is { Kind: ShapeKind.Dictionary, Element.IsFlat: true })
            {
                var indexed = shape.Element.Kind == ShapeKind.List && (run == 2 || (run > 2 && separator == ':'))
                    && IntegerText.IsDigits(pieces[at + run - 1].Name);
                take = indexed ? run - 1 : run;
            }
            else if (shape is null or { Kind: ShapeKind.Any } && separator == '.' && ((style & KeyStyle.Dots) == 0 || HoldsCategories(parts)))
            {
                take = run;
            }

            parts.Add(take == 1 ? pieces[at] : new KeyPart(Join(pieces, at, take, separator)));
            shape = Below(shape, parts[^1].Name, out _);
            at += take;
        }

        return parts;
    }

    /// <summary>The shape under one name; null where there is none, or it is unknown.</summary>
    public static Shape? Below(Shape? shape, string name, out Member? member)
    {
        member = shape?.Kind == ShapeKind.Object ? shape.Find(name) : null;
        return shape?.Kind switch
        {
            ShapeKind.Object => member?.Shape.KeyShape,
            ShapeKind.Dictionary => shape.Element.KeyShape,
            ShapeKind.List => IntegerText.IsDigits(name)
                ? shape.Element.KeyShape
                : Below(shape.Element.Kind == ShapeKind.Object ? shape.Element.KeyShape : null, name, out _),
            ShapeKind.Any => shape,
            _ => null,
        };
    }

    /// <summary>A name as it must be written to come back as one part.</summary>
    public static string Quote(string name) => IsPlain(name) ? name : Escapes.Quote(name);

    public static bool IsPlain(string name) => name.Length > 0 && name[0] != '-' && name.All(c => char.IsLetterOrDigit(c) || c is '-' or '_');

    // Logger categories have dots in them, and are set on the command line before any file has named them.
    private static bool HoldsCategories(List<KeyPart> parts) =>
        parts.Count > 1 && ((Is(parts[0], "Logging") && Is(parts[^1], "LogLevel")) || (Is(parts[0], "Serilog") && Is(parts[^1], "Override")));

    private static bool Is(KeyPart part, string name) => part.Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    public static string Join(List<KeyPart> pieces, int at, int count, char separator) =>
        count == 1 ? pieces[at].Name : string.Join(separator, pieces.GetRange(at, count).ConvertAll(piece => piece.Name));

    private static List<KeyPart> Cut(string key, KeyStyle style, out char separator)
    {
        if ((style & KeyStyle.Quotes) != 0 && key.Contains('"') && CutQuoted(key, style, out separator) is { } quoted) return quoted;
        separator = (style & KeyStyle.ColonsOnly) != 0 || key.Contains(':') ? ':' : '.';
        var pieces = new List<KeyPart>();
        // One piece past the depth limit is enough to refuse the key.
        foreach (var name in key.Split(separator, Limits.Depth + 2))
        {
            // ".NET" and "a..b" are names, not paths with empty parts.
            if (name.Length == 0 && separator == '.') return [new KeyPart(key)];
            pieces.Add(new KeyPart(name));
        }

        return pieces;
    }

    // Null when the quotes do not wrap whole parts, so that they are ordinary characters.
    private static List<KeyPart>? CutQuoted(string key, KeyStyle style, out char separator)
    {
        separator = '.';
        var runs = new List<KeyPart>();
        for (var at = 0; at < key.Length;)
        {
            var open = key.IndexOf('"', at);
            var start = open > at && key[open - 1] == 'e' && (open - 1 == at || key[open - 2] is ' ' or '.' or ':') ? open - 1 : open;
            if (open < 0) start = key.Length;
            if (start > at && open >= 0 && key[start - 1] is not (' ' or '\t' or '.' or ':')) return null;
            var plain = key[at..start].Trim(' ', '\t', '.', ':');
            if (plain.Length > 0) runs.Add(new KeyPart(plain));
            if (plain.Contains(':')) separator = ':';
            if (open < 0) break;
            var escaped = start < open || (style & KeyStyle.Backslashes) != 0;
            var close = escaped ? Escapes.FindClose(key, open + 1, key.Length) : key.IndexOf('"', open + 1);
            if (close < 0 || (close + 1 < key.Length && key[close + 1] is not (' ' or '\t' or '.' or ':'))) return null;
            var inside = key[(open + 1)..close];
            var name = start < open ? Escapes.Decode(inside, out _) : escaped ? Escapes.DropBackslashes(inside) : inside;
            if (name is null) return null;
            runs.Add(new KeyPart(name, IsQuoted: true));
            at = close + 1;
        }

        var by = separator;
        return [.. runs.SelectMany(run => run.IsQuoted ? [run] : run.Name.Split(by).Select(name => new KeyPart(name))).Take(Limits.Depth + 2)];
    }
}
