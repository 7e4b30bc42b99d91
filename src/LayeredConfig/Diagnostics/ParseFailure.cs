namespace LayeredConfig.Diagnostics;

/// <summary>Why a value was refused. It never repeats the value, which may be secret.</summary>
/// <param name="Reason">The rest of a sentence that starts with the value: "is not a duration".</param>
/// <param name="IsRange">The value is well formed but out of range, which has a code of its own.</param>
internal sealed record ParseFailure(string Reason, bool IsRange = false)
{
    public static ParseFailure Not(string expected) => new($"is not {expected}");

    public static ParseFailure Outside(string min, string max) => new($"is outside {min} to {max}", IsRange: true);

    public static ParseFailure NotOneOf(IEnumerable<string> choices) => Not($"one of {string.Join(", ", choices)}");
}
