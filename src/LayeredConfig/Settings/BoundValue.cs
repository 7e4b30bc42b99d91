using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Settings;

/// <summary>One part of a bound object, on its way to becoming a <see cref="Setting"/>.</summary>
/// <param name="Name">Its name in its parent.</param>
/// <param name="Shape">The shape that it was bound with.</param>
/// <param name="Value">What the program holds, which is not null.</param>
/// <param name="Default">What the program would hold if no layer set it.</param>
/// <param name="Node">What the layers gave for it, if they gave anything.</param>
internal readonly record struct BoundValue(string Name, Shape Shape, object Value, object? Default, Node? Node)
{
    public bool HasDefault => Default is not null;

    /// <summary>A section or list for this value, with no children yet.</summary>
    public Setting NewSetting(SettingKind kind) => new(Name, kind) { Shape = Shape, Node = Node };
}
