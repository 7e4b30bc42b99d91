using System.Diagnostics.CodeAnalysis;

namespace LayeredConfig;

/// <summary>Shapes a member's command-line flag. Every member has a flag without this.</summary>
/// <param name="aliases">More names for it, with their dashes: <c>"--listen"</c>, <c>"-l"</c>. A command's have none.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter)]
public sealed class OptionAttribute(params string[] aliases) : Attribute
{
    /// <summary>More names for the flag, with their dashes.</summary>
    public IReadOnlyList<string> Aliases { get; } = aliases;

    /// <summary>The word that stands for the value in help: <c>--port &lt;portnum&gt;</c>.</summary>
    public string? ValueName { get; set; }

    /// <summary>The value when the flag stands alone. Any other must then be attached: <c>--color=never</c>.</summary>
    public string? ImplicitValue { get; set; }

    /// <summary>For a list: the flag takes every value up to the next flag.</summary>
    public bool Multiple { get; set; }

    /// <summary>For a list: false makes each value that is given one element, commas and brackets included.</summary>
    public bool Split { get; set; } = true;

    /// <summary>For an integer: the flag takes no value, and counts how often it is given. <c>-vvv</c> is 3.</summary>
    public bool Count { get; set; }

    /// <summary>
    /// For <c>--force</c> and its like: only the command line sets it. A file, a variable or a provider that tries gets a warning. It is never saved,
    /// and is left out of dumps and templates.
    /// </summary>
    [SuppressMessage("Design", "CA1051", Justification = "The runtime compiles a stub for an attribute's property at its second use, which adds 3 ms to each start.")]
    public bool CommandLineOnly;

    /// <summary>Leaves the member out of help, completion and suggestions. It still works.</summary>
    public bool Hidden { get; set; }

    /// <summary>The member is not a setting at all, though its type could be one.</summary>
    public bool Ignore { get; set; }
}
