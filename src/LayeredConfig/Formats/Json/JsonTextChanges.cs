using LayeredConfig.Diagnostics;
using LayeredConfig.Formats.Json;

namespace LayeredConfig.Formats;

/// <summary>Collects changes to the values of a JSON text, and makes them all in one pass. Every edit of JSON goes through it.</summary>
internal sealed class JsonTextChanges(string original)
{
    // Each with the value that it is made in, since it is dropped if that is removed.
    private readonly List<(JsonOutline Owner, TextEdit Edit)> _edits = [];
    private readonly List<(JsonOutline Parent, string Members)> _appended = [];
    private readonly HashSet<JsonOutline> _removed = [];

    public JsonLayout Layout { get; } = new(original);

    public void Replace(JsonOutline old, string value) => _edits.Add((old, new TextEdit(old.Entry.ValueStart, old.End, value)));

    public void Rename(JsonOutline member, string quotedName) => _edits.Add((member, new TextEdit(member.Start, member.Start + member.Entry.KeyLength, quotedName)));

    public void Remove(JsonOutline member) => _removed.Add(member);

    /// <summary>The comments inside the member take its place, each on a line of its own.</summary>
    public void RemoveButComments(JsonOutline member)
    {
        Remove(member);
        var newLine = Layout.StyleOf(member.Parent!).NewLine;
        var comments = JsonComments.In(original, member).Select(comment => newLine is null ? comment + Layout.LineBreak : newLine + comment);
        _edits.Add((member.Parent!, TextEdit.Insertion(member.Start, string.Concat(comments))));
    }

    /// <summary>Adds members at the end of an object or an array.</summary>
    public void Append(JsonOutline parent, string members) => _appended.Add((parent, members));

    /// <summary>Adds elements before one that stays, and before its comments.</summary>
    public void InsertBefore(JsonOutline element, string elements) =>
        _edits.Add((element, TextEdit.Insertion(JsonComments.StartOfLeading(original, element), elements + Layout.StyleOf(element.Parent!).Separator)));

    /// <summary>Puts an element and its comments in the place of another and its comments. The commas stay.</summary>
    public void Move(JsonOutline element, JsonOutline to)
    {
        var (from, place) = (JsonComments.Trailing(original, element), JsonComments.Trailing(original, to));
        var comment = original[from.Start..from.End];
        var endsLine = original.AsSpan(place.End, Lines.End(original, place.End) - place.End).IsWhiteSpace();
        if (comment.Length > 0 && !endsLine) comment += Layout.LineBreak;
        var moved = original[JsonComments.StartOfLeading(original, element)..element.End];
        _edits.Add((to, new TextEdit(JsonComments.StartOfLeading(original, to), place.End, moved + original[to.End..place.Start] + comment)));
    }

    /// <summary>Puts an array of these values, with their comments, in the place of a member.</summary>
    /// <param name="values">Elements of arrays, or members whose keys are indexes.</param>
    /// <param name="place">The member.</param>
    /// <param name="name">The array's key.</param>
    /// <param name="clears">It is written as <c>"a": [], "a[]": […]</c>, which drops the elements beneath it.</param>
    public void Gather(List<JsonOutline> values, JsonOutline place, string name, bool clears)
    {
        var style = Layout.StyleOf(place.Parent!);
        if (style.NewLine is null) style = new JsonStyle(Layout.LineBreak, JsonStyle.Indented.Step);
        var elements = values.Select(value =>
        {
            var (start, end) = value == place ? (0, 0) : JsonComments.Trailing(original, value);
            var leading = value == place ? "" : original[JsonComments.StartOfLeading(original, value)..value.Start];
            return style.Inside.NewLine + leading + original[value.Entry.ValueStart..value.End] + (value == values[^1] ? "" : ",") + original[start..end];
        });
        var key = clears ? $"{QuotedText.ToJson(name)}: []{style.Separator}{QuotedText.ToJson(name + "[]")}" : QuotedText.ToJson(name);
        _edits.Add((place, new TextEdit(place.Start, place.End, $"{key}: [{string.Concat(elements)}{style.NewLine}]")));
    }

    public string Apply()
    {
        var appended = _appended.ToLookup(each => each.Parent, each => each.Members);
        var parents = _removed.Select(member => member.Parent!).Union(appended.Select(members => members.Key));
        var ofParents = parents.Where(Stays).SelectMany(parent => Layout.EditsOf(parent, _removed, string.Join(Layout.StyleOf(parent).Separator, appended[parent])));
        return TextEdit.ApplyAll(original, _edits.Where(each => Stays(each.Owner)).Select(each => each.Edit).Concat(ofParents));
    }

    private bool Stays(JsonOutline value) => !value.Ancestors().Prepend(value).Any(_removed.Contains);
}
