using LayeredConfig.Loading;
using LayeredConfig.Sources;

namespace LayeredConfig.Checking;

/// <summary>When the configuration that other code reads is checked.</summary>
internal enum CheckOccasion
{
    /// <summary>Before a start or a reload is accepted.</summary>
    Admission,

    /// <summary>For <c>--check-config</c>.</summary>
    Command,

    /// <summary>After a start or a reload that the library only observes, or to describe the app. It makes the options, and only warns.</summary>
    Observing,

    /// <summary>Once the host has started. This check runs no code of the app's, and only warns.</summary>
    Running,
}

internal static class CheckOccasions
{
    /// <summary>The check that the answer to a built-in flag needs; null for none.</summary>
    public static CheckOccasion? OccasionOf(this LoadPlan plan, BuiltInCommand? command)
    {
        if (command?.Flag == BuiltInFlag.Check) return CheckOccasion.Command;
        return plan.ChecksAllOptions && command is { Describes: true } or { ShowsValues: true } ? CheckOccasion.Observing : null;
    }
}
