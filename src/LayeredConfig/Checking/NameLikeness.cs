using LayeredConfig.Diagnostics;

namespace LayeredConfig.Checking;

internal enum Likeness
{
    None,

    /// <summary>It may be a slip, or another word: <c>Hosts</c> for <c>Host</c>, or <c>Model</c> for <c>Mode</c>.</summary>
    Doubtful,

    /// <summary>It is most unlikely to be another word: <c>Prot</c> for <c>Port</c>.</summary>
    Slip,
}

/// <summary>
/// Judges whether a written name is a slip for one that code asks for. It is stricter than a suggestion, since here likeness is the only
/// sign that anything is wrong.
/// </summary>
internal static class NameLikeness
{
    private const int ShortestAsked = 3;
    private const int ShortestWithOneEdit = 6;
    private const int ShortestWithTwoEdits = 10;

    public static Likeness Of(string writtenName, string askedName)
    {
        var (written, asked) = (Spelling.Relax(writtenName), Spelling.Relax(askedName));
        if (asked.Length < ShortestAsked || written.Length < 2 || Math.Abs(written.Length - asked.Length) > 2) return Likeness.None;

        // The stock binder does not take max-conn for MaxConn.
        if (written == asked) return Likeness.Slip;

        var edits = Spelling.Distance(written, asked);
        if (edits > 2 || WithoutDigits(written) == WithoutDigits(asked)) return Likeness.None;
        if (edits == 2) return AreTwoEditsASlip(written, asked) ? Likeness.Slip : Likeness.None;
        if (DifferByPlural(written, asked)) return Likeness.Doubtful;
        return asked.Length >= ShortestWithOneEdit || IsSlipInShortName(written, asked) ? Likeness.Slip : Likeness.Doubtful;
    }

    /// <summary>For a variable such as <c>BANER</c>, among the many that other programs set. <c>LOG_LEVEL</c> is no slip for <c>LogLevel</c>.</summary>
    public static bool IsSlipInPlainVariable(string written, string asked)
    {
        if (asked.Length < ShortestWithOneEdit || Of(written, asked) != Likeness.Slip || Spelling.Matches(written, Spelling.Relax(asked))) return false;
        return Spelling.Distance(written.ToUpperInvariant(), asked.ToUpperInvariant()) == 1;
    }

    public static bool DifferByPlural(string first, string second) =>
        IsPluralOf(Spelling.Relax(first), Spelling.Relax(second)) || IsPluralOf(Spelling.Relax(second), Spelling.Relax(first));

    // MinConnections and MaxConnections have one length, and Subscribe and Unsubscribe start otherwise.
    private static bool AreTwoEditsASlip(string written, string asked) =>
        asked.Length >= ShortestWithTwoEdits && written.Length != asked.Length && HaveSameEnds(written, asked);

    private static bool IsSlipInShortName(string written, string asked)
    {
        var hasSameLetters = !written.AsSpan().ContainsAnyExcept(asked) && !asked.AsSpan().ContainsAnyExcept(written);
        return hasSameLetters || HaveSameEnds(written, asked);
    }

    private static bool HaveSameEnds(string a, string b) => a[0] == b[0] && a[^1] == b[^1];

    private static bool IsPluralOf(string plural, string singular) => !singular.EndsWith('s') && plural == singular + "s";

    private static string WithoutDigits(string name) => string.Concat(name.Split("0123456789".ToCharArray()));
}
