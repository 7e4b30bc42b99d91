using System.ComponentModel;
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
    [Description("The cluster's name in reports")]
    public string Name { get; set; } = "cluster";

    [Description("How work is shared among the slaves")]
    public Balancing Balancing { get; set; }

    [Option("-v"), Description("Report the master's own settings too")]
    public bool Verbose { get; set; }

    [Description("Where the master listens")]
    public ServerOptions Server { get; set; } = new();

    [Description("One section for each worker")]
    public List<SlaveOptions> Slave { get; set; } = [];
}

public sealed class ServerOptions
{
    [Option("-p", ValueName = "portnum"), Range(0, 65535), Description("The port to listen on")]
    public int Port { get; set; } = 8080;

    [Description("How long to wait for a slave")]
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    [Description("The largest request accepted")]
    public ByteSize MaxBody { get; set; } = new(1 << 20);

    [Description("What slaves must present")]
    public string? Password { get; set; }
}

public sealed class SlaveOptions
{
    [Description("Host name or IP address")]
    public required string Address { get; set; }

    [Range(0, 65535), Description("The slave's port")]
    public int Port { get; set; } = 7000;
}
