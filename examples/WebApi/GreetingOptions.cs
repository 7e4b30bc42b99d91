using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace WebApi;

public sealed class GreetingOptions
{
    [Description("What the service says")]
    public string Text { get; set; } = "Hi";

    [Range(1, 10), Description("How many times it says it")]
    public int Repeat { get; set; } = 1;

    [Description("Secret by its name, so no dump shows it")]
    public string? ApiKey { get; set; }
}
