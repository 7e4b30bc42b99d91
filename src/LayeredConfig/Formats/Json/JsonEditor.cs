using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Changes the text of a JSON file, keeping its comments, order and indentation. A change is read back before it is accepted.</summary>
internal sealed class JsonEditor(string name, string text)
{
    private readonly JsonOutline _root = JsonOutline.Of(name, text);

    public string Set(string key, string value)
    {
        var (found, rest) = Find(_root, key);
        if (rest.Count > 0 && found.IsValue) throw CannotEdit(key, $"'{Display.Shorten(found.Name)}' is a value, not a section");
        if (rest.Count == 0 && !found.IsValue) throw CannotEdit(key, "it is a section or a list, not a value");
        var edited = rest.Count == 0
            ? new TextEdit(found.Entry.ValueStart, found.End, Spell(value, found)).ApplyTo(text)
            : TextEdit.ApplyAll(text, Insert(found, MemberText(key, found, rest, value)));

        var after = JsonOutline.Of(name, edited);
        var (changed, missing) = Find(after, key);
        var readsBack = missing.Count == 0 && changed.Entry.Text.SequenceEqual(value);
        if (!readsBack || !TextsOf(after, changed).SequenceEqual(TextsOf(_root, found.IsValue ? found : null))) throw WouldChangeOthers(key);
        return edited;
    }

    /// <summary>Null if there is no such key.</summary>
    public string? Remove(string key)
    {
        var (found, rest) = Find(_root, key);
        if (rest.Count > 0) return null;
        var edited = TextEdit.ApplyAll(text, Removal(found));
        if (!TextsOf(JsonOutline.Of(name, edited), null).SequenceEqual(TextsOf(_root, found))) throw WouldChangeOthers(key);
        return edited;
    }

    private static ConfigException CannotEdit(string key, string why) => Report.Failure(Problem.CannotEdit(Display.Shorten(key), why), key: key);

    private static ConfigException WouldChangeOthers(string key) => CannotEdit(key, "the file would not read back as meant");

    private static IEnumerable<string> TextsOf(JsonOutline root, JsonOutline? leftOut) =>
        root.Values().Except(leftOut?.Values() ?? []).Select(value => $"{value.Entry.Key}:{value.Entry.RawValue}");

    // The deepest value on the way to a key, and the parts of the key that lie beyond it. A name may have dots or colons in it.
    private static (JsonOutline Found, List<string> Beyond) Find(JsonOutline root, string key)
    {
        var parts = KeySyntax.Split(key, null, KeyStyle.Quotes | KeyStyle.Dots).ConvertAll(part => part.Name);
        if (parts.Count > Limits.Depth) throw Report.Failure(Problem.TooDeep());
        var found = root;
        while (LongestChild(found, parts) is var (child, count))
        {
            found = child;
            parts = parts[count..];
        }

        return (found, parts);
    }

    private static (JsonOutline Child, int Parts)? LongestChild(JsonOutline parent, List<string> parts)
    {
        for (var count = parts.Count; count > 0; count--)
        {
            var wanted = string.Join('.', parts[..count]).Replace(':', '.');
            var namesakes = parent.Children.FindAll(child => Spelling.Matches(child.Name.Replace(':', '.'), Spelling.Relax(wanted)));
            var fitting = namesakes.FindAll(child => child.Name.Count(c => c is '.' or ':') == wanted.Count(c => c == '.'));
            if ((fitting.Find(child => child.Name == wanted) ?? fitting.FirstOrDefault()) is { } best) return (best, count);
        }

        return null;
    }

    // A value keeps its type where the new text is of that type. A new one is a number or a boolean if it reads as one.
    private static string Spell(string value, JsonOutline? old)
    {
        var isBoolean = value is "true" or "false";
        var isNumber = PlainValue.IsNumber(value);
        var isBare = old?.Entry switch
        {
            null or { IsNull: true } => isBoolean || isNumber,
            { IsQuoted: true } => false,
            { Text: "true" or "false" } => isBoolean,
            _ => isNumber,
        };
        return isBare ? value : Quoted(value);
    }

    private static string Quoted(string value) => $"\"{Escapes.Encode(value)}\"";

    private static string MemberText(string key, JsonOutline parent, List<string> path, string value)
    {
        // Logger categories have dots in them.
        if (Spelling.Matches(parent.Name, "loglevel")) path = [string.Join('.', path)];
        var nested = Enumerable.Reverse(path[1..]).Aggregate(Spell(value, old: null), (inner, name) => $"{{ {Quoted(name)}: {inner} }}");
        if (!parent.IsArray) return $"{Quoted(path[0])}: {nested}";
        var next = parent.Children.Count.ToString(CultureInfo.InvariantCulture);
        return path[0] == next ? nested : throw CannotEdit(key, $"the next element of that list is number {next}");
    }

    // On a line of its own if the last member has one, after any comment on that member's line.
    private List<TextEdit> Insert(JsonOutline parent, string member)
    {
        if (parent.Children.LastOrDefault() is not { } last) return [TextEdit.Insertion(parent.Entry.ValueStart + 1, member)];
        var close = parent.End - 1;
        if (IndentOf(last) is not { } indent || Lines.Start(text, close) <= last.End) return [TextEdit.Insertion(last.End, ", " + member)];

        var endOfLineBeforeClose = text.AsSpan(0, close).TrimEnd().Length;
        var line = TextEdit.LineBreakOf(text) + indent + member;
        if (CommaAfter(last) is not null) return [TextEdit.Insertion(endOfLineBeforeClose, line + ",")];
        return [TextEdit.Insertion(last.End, ","), TextEdit.Insertion(endOfLineBeforeClose, line)];
    }

    // A member takes its own comma with it, or else the one before it, and its line if nothing else is on that.
    private List<TextEdit> Removal(JsonOutline member)
    {
        var comma = CommaAfter(member);
        var end = comma is { } own && text.AsSpan(member.End, own - member.End).IsWhiteSpace() ? own + 1 : member.End;
        var isAlone = IndentOf(member) is not null && text.AsSpan(end, Lines.End(text, end) - end).IsWhiteSpace();
        var wholeLines = TextEdit.Removal(Lines.Start(text, member.Start), Lines.Next(text, Lines.End(text, end)));
        List<TextEdit> edits = [isAlone ? wholeLines : TextEdit.Removal(member.Start, end)];
        if (comma >= end) edits.Add(TextEdit.Removal(comma.Value, comma.Value + 1));

        var previous = member.Parent!.Children.TakeWhile(sibling => sibling != member).LastOrDefault();
        if (comma is null && previous is not null && CommaAfter(previous) is { } before) edits.Insert(0, TextEdit.Removal(before, before + 1));
        return edits;
    }

    // Null unless the member starts its line.
    private string? IndentOf(JsonOutline member)
    {
        var before = text[Lines.Start(text, member.Start)..member.Start];
        return string.IsNullOrWhiteSpace(before) ? before : null;
    }

    // Only white space and comments can stand between a value and its comma.
    private int? CommaAfter(JsonOutline member)
    {
        var at = member.End;
        while (char.IsWhiteSpace(text[at]) || text[at] == '/')
        {
            if (text[at] != '/') at++;
            else if (text[at + 1] == '/') at = Lines.End(text, at);
            else at = text.IndexOf("*/", at + 2, StringComparison.Ordinal) + 2;
        }

        return text[at] == ',' ? at : null;
    }
}
