using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Writes settings as INI: keys first, then sections, with a repeated header for each element of a list.</summary>
internal sealed class IniWriter(bool origins, bool descriptions)
{
    private const int LongLine = 100;

    // A line that starts with one of these may be a header, a directive or a comment.
    private const string SpecialLineStarts = "[!/<";

    private readonly StringBuilder _text = new();
    private string _separator = " = ";

    /// <summary>The lines that give one setting under a key. A section is written as JSON.</summary>
    public static string Key(string key, string separator, Setting setting)
    {
        var writer = new IniWriter(origins: false, descriptions: false) { _separator = separator };
        writer.WriteKey(key, setting);
        if (!IsWrittenAsKey(setting)) writer.WriteLine(key, JsonWriter.Inline(setting));
        return writer._text.ToString();
    }

    /// <summary>One element of a list of sections, with its header.</summary>
    public static string Element(string header, Setting element)
    {
        var writer = new IniWriter(origins: false, descriptions: false);
        writer.WriteSection(element, header, isListElement: true);
        return writer._text.ToString();
    }

    /// <summary><see cref="IniText.Value(Setting)"/> after its key says all of it.</summary>
    public static bool TakesOneLine(Setting setting)
    {
        if (setting is { Kind: SettingKind.List, Member.NeverSplits: true }) return false;
        return IsWrittenAsKey(setting) && !IsEmptiedFirst(setting);
    }

    public string Write(Setting root)
    {
        WriteSection(root, "", isListElement: false);
        return _text.ToString();
    }

    private void WriteSection(Setting section, string header, bool isListElement)
    {
        var keys = section.Children.FindAll(child => IsWrittenAsKey(child) || IsEmptiedFirst(child));

        // The headers of its subsections imply a section that has nothing else.
        var hasOnlySubsections = keys.Count == 0 && section.Children.Count > 0;
        if (isListElement || !hasOnlySubsections) WriteHeader(header, section);

        foreach (var key in keys) WriteKey(KeyOf(section, key), key);
        foreach (var child in section.Children.Where(child => !IsWrittenAsKey(child)))
            WriteSubsection(child, HeaderOf(header, child));
    }

    private void WriteSubsection(Setting section, string header)
    {
        if (!IsWrittenAsRepeatedHeaders(section))
        {
            WriteSection(section, header, isListElement: false);
            return;
        }

        foreach (var element in section.Children) WriteSection(element, header, isListElement: true);
    }

    private void WriteHeader(string header, Setting section)
    {
        var isRoot = header.Length == 0;
        if (isRoot) return;
        if (_text.Length > 0) _text.Append('\n');
        if (descriptions) WriteComment(section.Member?.Description);
        _text.Append('[').Append(header).Append("]\n");
    }

    private void WriteKey(string key, Setting setting)
    {
        if (descriptions) WriteComment(setting.Member?.Description);
        if (origins) WriteComment(OriginOf(setting));
        if (setting.HidesSomething) WriteComment($"{key} = {IniText.Withheld(setting)}");
        if (setting.IsLeftToDefault) WriteComment(setting.IsLeaf || setting.Shape is { FollowsStock: true } ? $"{key} is left to the program" : $"{key} is left to its default, which has elements that keys cannot make");
        if (setting.IsOmitted) return;
        if (setting is { Kind: SettingKind.List, Member.NeverSplits: true })
        {
            WriteOneElementALine(key, setting);
            return;
        }

        if (IsEmptiedFirst(setting)) WriteLine(key, "[]");
        if (!IsWrittenAsKey(setting)) return;

        if (setting is { Kind: SettingKind.List, Shape: null }) WriteUnboundList(key, setting.Children);
        else WriteValue(key, setting);
    }

    // Here even [] would be an element. An empty value empties the list, and a bare null would replace it.
    private void WriteOneElementALine(string key, Setting list)
    {
        if (list.Children.Count == 0 || IsEmptiedFirst(list)) WriteLine(key, "");
        foreach (var element in list.Children)
        {
            if (element.Kind == SettingKind.Null) WriteLine(key + "[]", IniText.Null);
            else if (element.Kind == SettingKind.Value) WriteLine(key, IniText.Value(element, needsQuotes: element.Text.Length == 0));
            else WriteLine(key, IniText.Value(element));
        }
    }

    // With no bound type, commas do not make a list. Only a repeated key does, or one that ends in [].
    private void WriteUnboundList(string key, List<Setting> elements)
    {
        if (elements.Count == 0) WriteLine(key, "");
        var elementKey = elements.Count == 1 ? key + "[]" : key;
        foreach (var element in elements) WriteLine(elementKey, IniText.Value(element));
    }

    private void WriteValue(string key, Setting setting)
    {
        var value = IniText.Value(setting);
        var isLongList = value.Length > LongLine && IniText.IsSimpleList(setting);
        if (!isLongList)
        {
            WriteLine(key, value);
            return;
        }

        foreach (var element in setting.Children) WriteLine(key, element.Text);
    }

    private void WriteLine(string key, string value)
    {
        var separator = value.Length > 0 ? _separator : _separator.TrimEnd();
        _text.Append(key).Append(separator).Append(value).Append('\n');
    }

    private void WriteComment(string? text)
    {
        if (text is null) return;
        foreach (var line in text.ReplaceLineEndings("\n").Split('\n'))
            _text.Append(("; " + Display.Escape(line)).TrimEnd()).Append('\n');
    }

    private static string OriginOf(Setting setting)
    {
        if (setting.IsFromCode) return "set by the program";
        if (setting.Node is null) return "default";
        return "from " + setting.ShownOrigin;
    }

    /// <summary>All else is written under a header.</summary>
    public static bool IsWrittenAsKey(Setting setting)
    {
        if (setting.IsLeftToDefault || setting is { Kind: SettingKind.List, Member.NeverSplits: true }) return true;
        if (setting.IsLeaf || setting.IsUntyped) return true;
        if (setting.Kind == SettingKind.Section) return false;
        if (setting.Shape is null) return setting.IsFlatList;

        var isListOfObjects = setting.IsNonEmptyList && setting.Children.TrueForAll(element => element.IsObject);
        return !isListOfObjects;
    }

    /// <summary>Given to <c>--config</c>, a dump lies over the program's files, and would be added to their list.</summary>
    public static bool IsEmptiedFirst(Setting setting) =>
        setting is { IsNonEmptyList: true, ExtendsList: false, Member.ListMerge.Mode: not ListMergeMode.Replace };

    private static bool IsWrittenAsRepeatedHeaders(Setting setting)
    {
        if (setting.Kind != SettingKind.List) return false;
        if (setting.Shape is not null) return true;

        // With no bound type, repeated headers read back as a list only if their keys collide.
        var elements = setting.Children;
        if (elements.Count < 2) return false;
        return elements.TrueForAll(IsSectionWithoutIndexes) && HaveCollidingKeys(elements);
    }

    private static bool IsSectionWithoutIndexes(Setting setting) =>
        setting.Kind == SettingKind.Section && !setting.Children.Exists(child => IntegerText.IsDigits(child.Name));

    private static bool HaveCollidingKeys(List<Setting> sections) => sections
        .SelectMany(section => section.Children)
        .Where(child => child.IsLeaf && !child.IsWithheld)
        .CountBy(child => child.Name)
        .Any(count => count.Value > 1);

    public static string KeyOf(Setting parent, Setting child)
    {
        // Dots in a key do not nest where nothing is bound, nor in a dictionary of values.
        var keepsDots = parent.Shape is null or { Kind: ShapeKind.Dictionary, Element.Kind: ShapeKind.Scalar };
        if (!CanStandBare(child, separators: keepsDots ? ":=" : ":=.")) return child.Part;
        if (SpecialLineStarts.Contains(child.Name[0])) return child.Part;

        var wouldAppendToList = child.Name.EndsWith("[]", StringComparison.Ordinal);
        return wouldAppendToList ? child.Part : child.Name;
    }

    private static string HeaderOf(string parentHeader, Setting child)
    {
        var part = CanStandBare(child, separators: ":.[]") ? child.Name : child.Part;
        if (parentHeader.Length == 0) return part;

        // A quoted name follows a space, as in Git's [remote "origin"].
        return part.Contains('"') ? $"{parentHeader} {part}" : $"{parentHeader}.{part}";
    }

    private static bool CanStandBare(Setting setting, string separators)
    {
        var name = setting.Name;
        if (setting.IsCaseVariant || name.Length == 0) return false;
        if (name.StartsWith(' ') || name.EndsWith(' ')) return false;
        if (name.AsSpan().ContainsAny(separators + "\";#")) return false;
        return !Escapes.NeedsEscapes(name);
    }
}
