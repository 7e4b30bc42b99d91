using System.Globalization;
using System.Runtime.InteropServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>One value of a JSON text, with where it starts and ends.</summary>
internal sealed class JsonOutline(Entry entry, JsonOutline? parent)
{
    private readonly int _index = parent?.Children.Count ?? 0;

    public Entry Entry { get; } = entry;

    public JsonOutline? Parent { get; } = parent;

    public JsonOutline? Previous => Parent!.Children.ElementAtOrDefault(_index - 1);

    public string Name => Entry.IsArrayElement ? _index.ToString(CultureInfo.InvariantCulture) : Entry.Key.ToString();

    public List<JsonOutline> Children { get; } = [];

    /// <summary>The offset of its key, or of its value if it has none.</summary>
    public int Start => Entry.KeyStart;

    /// <summary>The offset after its value or its closing bracket.</summary>
    public int End { get; private set; } = entry.ValueStart + entry.ValueLength;

    public bool IsValue => Entry.Kind == EntryKind.Value;

    public bool IsArray => Entry.Kind == EntryKind.BeginArray;

    /// <exception cref="ConfigException">The text is not one JSON object.</exception>
    public static JsonOutline Of(string name, string text)
    {
        var source = new SourceText(name, text, SourceKind.NamedFile) { HasLines = true };
        var entries = new List<Entry>();
        var problem = JsonReader.Read(source, entries, out var failedAt);
        if (problem is not null) throw Report.Failure(problem, SourceSpan.Unparsed(source, failedAt, 1));
        if (entries is not [{ Kind: EntryKind.BeginObject }, ..])
            throw Report.Failure(Problem.Syntax(SyntaxFault.JsonRoot), SourceSpan.Whole(source));

        var root = new JsonOutline(entries[0], null);
        var open = root;
        foreach (var next in entries.Skip(1)) open = open.Take(next) ?? root;
        return root;
    }

    /// <summary>The text has only white space and comments.</summary>
    public static bool IsEmpty(string text)
    {
        var tokens = new JsonTokens(text);
        return tokens.SkipSpace() && tokens.IsAtEnd;
    }

    public static string WithEmptyObject(string emptyText)
    {
        var lineBreak = TextEdit.LineBreakOf(emptyText);
        if (!Lines.EndsLine(emptyText)) emptyText += lineBreak;
        return $"{emptyText}{{{lineBreak}}}{lineBreak}";
    }

    /// <summary>The innermost value, this one or below it, that starts at or before an offset.</summary>
    public JsonOutline At(int offset)
    {
        var found = CollectionsMarshal.AsSpan(Children).BinarySearch(new ValueStart(offset));
        if (found >= 0) return Children[found];
        return ~found == 0 ? this : Children[~found - 1].At(offset);
    }

    public IEnumerable<JsonOutline> Ancestors()
    {
        for (var ancestor = Parent; ancestor is not null; ancestor = ancestor.Parent) yield return ancestor;
    }

    /// <summary>It is that value, or is inside it.</summary>
    public bool IsWithin(JsonOutline other) => this == other || Ancestors().Contains(other);

    /// <summary>The member with exactly this name.</summary>
    public JsonOutline? Child(string name) => ByName[name].FirstOrDefault();

    private ILookup<string, JsonOutline> ByName => field ??= Children.ToLookup(child => child.Name);

    // Gives the object or array that is open after the entry.
    private JsonOutline? Take(Entry next)
    {
        if (next.Kind == EntryKind.End)
        {
            End = next.ValueStart + 1;
            return Parent;
        }

        var child = new JsonOutline(next, this);
        Children.Add(child);
        return child.IsValue ? this : child;
    }

    private readonly struct ValueStart(int offset) : IComparable<JsonOutline>
    {
        public int CompareTo(JsonOutline? other) => offset - other!.Entry.ValueStart;
    }
}
