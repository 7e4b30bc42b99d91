using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Output;

/// <summary>Walks a schema to find the options that help and completion show, with their defaults.</summary>
internal sealed class HelpOptionFinder(ConfigSchema schema, MemberPath? asked)
{
    private readonly SettingReader _defaults = SettingReader.OfDefaults(schema, includeSecrets: false);
    private readonly KeyPathStack _keyPath = new(schema);
    private readonly HashSet<Shape> _ancestors = [];
    private readonly List<HelpOption> _options = [];

    public List<HelpOption> FindAll()
    {
        if (schema.Root is { } root) Visit(root, new Place(Path: [], SectionDepth: 0, DepthInDefaults: 0, SectionDescription: null), member: null);
        return _options;
    }

    private void Visit(Shape shape, Place place, Member? member)
    {
        if (IsSetByOneFlag(shape))
        {
            _options.Add(OptionAt(place, shape, member));
            return;
        }

        // A type that holds itself is shown once.
        if (!_ancestors.Add(shape)) return;
        if (member?.Command is not null) place = place with { Command = string.Join('.', place.Path) };
        if (IsInDefaults(shape, place, member)) place = place with { DepthInDefaults = place.Path.Length };
        var section = place with { SectionDepth = place.Path.Length, SectionDescription = DescriptionOf(shape, member) };
        VisitMembers(shape, section);
        if (shape.Element is not null) VisitElement(shape, shape.IsCollection ? place : section, shape.IsCollection ? member : null);
        _ancestors.Remove(shape);
    }

    private void VisitMembers(Shape shape, Place section)
    {
        foreach (var member in shape.KeyShape.Members.Where(member => !member.IsHidden || asked?.IsAtOrUnder(_keyPath.KeyOf(member)) == true))
        {
            _keyPath.PushMember(member);
            Visit(member.Shape, section.Below(member.Synonym is null ? schema.NameOf(member) : member.Name.TrimStart('$')), member);
            _keyPath.Pop();
        }
    }

    private void VisitElement(Shape collection, Place place, Member? member)
    {
        var isList = collection.Kind == ShapeKind.List;
        if (isList) _keyPath.PushIndex(-1);
        else _keyPath.PushName(HelpOption.AnyName);
        Visit(collection.Element, place.Below(isList ? HelpOption.AnyIndex : HelpOption.AnyName), member);
        _keyPath.Pop();
    }

    // The root's own description heads the whole page.
    private static string? DescriptionOf(Shape section, Member? member) => member is null ? null : member.Description ?? section.Description;

    private bool IsInDefaults(Shape shape, Place place, Member? member)
    {
        if (member is null || shape.Kind != ShapeKind.Object || member.Shape != shape) return false;
        if (place.DepthInDefaults < place.Path.Length - 1 || OnlyForTags() is not null) return false;
        return member.Property is null || member.Command is not null || member.IsRequired || _keyPath.DefaultValue() is not null;
    }

    private HelpOption OptionAt(Place place, Shape shape, Member? member)
    {
        var value = _keyPath.DefaultValue();
        var setting = DefaultSetting(shape, member, value);
        var section = string.Join('.', place.Path[..place.SectionDepth]);
        return new HelpOption(string.Join('.', place.Path), section, member, shape, DefaultToShow(setting, shape, value))
        {
            OnlyForTags = OnlyForTags(),
            IsSecret = _keyPath.IsSecret(),
            IsCommandLineOnly = _keyPath.IsCommandLineOnly(),
            RequiresRestart = _keyPath.Steps.Any(step => step.Member is { } each && (each.RequiresRestart || each.Owner.RequiresRestart)),
            Path = place.Path,
            Command = place.Command,
            SectionDepth = place.SectionDepth,
            DepthInDefaults = place.DepthInDefaults,
            SectionDescription = place.SectionDescription,
            DefaultSetting = setting,
        };
    }

    private Setting? DefaultSetting(Shape shape, Member? member, object? value)
    {
        if (_keyPath.IsSecret() || member is { IsRequired: true } || value is null) return null;
        if (_defaults.ReadAlone(shape, value, _keyPath) is not { HidesSomething: false } setting) return null;
        if (member?.Shape != shape) return setting;
        setting.Member = member;
        setting.NeedsClearing = IniWriter.IsEmptiedFirst(setting);
        return setting;
    }

    private static string? DefaultToShow(Setting? setting, Shape shape, object? value)
    {
        if (setting is null or { Text: "", Children.Count: 0 }) return null;

        // A path is shown as the program wrote it, not as it resolves in this folder.
        if (shape.Converter is { IsPath: true }) return value!.ToString();
        if (shape.Element?.Converter is { IsPath: true }) return string.Join(", ", shape.List.Read(value!));
        return setting.IsLeaf ? setting.Text : IniText.Value(setting);
    }

    private static bool IsSetByOneFlag(Shape shape)
    {
        if (IsReadFromText(shape)) return true;
        return shape.Kind == ShapeKind.List && IsReadFromText(shape.Element);
    }

    private static bool IsReadFromText(Shape shape) => shape.Converter is not null || shape.Kind == ShapeKind.Any;

    private string[]? OnlyForTags() => _keyPath.Steps.Select(step => step.Member?.OnlyForTags).LastOrDefault(tags => tags is not null);

    /// <summary>Where the walk is. The fields are as in <see cref="HelpOption"/>.</summary>
    private sealed record Place(string[] Path, int SectionDepth, int DepthInDefaults, string? SectionDescription)
    {
        public string Command { get; init; } = "";

        public Place Below(string name) => this with { Path = [.. Path, name] };
    }
}
