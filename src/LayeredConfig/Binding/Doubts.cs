using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Warns where text was kept that its author may have meant as a comment or as quotes.</summary>
internal static class Doubts
{
    public static void Warn(Entry entry, Trail trail, Report report)
    {
        if (!entry.Has(Traits.DoubtfulComment | Traits.DoubtfulQuote)) return;
        var key = trail.Spell(entry);
        var problem = entry.Has(Traits.DoubtfulQuote) ? Problem.QuoteKeptAsText(key) : Problem.CommentKeptAsText(key);
        report.Add(problem, entry.ValuePlace(trail.IsSecret()), key);
    }

    /// <summary>The same for keys that no type is bound to, all of which are text.</summary>
    public static void WarnUnbound(Branch branch, Trail trail, Report report)
    {
        for (var slot = branch.MemberCount; slot < branch.Count && branch.Shape?.Kind is null or ShapeKind.Object; slot++)
        {
            trail.Push(branch, slot);
            if (branch[slot] is Entry entry) Warn(entry, trail, report);
            else if (branch[slot] is Branch child) WarnUnbound(child, trail, report);
            trail.Pop();
        }
    }
}
