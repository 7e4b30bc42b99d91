using LayeredConfig.Sources;

namespace LayeredConfig;

/// <summary>
/// A value, a section or a list, as a <see cref="ConfigFormat"/> found it. Offsets and ranges count the characters of the text.
/// A node may be added in several places, as an alias asks; the library bounds what that expands to.
/// </summary>
public sealed class ConfigNode
{
    private ConfigNode(EntryKind kind, Range at)
    {
        Kind = kind;
        At = at;
    }

    internal EntryKind Kind { get; }

    internal Range At { get; }

    internal string? Text { get; private init; }

    internal bool IsQuoted { get; private init; }

    internal List<Child> Children => field ??= [];

    internal List<ConfigNode> Inherited => field ??= [];

    /// <summary>A single value. The member that it is bound to decides its type.</summary>
    /// <param name="text">Its text, without quotes or escapes; null for null.</param>
    /// <param name="at">Where it is written.</param>
    /// <param name="isQuoted">The syntax says that it is text, even if it looks like a number.</param>
    public static ConfigNode Value(string? text, Range at, bool isQuoted) => new(EntryKind.Value, at) { Text = text, IsQuoted = isQuoted };

    /// <summary>An empty section that starts at this offset.</summary>
    public static ConfigNode Section(int offset) => new(EntryKind.BeginObject, offset..offset);

    /// <summary>An empty list that starts at this offset.</summary>
    public static ConfigNode List(int offset) => new(EntryKind.BeginArray, offset..offset);

    /// <summary>Adds an element to this list.</summary>
    public void Add(ConfigNode element)
    {
        ArgumentNullException.ThrowIfNull(element);
        if (Kind != EntryKind.BeginArray) throw new InvalidOperationException("Only a list has elements.");
        Children.Add(new Child(Key: null, element.At.Start..element.At.Start, element));
    }

    /// <summary>Adds a key to this section. One that is added twice is reported as it would be in JSON.</summary>
    /// <param name="key">Its name, without quotes or escapes.</param>
    /// <param name="keyAt">Where the name is written.</param>
    /// <param name="value">What it holds.</param>
    public void Add(string key, Range keyAt, ConfigNode value)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(value);
        RequireSection();
        Children.Add(new Child(key, keyAt, value));
    }

    /// <summary>Gives this section the keys of another that it lacks itself. Of several, the first that has a key gives it.</summary>
    public void Inherit(ConfigNode section)
    {
        ArgumentNullException.ThrowIfNull(section);
        RequireSection();
        Inherited.Add(section);
    }

    private void RequireSection()
    {
        if (Kind != EntryKind.BeginObject) throw new InvalidOperationException("Only a section has keys.");
    }

    internal sealed record Child(string? Key, Range KeyAt, ConfigNode Node, bool YieldsToNamesake = false);
}
