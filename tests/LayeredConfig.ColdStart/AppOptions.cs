using System.ComponentModel.DataAnnotations;

namespace LayeredConfig.ColdStart;

public sealed class AppOptions
{
    [Required]
    public string? Name { get; set; }

    [Range(1, 64)]
    public int Workers { get; set; }

    public List<string> Tags { get; set; } = [];

    public ServerOptions Server { get; set; } = new();

    public DatabaseOptions Database { get; set; } = new();
}

public sealed class ServerOptions
{
    public string Host { get; set; } = "localhost";

    public int Port { get; set; }

    public TimeSpan Timeout { get; set; }

    public bool Compress { get; set; }
}

public sealed class DatabaseOptions
{
    public string Host { get; set; } = "localhost";

    public int Port { get; set; }

    public int Pool { get; set; }
}
