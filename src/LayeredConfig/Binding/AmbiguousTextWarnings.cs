using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Warns where text was kept that its author may have meant as a comment or as quotes, or was decoded though it is a path.</summary>
internal static class AmbiguousTextWarnings
{
    public static void Warn(Entry entry, KeyPathStack keyPath, Report report)
    {
        if (!entry.Has(EntryFlags.Ambiguous)) return;
        var key = keyPath.Spell(entry);
        var problem = entry switch
        {
            { HasAmbiguousQuote: true } => Problem.QuoteKeptAsText(key),
            { HasAmbiguousComment: true } => Problem.CommentKeptAsText(key),
            _ => Problem.EscapesInPath(key),
        };
        report.Add(problem, entry.ValueSpan, key);
    }

    /// <summary>The same for keys that no type is bound to, all of which are text.</summary>
    public static void WarnUnbound(Branch branch, KeyPathStack keyPath, Report report)
    {
        var isBoundCollection = branch.Shape is { Kind: not ShapeKind.Object };
        if (isBoundCollection) return;
        for (var position = branch.MemberCount; position < branch.Count; position++)
        {
            keyPath.PushChild(branch, position);
            if (branch[position] is Entry entry) Warn(entry, keyPath, report);
            else if (branch[position] is Branch child) WarnUnbound(child, keyPath, report);
            keyPath.Pop();
        }
    }
}
