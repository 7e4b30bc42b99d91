using System.ComponentModel.DataAnnotations;
using LayeredConfig;

namespace WebApi;

public sealed class GreetingOptions
{
    /// <summary>What the service says</summary>
    public string Text { get; set; } = "Hi";

    /// <summary>How many times it says it</summary>
    [Range(1, 10)]
    public int Repeat { get; set; } = 1;

    /// <summary>Where it answers</summary>
    [RequiresRestart]
    public string Route { get; set; } = "/";

    /// <summary>Secret by its name, so no dump shows it</summary>
    public string? ApiKey { get; set; }
}
