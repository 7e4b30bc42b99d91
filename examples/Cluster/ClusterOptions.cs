using System.ComponentModel.DataAnnotations;
using LayeredConfig;

namespace Cluster;

public enum Balancing
{
    RoundRobin,
    LeastBusy,
    Random,
}

public sealed class ClusterOptions
{
    /// <summary>The cluster's name in reports</summary>
    public string Name { get; set; } = "cluster";

    /// <summary>How work is shared among the slaves</summary>
    public Balancing Balancing { get; set; }

    /// <summary>Report the master's own settings too</summary>
    [Option("-v")]
    public bool Verbose { get; set; }

    /// <summary>Where the master listens</summary>
    public ServerOptions Server { get; set; } = new();

    /// <summary>One section for each worker</summary>
    public List<SlaveOptions> Slave { get; set; } = [];
}

public sealed class ServerOptions
{
    /// <summary>The port to listen on</summary>
    [Option("-p", ValueName = "portnum"), Range(0, 65535)]
    public int Port { get; set; } = 8080;

    /// <summary>How long to wait for a slave</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>The largest request accepted</summary>
    public ByteSize MaxBody { get; set; } = new(1 << 20);

    /// <summary>What slaves must present</summary>
    public string? Password { get; set; }
}

public sealed class SlaveOptions
{
    /// <summary>Host name or IP address</summary>
    public required string Address { get; set; }

    /// <summary>The slave's port</summary>
    [Range(0, 65535)]
    public int Port { get; set; } = 7000;
}
