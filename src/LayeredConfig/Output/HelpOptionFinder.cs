using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Output;

/// <summary>Walks a schema to find the options that help and completion show, with their defaults.</summary>
internal sealed class HelpOptionFinder(ConfigSchema schema)
{
    private readonly SettingReader _defaults = SettingReader.OfDefaults(schema, includeSecrets: false);
    private readonly KeyPathStack _keyPath = new(schema);
    private readonly HashSet<Shape> _ancestors = [];
    private readonly List<HelpOption> _options = [];

    public List<HelpOption> FindAll()
    {
        if (schema.Root is { } root) Visit(root, key: "", section: "", member: null);
        return _options;
    }

    private void Visit(Shape shape, string key, string section, Member? member)
    {
        if (IsSetByOneFlag(shape))
        {
            _options.Add(new HelpOption(key, section, member, shape, DefaultToShow(shape, member)) { OnlyForTags = OnlyForTags() });
            return;
        }

        // A type that holds itself is shown once.
        if (!_ancestors.Add(shape)) return;
        VisitMembers(shape, key);
        if (shape.Kind != ShapeKind.Object) VisitElement(shape, key, section, member);
        _ancestors.Remove(shape);
    }

    private void VisitMembers(Shape shape, string key)
    {
        foreach (var member in shape.KeyShape.Members.Where(member => !member.IsHidden))
        {
            _keyPath.PushMember(member);
            Visit(member.Shape, Join(key, member.Synonym is null ? member.Name : member.Name.TrimStart('$')), section: key, member);
            _keyPath.Pop();
        }
    }

    private void VisitElement(Shape collection, string key, string section, Member? member)
    {
        var isList = collection.Kind == ShapeKind.List;
        if (isList) _keyPath.PushIndex(-1);
        else _keyPath.PushName(HelpOption.AnyName);
        Visit(collection.Element, Join(key, isList ? HelpOption.AnyIndex : HelpOption.AnyName), section, member);
        _keyPath.Pop();
    }

    private static bool IsSetByOneFlag(Shape shape)
    {
        if (IsReadFromText(shape)) return true;
        return shape.Kind == ShapeKind.List && IsReadFromText(shape.Element);
    }

    private static bool IsReadFromText(Shape shape) => shape.Converter is not null || shape.Kind == ShapeKind.Any;

    private static string Join(string key, string name) => key.Length == 0 ? name : $"{key}.{name}";

    private string[]? OnlyForTags() => _keyPath.Steps.Select(step => step.Member?.OnlyForTags).LastOrDefault(tags => tags is not null);

    private string? DefaultToShow(Shape shape, Member? member)
    {
        if (_keyPath.IsSecret() || member is { IsRequired: true }) return null;
        if (_keyPath.DefaultValue() is not { } value) return null;
        if (_defaults.ReadAlone(shape, value, _keyPath) is not { HidesSomething: false } setting) return null;
        if (setting is { Text: "", Children.Count: 0 }) return null;

        // A path is shown as the program wrote it, not as it resolves in this folder.
        if (shape.Converter is { IsPath: true }) return value.ToString();
        if (shape.Element?.Converter is { IsPath: true }) return string.Join(", ", shape.List.Read(value));
        return setting.IsLeaf ? setting.Text : IniText.Value(setting);
    }
}
