using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Tool.Editing;

/// <summary>Changes the text of a JSON file, keeping its comments, order and indentation. A change is read back before it is accepted.</summary>
internal sealed class JsonEditor(string name, string text)
{
    private readonly JsonOutline _root = JsonOutline.Of(name, text);

    public string Set(string key, string value)
    {
        var (found, rest) = Find(_root, key);
        var isNew = rest.Count > 0;
        var edited = isNew ? Add(key, found, rest, value) : Replace(key, found, value);

        var after = JsonOutline.Of(name, edited);
        var (changed, missing) = Find(after, key);
        if (missing.Count > 0 || !changed.Entry.Text.SequenceEqual(value)) throw WouldChangeOthers(key);
        if (!TextsOf(after, changed).SequenceEqual(TextsOf(_root, isNew ? null : found))) throw WouldChangeOthers(key);
        return edited;
    }

    /// <summary>Null if there is no such key.</summary>
    public string? Remove(string key)
    {
        var (found, rest) = Find(_root, key);
        if (rest.Count > 0) return null;
        var edited = Edited(changes => changes.Remove(found));
        if (!TextsOf(JsonOutline.Of(name, edited), null).SequenceEqual(TextsOf(_root, found))) throw WouldChangeOthers(key);
        return edited;
    }

    private string Replace(string key, JsonOutline old, string value)
    {
        if (!old.IsValue) throw EditRefusal.Of(key, "it is a section or a list, not a value");
        return Edited(changes => changes.Replace(old, Spell(value, old)));
    }

    private string Edited(Action<JsonTextChanges> change)
    {
        var changes = new JsonTextChanges(text);
        change(changes);
        return changes.Apply();
    }

    private string Add(string key, JsonOutline parent, List<string> path, string value)
    {
        if (parent.IsValue) throw EditRefusal.Of(key, $"'{Display.Shorten(parent.Name)}' is a value, not a section");
        return Edited(changes => changes.Append(parent, MemberText(key, parent, path, value)));
    }

    private static ConfigException WouldChangeOthers(string key) => EditRefusal.Of(key, "the file would not read back as meant");

    private static IEnumerable<string> TextsOf(JsonOutline root, JsonOutline? leftOut) =>
        ValuesIn(root).Except(leftOut is null ? [] : ValuesIn(leftOut)).Select(value => $"{value.Entry.Key}:{value.Entry.RawValue}");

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
            var fitting = namesakes.FindAll(child => child.Name.Count(Punctuation.IsKeySeparator) == wanted.Count(c => c == '.'));
            if ((fitting.Find(child => child.Name == wanted) ?? fitting.FirstOrDefault()) is { } best) return (best, count);
        }

        return null;
    }

    // A value keeps its type where the new text is of that type. A new one is a number or a boolean if it reads as one.
    private static string Spell(string value, JsonOutline? old)
    {
        var isBoolean = PlainValue.IsBoolean(value);
        var isNumber = PlainValue.IsNumber(value);
        var isBare = old?.Entry switch
        {
            null or { IsNull: true } => isBoolean || isNumber,
            { IsQuoted: true } => false,
            var entry when PlainValue.IsBoolean(entry.Text) => isBoolean,
            _ => isNumber,
        };
        return isBare ? value : QuotedText.ToJson(value);
    }

    private static string MemberText(string key, JsonOutline parent, List<string> path, string value)
    {
        // Logger categories have dots in them.
        if (Spelling.Matches(parent.Name, "loglevel")) path = [string.Join('.', path)];
        var nested = Enumerable.Reverse(path[1..]).Aggregate(Spell(value, old: null), (inner, name) => $"{{ {QuotedText.ToJson(name)}: {inner} }}");
        if (!parent.IsArray) return $"{QuotedText.ToJson(path[0])}: {nested}";
        var next = parent.Children.Count.ToString(CultureInfo.InvariantCulture);
        return path[0] == next ? nested : throw EditRefusal.Of(key, $"the next element of that list is number {next}");
    }

    private static IEnumerable<JsonOutline> ValuesIn(JsonOutline value) => value.IsValue ? [value] : value.Children.SelectMany(ValuesIn);
}
