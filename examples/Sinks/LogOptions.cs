using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;
using LayeredConfig;

namespace Sinks;

public enum Level
{
    Debug,
    Information,
    Error,
}

public sealed class LogOptions
{
    public List<Sink> Sink { get; set; } = [];
}

[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(FileSink), "file")]
[JsonDerivedType(typeof(SyslogSink), "syslog")]
public abstract class Sink
{
    /// <summary>The least severe events to write</summary>
    public Level Level { get; set; } = Level.Information;

    public abstract string Describe();
}

public sealed class FileSink : Sink
{
    public required string Path { get; set; }

    /// <summary>The size at which a new file is started</summary>
    public ByteSize MaxSize { get; set; } = new(10 << 20);

    public override string Describe() => $"the file {Path}, up to {MaxSize}";
}

public sealed class SyslogSink : Sink
{
    public string Host { get; set; } = "localhost";

    [Range(1, 65535)]
    public int Port { get; set; } = 514;

    public override string Describe() => $"syslog at {Host}:{Port}";
}
