using System.ComponentModel.DataAnnotations;
using System.Reflection;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Output;

/// <summary>One line of help. <paramref name="Key"/> has <c>&lt;n&gt;</c> for an index and <c>&lt;name&gt;</c> for a dictionary key.</summary>
internal sealed record HelpOption(string Key, string Section, Member? Member, Shape Shape, string? Default, bool IsSecret)
{
    public bool IsInCollection => Key.Contains('<');

    public IReadOnlyList<string> Aliases => IsInCollection ? [] : Member?.Option?.Aliases ?? [];

    public IReadOnlyList<string> Choices =>
        Member?.Rules.OfType<AllowedValuesAttribute>().FirstOrDefault() is { } allowed && Shape.Converter is { } converter
            ? [.. allowed.Values.Where(Shape.Type.IsInstanceOfType).Select(value => converter.FormatObject(value!))]
            : (Shape.Converter ?? Shape.Element?.Converter)?.Choices ?? [];

    public bool IsRequired => Member is not null && Default is null
        && (Member.IsRequired || ((Shape.IsNullableValue || !Shape.Type.IsValueType) && Member.Rules.Any(rule => rule.GetType() == typeof(RequiredAttribute))));

    /// <summary>Every visible option of a schema, in the order declared.</summary>
    public static List<HelpOption> ListFor(ConfigSchema schema)
    {
        var options = new List<HelpOption>();
        var reader = new SettingReader(ConfigTree.Empty(schema), includeSecrets: false);
        var (keyPath, above) = (new KeyPathStack(), new HashSet<Shape>());
        if (schema.Root is { } root) Walk(root, "", "", null);
        return options;

        void Walk(Shape shape, string key, string section, Member? member)
        {
            if (shape.Converter is not null || shape.Kind == ShapeKind.Any
                || shape is { Kind: ShapeKind.List, Element.Converter: not null } or { Kind: ShapeKind.List, Element.Kind: ShapeKind.Any })
            {
                var isSecret = keyPath.IsSecret();
                options.Add(new HelpOption(key, section, member, shape, isSecret || member?.IsRequired == true ? null : DefaultOf(shape), isSecret));
                return;
            }

            if (!above.Add(shape)) return;
            var prefix = key.Length == 0 ? "" : key + ".";
            foreach (var inner in shape.KeyShape.Members.Where(candidate => !candidate.IsHidden))
            {
                keyPath.PushMember(inner);
                Walk(inner.Shape, prefix + inner.Name, key, inner);
                keyPath.Pop();
            }

            if (shape.Kind != ShapeKind.Object)
            {
                if (shape.Kind == ShapeKind.List) keyPath.PushIndex(-1);
                else keyPath.PushName("<name>");
                Walk(shape.Element, prefix + (shape.Kind == ShapeKind.List ? "<n>" : "<name>"), section, member);
                keyPath.Pop();
            }

            above.Remove(shape);
        }

        // A path is shown as the program wrote it, not as it resolves in this folder.
        string? DefaultOf(Shape shape)
        {
            var value = keyPath.DefaultValue();
            if (value is null || reader.ReadAlone(shape, value, keyPath) is not { HidesSomething: false } setting
                || setting is { Text: "", Children.Count: 0 })
                return null;
            if (shape.Converter?.IsPath == true) return value.ToString();
            return shape.Element?.Converter?.IsPath == true
                ? string.Join(", ", shape.List.Read(value))
                : setting.IsLeaf ? setting.Text : IniText.Value(setting);
        }
    }
}
