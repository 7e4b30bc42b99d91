using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Where a document's syntax has no comments, people write them as keys: <c>"//"</c>, <c>"_comment"</c>.</summary>
internal static class CommentKeys
{
    /// <summary>The keys that <see cref="IsComment"/> takes, for a JSON Schema.</summary>
    public const string Pattern = @"^(\x2F\x2F|#|[_$]+[cC][oO][mM][mM][eE][nN][tT])";

    public static bool IsComment(Entry entry)
    {
        if (!entry.IsStructured) return false;
        var key = entry.Key;
        if (key.StartsWith("//") || key.StartsWith("#")) return true;
        var word = key.TrimStart("_$");
        return word.Length < key.Length && word.StartsWith("comment", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>In a dictionary, a key such as <c>//server/share</c> or <c>#general</c> may be real. Only the plainest forms are comments.</summary>
    public static bool IsCommentAmongKeys(Entry entry)
    {
        if (!IsComment(entry) || !entry.IsQuoted) return false;
        if (entry.Key.StartsWith("//")) return entry.Key.Length == 2 || entry.Key[2] == ' ';
        return !entry.Key.StartsWith("#");
    }
}
