using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Output;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Reloading;

/// <summary>What differs between two snapshots.</summary>
internal sealed class Changes
{
    /// <summary>Also gives the new snapshot each old object whose settings are the same.</summary>
    public Changes(LoadPlan plan, EffectiveConfig before, EffectiveConfig after)
    {
        var (old, now) = (before.View.Values, after.View.Values);
        Keys = [.. now.Keys.Where(key => !old.TryGetValue(key, out var value) || value != now[key]), .. old.Keys.Where(key => !now.ContainsKey(key))];

        // A header with no keys under it changes no key, yet adds an element.
        var isSameTree = Keys.Count == 0 && SameOutline(before.View.Tree.Root, after.View.Tree.Root);
        for (var i = 0; i < plan.Slots.Count; i++)
        {
            var target = plan.Slots[i].Target;
            if (isSameTree || Read(before, target, i).SameAs(Read(after, target, i))) after.Instances[i] = before.Instances[i];
            else Slots.Add(i);
        }
    }

    /// <summary>The keys that were added, removed or given another value.</summary>
    public List<string> Keys { get; }

    /// <summary>The options objects that are new.</summary>
    public List<int> Slots { get; } = [];

    private static Setting Read(EffectiveConfig config, Target target, int slot) =>
        new SettingReader(config.View.Tree, includeSecrets: true).Read(target, config.Instances[slot]);

    private static bool SameOutline(Node? a, Node? b) => a is Branch x && b is Branch y
        ? x.Count == y.Count && Enumerable.Range(0, x.Count).All(slot => SameOutline(x[slot], y[slot]))
        : a?.GetType() == b?.GetType();
}
