using System.ComponentModel.DataAnnotations;

namespace LayeredConfig.Tests.Support;

/// <summary>The options that most tests bind.</summary>
public sealed class App
{
    public string Name { get; set; } = "app";

    public string? Path { get; set; }

    [Option("-v")]
    public bool Verbose { get; set; }

    [Option("-q")]
    public bool Quiet { get; set; }

    public int Offset { get; set; }

    public DayOfWeek Day { get; set; }

    public List<string> Tags { get; set; } = ["."];

    public int[] Numbers { get; set; } = [];

    public Dictionary<string, string> Labels { get; set; } = [];

    public Server Server { get; set; } = new();

    public List<Slave> Slave { get; set; } = [];

    public Dictionary<string, Slave> Remote { get; set; } = [];
}

public sealed class Server
{
    [Option("--listen", "-p"), Range(0, 65535)]
    public int Port { get; set; } = 8080;

    public int MaxConn { get; set; }

    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    public bool Compress { get; set; } = true;

    public string? Password { get; set; }
}

public sealed record Slave
{
    public string Address { get; set; } = "localhost";

    [Range(0, 65535)]
    public int Port { get; set; } = 7000;

    public Tls? Tls { get; set; }
}

public sealed record Tls
{
    public string? Cert { get; set; }
}

/// <summary>One setting of any type.</summary>
public sealed class One<T>
{
    public T Value { get; set; } = default!;
}
