using System.Collections;
using System.Globalization;
using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Settings;

/// <summary>Makes the settings for an <see cref="object"/> member, where only the value itself says what type it has.</summary>
internal static class UntypedSettings
{
    /// <summary>Null for a <c>JsonElement</c> that nothing has set, which no text would give back.</summary>
    public static Setting? Read(BoundValue bound)
    {
        if (bound.Shape.Type.IsValueType && ZeroValue.Is(bound.Value)) return null;
        var setting = Read(bound.Name, bound.Shape, UntypedValues.Unwrap(bound.Value), bound.Node, depth: 0);
        var hasDefault = bound.Shape.Type.IsValueType ? !ZeroValue.Is(bound.Default) : bound.HasDefault;
        if (hasDefault) setting.IsDefault = setting.SameAs(Read(bound.Name, bound.Shape, UntypedValues.Unwrap(bound.Default), node: null, depth: 0));
        return setting;
    }

    private static Setting Read(string name, Shape shape, object? value, Node? node, int depth)
    {
        if (value is null || depth > Limits.Depth) return new Setting(name, SettingKind.Null) { Shape = shape, Node = node };

        var bound = new BoundValue(name, shape, value, Default: null, node);
        return value switch
        {
            IDictionary dictionary => ReadDictionary(bound, dictionary, depth),
            IEnumerable elements when value is not string => ReadList(bound, elements, depth),
            _ => ReadScalar(bound),
        };
    }

    private static Setting ReadDictionary(BoundValue bound, IDictionary dictionary, int depth)
    {
        var section = bound.NewSetting(SettingKind.Section);
        foreach (DictionaryEntry pair in dictionary)
            section.Children.Add(Read(InvariantText(pair.Key), bound.Shape, pair.Value, bound.Node.Child(InvariantText(pair.Key)), depth + 1));
        return section;
    }

    private static Setting ReadList(BoundValue bound, IEnumerable elements, int depth)
    {
        var list = bound.NewSetting(SettingKind.List);
        foreach (var element in elements)
        {
            var name = Setting.NameOfIndex(list.Children.Count);
            list.Children.Add(Read(name, bound.Shape, element, bound.Node.Child(name), depth + 1));
        }

        return list;
    }

    private static Setting ReadScalar(BoundValue bound)
    {
        // It will be read back as text, by code that knows an enum only by its own name.
        var converter = bound.Value is Enum ? null : BuiltInConverters.For(bound.Value.GetType());
        var text = converter?.FormatObject(bound.Value) ?? InvariantText(bound.Value);
        var kind = converter?.Kind ?? ValueKind.Text;

        var isTooLarge = kind == ValueKind.Integer && ConfigValue.Infer(text) is not long;
        var comesBackAsText = (kind == ValueKind.Text && bound.Value is not string) || isTooLarge;
        var wouldReadAsInteger = kind == ValueKind.Number && IntegerText.IsDigits(text.TrimStart('-'));
        if (wouldReadAsInteger) text += ".0";
        return new Setting(bound.Name, SettingKind.Value)
        {
            Text = text,
            ValueKind = kind,
            NeedsQuotes = kind == ValueKind.Text && WouldReadAsAnotherType(text),
            Shape = bound.Shape,
            Node = bound.Node,
            Instance = bound.Value,
            Unsaid = comesBackAsText ? ObjectState.Of(bound.Value) : null,
            IsLeftToDefault = comesBackAsText && text == bound.Value.GetType().ToString(),
        };
    }

    private static bool WouldReadAsAnotherType(string text)
    {
        var looksLikeJson = text.StartsWith('[') || text.StartsWith('{');
        return looksLikeJson || ConfigValue.Infer(text) is not string;
    }

    private static string InvariantText(object value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
}
