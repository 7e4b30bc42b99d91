using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace LayeredConfig.Yaml;

/// <summary>One YAML document, from YamlDotNet's events. No scalar is given a type here: the member that it is bound to decides.</summary>
internal sealed class YamlFormat() : ConfigFormat("YAML", ".yaml", ".yml")
{
    public override ConfigNode Read(string text) => Read(new DocumentReader(text), text, mayReplaceTabs: true);

    // YamlDotNet refuses a tab on a line that is blank or a comment. In a block of text it is content, so one reading finds those blocks.
    private static ConfigNode ReadDespiteTabs(string text)
    {
        var spaced = YamlErrors.TabsOfBlankLines().Replace(text, " ");
        var trial = new DocumentReader(spaced);
        Read(trial, spaced, mayReplaceTabs: false);

        var mended = spaced.ToCharArray();
        foreach (var block in trial.Blocks)
        {
            for (var at = block.Start.Value; at < block.End.Value; at++)
            {
                var isAfterIndentation = text[at] == '\t' && mended[at - 1] == text[at - 1] && text[at - 1] is ' ' or '\t';
                if (isAfterIndentation) mended[at] = text[at];
            }
        }

        var result = new string(mended);
        return Read(new DocumentReader(result), result, mayReplaceTabs: false);
    }

    private static ConfigNode Read(DocumentReader reader, string text, bool mayReplaceTabs)
    {
        try
        {
            return reader.Read();
        }
        catch (YamlException) when (mayReplaceTabs && YamlErrors.TabsOfBlankLines().IsMatch(text))
        {
            return ReadDespiteTabs(text);
        }
        catch (YamlException e)
        {
            throw YamlErrors.Describe(e, text);
        }
        catch (InvalidOperationException)
        {
            // The scanner fails so at some unclosed brackets.
            throw SyntaxError("what follows this cannot be read; a bracket or a quote may be unclosed", reader.Offset);
        }
    }

    private sealed class DocumentReader(string text)
    {
        private const string StandardTag = "tag:yaml.org,2002:";
        private const string NoBreakSpace = "\u00A0";

        private static readonly string[] KnownTags = ["str", "int", "float", "bool", "null", "timestamp", "binary", "map", "seq"];
        private static readonly string[] NullWords = ["~", "null", "Null", "NULL"];

        private readonly Parser _parser = new(new StringReader(text));
        private readonly Dictionary<AnchorName, ConfigNode> _anchors = [];

        /// <summary>How far the text has been understood.</summary>
        public int Offset { get; private set; }

        /// <summary>Where the texts stand that start with <c>|</c> or <c>&gt;</c>.</summary>
        public List<Range> Blocks { get; } = [];

        public ConfigNode Read()
        {
            _parser.Consume<StreamStart>();
            ConfigNode? root = null;
            while (_parser.TryConsume<DocumentStart>(out var start))
            {
                var isEmpty = _parser.Accept<Scalar>(out var scalar) && scalar.Value.Length == 0;
                if (root is not null && !isEmpty) throw SyntaxError("a second document starts here; put it in a file of its own", StartOf(start));
                if (!isEmpty && scalar is { Style: ScalarStyle.Plain } && YamlErrors.OfLineAt(text, StartOf(scalar)) is { } slip) throw slip;
                var document = ReadNode(depth: 1);
                _parser.Consume<DocumentEnd>();
                if (!isEmpty) root = document;
            }

            return root ?? ConfigNode.Section(0);
        }

        private static int StartOf(ParsingEvent read) => (int)read.Start.Index;

        private static Range RangeOf(ParsingEvent read) => StartOf(read)..(int)read.End.Index;

        private static void CheckTag(NodeEvent node)
        {
            if (node.Tag.IsEmpty || node.Tag.IsNonSpecific) return;
            if (KnownTags.Any(name => node.Tag == StandardTag + name)) return;
            throw SyntaxError("this tag is not known; for a variable write ${env:NAME}, and put text that starts with '!' in quotes", StartOf(node));
        }

        // Text pasted from a web page has these for its indentation, and YAML would take them as part of a key or a value.
        private static void CheckSpaces(Scalar scalar)
        {
            if (scalar.Style != ScalarStyle.Plain) return;
            var value = scalar.Value;
            var standsForSpace = value.StartsWith(NoBreakSpace, StringComparison.Ordinal) || value.EndsWith(NoBreakSpace, StringComparison.Ordinal);
            var followsSyntax = value.Contains(":" + NoBreakSpace, StringComparison.Ordinal) || value.Contains(NoBreakSpace + "#", StringComparison.Ordinal);
            if (standsForSpace || followsSyntax || value.StartsWith("-" + NoBreakSpace, StringComparison.Ordinal))
                throw SyntaxError(YamlErrors.NoBreakSpaceCause, StartOf(scalar));
        }

        private static ConfigNode ValueOf(Scalar scalar)
        {
            CheckSpaces(scalar);
            var isText = scalar.Style != ScalarStyle.Plain || scalar.Tag == StandardTag + "str" || scalar.Tag == "!";
            var isNull = scalar.Tag == StandardTag + "null" || (!isText && NullWords.Contains(scalar.Value));
            return ConfigNode.Value(isNull ? null : scalar.Value, RangeOf(scalar), isQuoted: isText);
        }

        private ConfigNode ReadNode(int depth)
        {
            if (_parser.TryConsume<AnchorAlias>(out var alias)) return Resolve(alias);
            var start = _parser.Consume<NodeEvent>();
            Offset = StartOf(start);
            CheckTag(start);
            if (start is Scalar { Style: ScalarStyle.Literal or ScalarStyle.Folded }) Blocks.Add(RangeOf(start));
            var node = start is Scalar scalar ? ValueOf(scalar) : ReadCollection(start, depth);

            // An anchor is known only once its node is complete, so no node can hold itself.
            if (!start.Anchor.IsEmpty) _anchors[start.Anchor] = node;
            return node;
        }

        private ConfigNode Resolve(AnchorAlias alias)
        {
            if (_anchors.TryGetValue(alias.Value, out var node)) return node;
            throw SyntaxError("this alias names no anchor that ends before it; put text that starts with '*' in quotes", StartOf(alias));
        }

        private ConfigNode ReadCollection(NodeEvent start, int depth)
        {
            if (depth > MaxDepth) throw DepthError(StartOf(start));
            if (start is MappingStart) return ReadMapping(StartOf(start), depth);

            var list = ConfigNode.List(StartOf(start));
            while (!_parser.TryConsume<SequenceEnd>(out _)) list.Add(ReadNode(depth + 1));
            return list;
        }

        private ConfigNode ReadMapping(int offset, int depth)
        {
            var section = ConfigNode.Section(offset);
            while (!_parser.TryConsume<MappingEnd>(out _))
            {
                if (!_parser.Accept<Scalar>(out var key)) throw SyntaxError("a key must be plain or quoted text", StartOf(_parser.Current!));
                ReadNode(depth + 1);
                if (key is { Value: "<<", Style: ScalarStyle.Plain }) ReadMerge(section, depth + 1);
                else section.Add(key.Value, RangeOf(key), ReadNode(depth + 1));
            }

            return section;
        }

        // "<<: *a", or "<<: [*a, *b]".
        private void ReadMerge(ConfigNode section, int depth)
        {
            if (!_parser.TryConsume<SequenceStart>(out _))
            {
                section.Inherit(ReadNode(depth));
                return;
            }

            while (!_parser.TryConsume<SequenceEnd>(out _)) section.Inherit(ReadNode(depth));
        }
    }
}
