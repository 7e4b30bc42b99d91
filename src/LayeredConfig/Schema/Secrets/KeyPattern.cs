using System.IO.Enumeration;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>A key in which <c>*</c> stands for any text within one part. It matches that key and all below it, by relaxed names.</summary>
internal sealed class KeyPattern(string pattern)
{
    private readonly string[] _parts = [.. KeySyntax.Pieces(pattern).Select(part => Spelling.Relax(part))];

    /// <param name="path">The key.</param>
    /// <param name="allowsSlips">A part may be mistyped, or run into the next.</param>
    public bool Matches(KeyPath path, bool allowsSlips)
    {
        var names = path.Names.SelectMany(KeySyntax.Pieces).Take(_parts.Length).Select(name => Spelling.Relax(name)).ToList();
        return (names.Count == _parts.Length && names.Zip(_parts, MatchesPart).All(isMatch => isMatch)) || (allowsSlips && MatchesRunTogether(path));

        bool MatchesPart(string name, string part) =>
            part == "*" || FileSystemName.MatchesSimpleExpression(part, name) || (allowsSlips && Spelling.IsOneSlipFrom(name, part));
    }

    // As in STRIPE_LIVE, which was meant to nest and did not.
    private bool MatchesRunTogether(KeyPath path)
    {
        var words = path.WithColons.Split('_', '-', '.', ':');
        var start = _parts[0] == "*" ? -1 : Enumerable.Range(1, words.Length - 1).FirstOrDefault(count => Spelling.Matches(string.Concat(words[..count]), _parts[0]), -1);
        return start > 0 && path.Names[0].AsSpan().ContainsAny('_', '-') && FileSystemName.MatchesSimpleExpression(string.Concat(_parts[1..]), string.Concat(words[start..]));
    }
}
