using System.IO.Enumeration;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>A key in which <c>*</c> stands for any text within one part. It matches that key and all below it, by relaxed names.</summary>
internal sealed class KeyPattern(string pattern)
{
    private readonly string[] _parts = [.. KeySyntax.Pieces(pattern).Select(part => Spelling.Relax(part))];

    /// <param name="path">The key.</param>
    /// <param name="allowsSlips">A part may be mistyped.</param>
    public bool Matches(KeyPath path, bool allowsSlips)
    {
        var names = path.Names.SelectMany(KeySyntax.Pieces).Take(_parts.Length).Select(name => Spelling.Relax(name)).ToList();
        return names.Count == _parts.Length && names.Zip(_parts, MatchesPart).All(isMatch => isMatch);

        bool MatchesPart(string name, string part) =>
            part == "*" || FileSystemName.MatchesSimpleExpression(part, name) || (allowsSlips && Spelling.IsOneSlipFrom(name, part));
    }
}
