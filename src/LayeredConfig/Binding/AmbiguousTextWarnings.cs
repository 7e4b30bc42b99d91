using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Warns where text was kept that its author may have meant as a comment or as quotes.</summary>
internal static class AmbiguousTextWarnings
{
    public static void Warn(Entry entry, KeyPathStack keyPath, Report report)
    {
        if (!entry.Has(Meaning.AmbiguousComment | Meaning.AmbiguousQuote)) return;
        var key = keyPath.Spell(entry);
        var problem = entry.HasAmbiguousQuote ? Problem.QuoteKeptAsText(key) : Problem.CommentKeptAsText(key);
        report.Add(problem, entry.ValueSpan(keyPath.IsSecret()), key);
    }

    /// <summary>The same for keys that no type is bound to, all of which are text.</summary>
    public static void WarnUnbound(Branch branch, KeyPathStack keyPath, Report report)
    {
        for (var slot = branch.MemberCount; slot < branch.Count && branch.Shape?.Kind is null or ShapeKind.Object; slot++)
        {
            keyPath.PushChild(branch, slot);
            if (branch[slot] is Entry entry) Warn(entry, keyPath, report);
            else if (branch[slot] is Branch child) WarnUnbound(child, keyPath, report);
            keyPath.Pop();
        }
    }
}
