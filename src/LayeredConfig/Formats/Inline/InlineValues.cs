using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Reads the structure inside one value: a list, a JSON object, or flags such as <c>--address host --port=1</c>.</summary>
internal sealed class InlineValues : IInlineReader
{
    public List<Entry> ReadList(Entry entry, Shape? element, MergeContext context) => InlineLists.Read(entry, element, context);

    public List<Entry>? ReadSection(Entry entry, Shape? shape, MergeContext context)
    {
        var text = entry.Text.TrimStart();
        if (text.StartsWith('{')) return ReadObject(entry, shape, context);
        if (shape?.Kind != ShapeKind.Object) return null;
        return StartsWithFlag(text) ? ReadFlags(entry, shape, context) : null;
    }

    private static List<Entry>? ReadObject(Entry entry, Shape? shape, MergeContext context)
    {
        if (shape is null) return entry.IsQuoted ? null : InlineJson.TryRead(entry);
        if (shape.Converter is null) return InlineJson.Read(entry, context);

        // A type that parses may have braces in its own text.
        var startsWithKey = entry.Text.TrimStart().StartsWith("{\"");
        return startsWithKey ? InlineJson.TryRead(entry) : null;
    }

    private static bool StartsWithFlag(ReadOnlySpan<char> text) => text switch
    {
        ['-', '-', ..] => true,
        ['-', var alias, ..] => char.IsAsciiLetter(alias),
        _ => false,
    };

    private static List<Entry>? ReadFlags(Entry entry, Shape shape, MergeContext context)
    {
        var problems = new Report();
        var tokens = Token.Split(new SourceText(entry.Source.Name, entry.Text.ToString(), SourceKind.Argument), out var unclosedAt);
        if (unclosedAt >= 0) problems.Add(Problem.Syntax(SyntaxFault.UnclosedQuote));
        var rules = new ArgumentRules(shape.KeyShape, schema: null) { UnknownKeys = context.Schema.UnknownKeys };
        var given = new ArgumentReader(rules, new ArgumentStream(tokens, null, problems), problems).Read();

        // For a type that parses, "-x" may be its own text.
        var mayBeText = shape.Converter is not null && !entry.Text.TrimStart().StartsWith("--");
        if (problems.Errors > 0 && mayBeText) return null;

        // The reader's report points into the value alone, so its problems are moved to the whole value.
        foreach (var problem in problems.Problems) context.Report.Add(problem, entry.ValueSpan, context.KeyPath.Spell(entry));
        return given.Entries.ConvertAll(entry.Nest);
    }
}
