using System.ComponentModel.DataAnnotations;

namespace Shop;

internal sealed class MailOptions
{
    /// <summary>The server that takes the shop's mail.</summary>
    [Required]
    public string Host { get; set; } = "";

    [Range(1, 65535)]
    public int Port { get; set; } = 25;

    /// <summary>How long to wait for the server.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(10);

    [Required]
    public string Password { get; set; } = "";
}
