using LayeredConfig.Diagnostics;
using LayeredConfig.Settings;

namespace LayeredConfig.Formats;

/// <summary>
/// Collects changes to the values of a JSON text. They are made from the end of the text backwards, so that each finds its value
/// where it was, and the commas as the changes after it left them.
/// </summary>
internal sealed class JsonTextChanges(string name, string original)
{
    private readonly List<Change> _changes = [];

    public void Replace(JsonOutline old, Setting value)
    {
        var written = JsonWriter.Value(value, new JsonLayout(original).StyleOf(old.Parent!));
        _changes.Add(new Change(old.Entry.ValueStart, text => new TextEdit(old.Entry.ValueStart, old.End, written).ApplyTo(text)));
    }

    public void Remove(JsonOutline member) =>
        _changes.Add(new Change(member.Start, text => TextEdit.ApplyAll(text, new JsonLayout(text).Removal(Find(member, text)))));

    /// <summary>Adds the children of a section or a list at the end of an object or an array.</summary>
    public void Append(JsonOutline parent, Setting added)
    {
        var members = JsonWriter.Members(added, new JsonLayout(original).StyleOf(parent));
        _changes.Add(new Change(parent.End - 1, text => TextEdit.ApplyAll(text, new JsonLayout(text).Insertion(Find(parent, text), members))));
    }

    /// <summary>Adds the children of a list before an element.</summary>
    public void InsertBefore(JsonOutline element, Setting added)
    {
        var style = new JsonLayout(original).StyleOf(element.Parent!);
        var members = JsonWriter.Members(added, style) + style.Separator;

        // It comes after any change to the element itself, which may start at the same offset.
        var start = JsonComments.StartOfLeading(original, element);
        _changes.Add(new Change(start, text => TextEdit.Insertion(start, members).ApplyTo(text)) { IsBeforeValue = true });
    }

    /// <summary>Puts an element and its comments in the place of another and its comments. The commas stay.</summary>
    public void Move(JsonOutline element, JsonOutline to)
    {
        var (from, place) = (JsonComments.Trailing(original, element), JsonComments.Trailing(original, to));
        var comment = original[from.Start..from.End];
        var endsLine = original.AsSpan(place.End, Lines.End(original, place.End) - place.End).IsWhiteSpace();
        if (comment.Length > 0 && !endsLine) comment += TextEdit.LineBreakOf(original);
        var start = JsonComments.StartOfLeading(original, to);
        ReplaceText(start, place.End - start, original[JsonComments.StartOfLeading(original, element)..element.End] + original[to.End..place.Start] + comment);
    }

    /// <summary>Puts an array of these values, with their comments, in the place of a member.</summary>
    /// <param name="values">Elements of arrays, or members whose keys are indexes.</param>
    /// <param name="place">The member.</param>
    /// <param name="name">The array's key.</param>
    /// <param name="clears">It is written as <c>"a": [], "a[]": […]</c>, which drops the elements beneath it.</param>
    public void Gather(List<JsonOutline> values, JsonOutline place, string name, bool clears)
    {
        var style = new JsonLayout(original).StyleOf(place.Parent!);
        if (style.NewLine is null) style = new JsonStyle(TextEdit.LineBreakOf(original), JsonStyle.Indented.Step);
        var elements = values.Select(value =>
        {
            var (start, end) = value == place ? (0, 0) : JsonComments.Trailing(original, value);
            var leading = value == place ? "" : original[JsonComments.StartOfLeading(original, value)..value.Start];
            return style.Inside.NewLine + leading + original[value.Entry.ValueStart..value.End] + (value == values[^1] ? "" : ",") + original[start..end];
        });
        var key = clears ? $"{QuotedText.ToJson(name)}: []{style.Separator}{QuotedText.ToJson(name + "[]")}" : QuotedText.ToJson(name);
        ReplaceText(place.Start, place.End - place.Start, $"{key}: [{string.Concat(elements)}{style.NewLine}]");
    }

    public void ReplaceText(int start, int length, string written) => _changes.Add(new Change(start, text => new TextEdit(start, start + length, written).ApplyTo(text)));

    public string Apply() => _changes
        .OrderByDescending(change => change.Offset)
        .ThenBy(change => change.IsBeforeValue)
        .Aggregate(original, (text, change) => change.Make(text));

    private JsonOutline Find(JsonOutline value, string text)
    {
        var root = JsonOutline.Of(name, text);
        return root.Descendants().Prepend(root).First(each => each.Entry.ValueStart == value.Entry.ValueStart);
    }

    private sealed record Change(int Offset, Func<string, string> Make)
    {
        public bool IsBeforeValue { get; init; }
    }
}
