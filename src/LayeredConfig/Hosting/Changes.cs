using LayeredConfig.Merging;
using LayeredConfig.Output;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Hosting;

/// <summary>Compares two snapshots.</summary>
internal static class Changes
{
    /// <summary>The keys that were added, removed or given another value.</summary>
    public static List<string> Keys(TreeView before, TreeView after) =>
    [
        .. after.Values.Where(pair => !before.Values.TryGetValue(pair.Key, out var old) || old != pair.Value).Select(pair => pair.Key),
        .. before.Values.Keys.Where(key => !after.Values.ContainsKey(key)),
    ];

    /// <summary>Gives the new snapshot each old object whose settings are the same, and returns the slots of the others.</summary>
    public static List<int> KeepUnchanged(LoadPlan plan, EffectiveConfig before, EffectiveConfig after, bool keepsAll)
    {
        var changed = new List<int>();
        for (var i = 0; i < plan.Slots.Count; i++)
        {
            // A header with no keys under it changes no key, yet adds an element.
            var target = plan.Slots[i].Target;
            var isSame = (keepsAll && SameOutline(before.View.Tree.Root, after.View.Tree.Root)) || Read(before, target, i).SameAs(Read(after, target, i));
            if (isSame) after.Instances[i] = before.Instances[i];
            else changed.Add(i);
        }

        return changed;
    }

    private static Setting Read(EffectiveConfig config, Target target, int slot) => new SettingReader(config.View.Tree, includeSecrets: true).Read(target, config.Instances[slot]);

    private static bool SameOutline(Node? a, Node? b) => a is Branch x && b is Branch y
        ? x.Count == y.Count && Enumerable.Range(0, x.Count).All(slot => SameOutline(x[slot], y[slot]))
        : a?.GetType() == b?.GetType();
}
