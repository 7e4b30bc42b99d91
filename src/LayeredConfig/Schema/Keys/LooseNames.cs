using System.Text;

namespace LayeredConfig.Schema;

/// <summary>
/// Matches a name from a variable, a secret's file or a flag with the names that lower layers have. A variable's name has only letters,
/// digits and <c>_</c>, so <c>EU_WEST</c> is the nearest that it comes to <c>eu-west</c>, <c>eu.west</c> or <c>EuWest</c>.
/// </summary>
internal static class LooseNames
{
    /// <summary>Only the ASCII letters and digits. Names that match have the same skeleton, in any case, so it serves as an index.</summary>
    public static string Skeleton(string name)
    {
        var skeleton = new StringBuilder(name.Length);
        foreach (var c in name)
        {
            if (char.IsAsciiLetterOrDigit(c)) skeleton.Append(c);
        }

        return skeleton.ToString();
    }

    /// <summary>Those of some known names that a written one means: the nearest spellings, if several match.</summary>
    public static List<string> MeantBy(string written, List<string> known)
    {
        var alike = known.FindAll(name => name.Length == written.Length && written.Zip(name).All(StandsFor));
        return alike.Count > 0 ? alike : known.FindAll(name => Relax(name).Equals(Relax(written), StringComparison.OrdinalIgnoreCase));
    }

    private static bool StandsFor((char Written, char Known) pair) =>
        char.ToUpperInvariant(pair.Written) == char.ToUpperInvariant(pair.Known) || (pair.Written == '_' && !char.IsAsciiLetterOrDigit(pair.Known));

    // Only a separator between letters is dropped, since 1-10 is not 11-0, and _id is not id.
    private static string Relax(string name)
    {
        bool IsBetweenLetters(int at) => at > 0 && at + 1 < name.Length && char.IsLetter(name[at - 1]) && char.IsLetter(name[at + 1]);
        return string.Concat(name.Select((c, at) => c is '-' or '_' or ' ' ? (IsBetweenLetters(at) ? "" : "_") : c.ToString()));
    }
}
