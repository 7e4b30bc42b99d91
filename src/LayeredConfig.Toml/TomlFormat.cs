using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace LayeredConfig.Toml;

/// <summary>TOML, from Tomlyn's syntax tree. A number or a date stays the text that was written, for the bound member to read.</summary>
internal sealed partial class TomlFormat() : ConfigFormat("TOML", ".toml")
{
    public override ConfigNode Read(string text)
    {
        text = WithShortFractions(text);
        var document = Parse(LoneCarriageReturn().Replace(text, "\n"));
        var root = new Table(offset: 0);
        var values = new ValueReader(text);
        foreach (var pair in document.KeyValues) values.Add(root, pair);
        foreach (var header in document.Tables)
        {
            var table = root.Open(header.Name!, isArray: header is TableArraySyntax);
            foreach (var pair in header.Items) values.Add(table, pair);
        }

        return root.Node;
    }

    private static DocumentSyntax Parse(string text)
    {
        try
        {
            var document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = MaxDepth });
            var error = document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error);
            return error is null ? document : throw TomlErrors.Describe(error, text);
        }
        catch (TomlException tooDeep)
        {
            // Every other mistake is among the diagnostics.
            throw DepthError(tooDeep.Span?.Offset ?? 0);
        }
    }

    // Tomlyn refuses a time with more than seven decimals. Spaces take their place, so that every offset stays.
    private static string WithShortFractions(string text) => !LongFraction().IsMatch(text) ? text : TextOrLongFraction().Replace(text, match =>
        match.Groups["kept"].Success ? (match.Groups["kept"].Value + match.Groups["zone"].Value).PadRight(match.Length) : match.Value);

    private static Range RangeOf(SyntaxNodeBase syntax) => syntax.Span.Offset..(syntax.Span.Offset + syntax.Span.Length);

    private static List<BareKeyOrStringValueSyntax> PartsOf(KeySyntax key) => [key.Key!, .. key.DotKeys.Select(part => part.Key!)];

    private static string NameOf(BareKeyOrStringValueSyntax part) => part is BareKeySyntax bare ? bare.Key!.Text! : ((StringValueSyntax)part).Value!;

    [GeneratedRegex(@"\r(?!\n)")]
    private static partial Regex LoneCarriageReturn();

    [GeneratedRegex(@":\d\d\.\d{8}")]
    private static partial Regex LongFraction();

    // Comments and the four kinds of string are matched only to be passed over.
    [GeneratedRegex(""""
        \#.* | """(\\[\s\S]|[^\\])*?"{3,5} | '''[\s\S]*?'{3,5} | "(\\.|[^"\\\n])*" | '[^'\n]*'
        | (?<kept>:\d\d\.\d{7})\d+(?<zone>[Zz]|[-+]\d\d:\d\d)?
        """", RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex TextOrLongFraction();

    /// <summary>A section that later headers and dotted keys can add to. Tomlyn has already refused those that may not.</summary>
    private sealed class Table(int offset)
    {
        // For an array of tables, its latest element.
        private readonly Dictionary<string, Table> _tables = [];
        private readonly Dictionary<string, ConfigNode> _arrays = [];

        public ConfigNode Node { get; } = ConfigNode.Section(offset);

        public Table Open(KeySyntax header, bool isArray)
        {
            var parts = PartsOf(header);
            return isArray ? Descend(parts[..^1]).AppendTo(parts[^1]) : Descend(parts);
        }

        public Table Descend(List<BareKeyOrStringValueSyntax> parts) => parts.Aggregate(this, (table, part) => table.Child(part));

        private Table Child(BareKeyOrStringValueSyntax part)
        {
            var name = NameOf(part);
            if (_tables.TryGetValue(name, out var known)) return known;
            _tables[name] = new Table(part.Span.Offset);
            Node.Add(name, RangeOf(part), _tables[name].Node);
            return _tables[name];
        }

        private Table AppendTo(BareKeyOrStringValueSyntax part)
        {
            var name = NameOf(part);
            if (_arrays.TryAdd(name, ConfigNode.List(part.Span.Offset))) Node.Add(name, RangeOf(part), _arrays[name]);
            _tables[name] = new Table(part.Span.Offset);
            _arrays[name].Add(_tables[name].Node);
            return _tables[name];
        }
    }

    private sealed class ValueReader(string text)
    {
        public void Add(Table table, KeyValueSyntax pair)
        {
            var parts = PartsOf(pair.Key!);
            table.Descend(parts[..^1]).Node.Add(NameOf(parts[^1]), RangeOf(parts[^1]), Read(pair.Value!));
        }

        private ConfigNode Read(ValueSyntax value) => value switch
        {
            StringValueSyntax quoted => ReadString(quoted),
            ArraySyntax array => ReadArray(array),
            InlineTableSyntax table => ReadInlineTable(table),

            // Among the rest, only a number can have underscores, which group its digits.
            _ => ConfigNode.Value(text[RangeOf(value)].Replace("_", "", StringComparison.Ordinal), RangeOf(value), isQuoted: false),
        };

        // The file's own line ends are not part of a text, though an escaped carriage return is.
        private ConfigNode ReadString(StringValueSyntax quoted)
        {
            var written = text[RangeOf(quoted)];
            var value = written.Contains('\r') ? ((StringValueSyntax)Parse("k=" + WithLineFeeds(written)).KeyValues.First().Value!).Value! : quoted.Value!;
            return ConfigNode.Value(value, RangeOf(quoted), isQuoted: true);
        }

        private static string WithLineFeeds(string written) => written.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

        private ConfigNode ReadArray(ArraySyntax array)
        {
            var list = ConfigNode.List(array.Span.Offset);
            foreach (var item in array.Items) list.Add(Read(item.Value!));
            return list;
        }

        private ConfigNode ReadInlineTable(InlineTableSyntax syntax)
        {
            var table = new Table(syntax.Span.Offset);
            foreach (var item in syntax.Items) Add(table, item.KeyValue!);
            return table.Node;
        }
    }
}
