using LayeredConfig.Cataloging;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;

namespace LayeredConfig.Checking;

/// <summary>Learns which sections fill one options object, and with what types, from the keys that making it asked for.</summary>
internal sealed class OptionsReading
{
    private const int DeepestPart = 3;
    private const int FewestNamesOfUnlisted = 3;

    private readonly StepResult _result;
    private readonly TreeView _view;

    // The object, then those inside it, since a callback may bind a section to one of those.
    private readonly List<OptionsSection> _parts = [];

    public OptionsReading(StepResult result, TreeView view)
    {
        (_result, _view) = (result, view);
        if (result.Trace.Keys.Count == 0 || result.Step.Type is not { } type || ShapeBuilder.BuildForStock(type) is not { } shape) return;
        AddPart(new OptionsSection("", shape, result.Instance), depth: 0);
        Visit(result.Trace.Asked, "");
    }

    public List<OptionsSection> Sections { get; } = [];

    /// <summary>A root for each section, and for each single key that the code has picked out for a member.</summary>
    public List<CatalogKey> Readers { get; } = [];

    private static string Below(string section, string name) => section.Length == 0 ? name : $"{section}:{name}";

    private static bool IsFilledByValue(Member member) => member.Shape.Converter is not null;

    private void AddPart(OptionsSection part, int depth)
    {
        _parts.Add(part);
        foreach (var member in part.Shape.Members.Where(member => depth < DeepestPart && member.Shape.IsSection))
            AddPart(new OptionsSection(member.Key, member.Shape, member.Accessor.TryGet(part.Instance)), depth + 1);
    }

    private void Visit(CatalogKey asked, string key)
    {
        var bound = asked.IsListed || asked.Names.Count > 0 ? PartBoundTo(asked, key) : null;
        if (bound is not null)
        {
            Sections.Add(bound with { Key = key });
            Readers.Add(CatalogKey.Leading(key, bound.Shape));
        }
        else if (asked.IsRead && MemberPickedFrom(asked.Name, key) is { } member)
        {
            Readers.Add(CatalogKey.Leading(key, member.Shape, member));
        }

        if (bound is { Shape.IsCollection: true }) return;
        foreach (var below in asked.Names.Values.Where(below => bound is null || !bound.Shape.HasProperty(below.Name))) Visit(below, Below(key, below.Name));
    }

    private OptionsSection? PartBoundTo(CatalogKey asked, string key)
    {
        // A binder asks for no name in a section that is absent or that it refuses as a whole, and for no fixed name in a collection.
        var isNotEntered = asked.Names.Count == 0 && (_view.NodeAt(key) is not Branch { Count: > 0 } || _result.Failure is not null);
        if (isNotEntered || _parts[0].Shape.IsCollection) return asked.IsListed ? PartForOnlySection(asked, key) : null;
        return _parts.Where(part => Fits(part, asked, key)).MaxBy(part => asked.Names.Keys.Count(name => part.Shape.HasProperty(name)));
    }

    private OptionsSection? PartForOnlySection(CatalogKey asked, string key)
    {
        var isFirstSection = _result.Trace.Keys.Find(other => _result.Trace.Asked.Add(other).IsListed) == key;
        var isFrameworks = Machinery.IsMicrosofts(_parts[0].Shape.Type);
        if (!isFirstSection || (key.Length > 0 && !asked.IsRead && _result.Failure is null)) return null;
        if (_result.Step.IsStockBinding && !isFrameworks) return _parts[0];
        var namesake = _parts.Find(part => part.Key.Equals(asked.Name, StringComparison.OrdinalIgnoreCase));
        var isOnlySection = _result.Trace.Keys.TrueForAll(other => other == key) && !_parts[0].Shape.HasProperty(asked.Name);
        var isItsOwn = _result.Step.IsStockBinding || _result.Failure is not null || !isFrameworks;
        return namesake ?? (isOnlySection && isItsOwn ? _parts[0] : null);
    }

    private bool Fits(OptionsSection part, CatalogKey asked, string key)
    {
        var values = Array.FindAll(part.Shape.KeyShape.Members, IsFilledByValue);
        var asksForEveryValue = values.Length > 0 && Array.TrueForAll(values, member => asked.Names.ContainsKey(member.Key));
        var asksOnlyForProperties = asked.Names.Count > 0 && asked.Names.Keys.All(name => part.Shape.HasProperty(name));

        // Generated code may bind a section without listing it. So does code that only picks a key or two out of one.
        var isTakenWhole = asked.IsListed || (asked.IsRead && _result.Step.IsStockBinding) || (asked.Names.Count >= FewestNamesOfUnlisted && asksForEveryValue);
        var wasCutShort = part.Instance is null && _result.Refused.Count > 0;
        if (!isTakenWhole && !wasCutShort) return false;
        if (_result.Step.IsStockBinding) return asksForEveryValue || asksOnlyForProperties;
        if (part.Instance is null) return asksOnlyForProperties;

        // Code that reads a section by hand may mean other types by the same names, as in TimeSpan.FromSeconds(section.GetValue<int>("Timeout")).
        var isAsBinderLeftIt = Array.TrueForAll(values, member => TextAt(Below(key, member.Key)) is null || IsFilledFrom(member, part, Below(key, member.Key)));
        return isAsBinderLeftIt && (asksForEveryValue || (asksOnlyForProperties && values.Length == 0));
    }

    private Member? MemberPickedFrom(string name, string key) => _parts
        .Select(part => Array.Find(part.Shape.Members, member => member.Key.Equals(name, StringComparison.OrdinalIgnoreCase) && IsFilledFrom(member, part, key)))
        .FirstOrDefault(member => member is not null);

    // The member holds just what the key's text converts to, or else the code has refused a text that does not convert.
    private bool IsFilledFrom(Member member, OptionsSection part, string key)
    {
        if (member.Shape.Converter is not { } converter || TextAt(key) is not { } text) return false;
        if (!converter.TryParseObject(text, out var value)) return _result.Refused.ContainsKey(key);
        return value is not null && member.Accessor.TryGet(part.Instance) is { } held && converter.FormatObject(held) == converter.FormatObject(value);
    }

    private string? TextAt(string key) => _view.TryGet(key, out var text) && !string.IsNullOrEmpty(text) ? text : null;
}
