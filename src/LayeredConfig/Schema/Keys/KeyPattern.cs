using System.IO.Enumeration;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>A key in which <c>*</c> stands for any text within one part. It matches that key and all below it, by relaxed names.</summary>
internal sealed class KeyPattern(string pattern)
{
    private readonly string[] _parts = Array.ConvertAll(pattern.Split('.', ':'), Relax);

    public bool Matches(IEnumerable<string> names)
    {
        var parts = names.SelectMany(name => name.Split('.', ':')).Take(_parts.Length).ToList();
        return parts.Count == _parts.Length && parts.Zip(_parts, MatchesPart).All(isMatch => isMatch);
    }

    private static string Relax(string part) => string.Join('*', part.Split('*').Select(piece => Spelling.Relax(piece)));

    private static bool MatchesPart(string name, string part) => part == "*" || FileSystemName.MatchesSimpleExpression(part, Spelling.Relax(name));
}
