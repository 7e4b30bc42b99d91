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

        // It comes after any change to the element itself, which starts at the same offset.
        _changes.Add(new Change(element.Start, text => TextEdit.Insertion(element.Start, members).ApplyTo(text)) { IsBeforeValue = true });
    }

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
