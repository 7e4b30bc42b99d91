namespace LayeredConfig.Settings;

/// <summary>Sorts what came from a collection whose order changes from run to run, so that dumps can be compared.</summary>
internal static class StableOrder
{
    private static readonly string[] UnstableDictionaryNamespaces =
        ["System.Collections.Concurrent", "System.Collections.Immutable", "System.Collections.Frozen"];

    public static void SortSet(Setting list, object set)
    {
        // HashSet and SortedSet give the same order in every run.
        if (set.GetType().Namespace == "System.Collections.Generic") return;
        if (!list.IsFlatList) return;
        list.Children.Sort((a, b) => string.CompareOrdinal(a.Text, b.Text));
        list.RenumberChildren();
    }

    public static void SortDictionary(Setting section, object dictionary)
    {
        if (Array.IndexOf(UnstableDictionaryNamespaces, dictionary.GetType().Namespace) < 0) return;
        section.Children.Sort((a, b) => string.CompareOrdinal(a.Name, b.Name));
    }
}
