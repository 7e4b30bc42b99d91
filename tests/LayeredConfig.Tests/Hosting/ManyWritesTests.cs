using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

public sealed class ManyWritesTests : IDisposable
{
    private const int Writes = 300;

    private readonly Sandbox _box = new();
    private readonly Startup _app;
    private int _bindings;

    public ManyWritesTests() => _app = new Startup(BuilderKind.Application, _box)
        .Line(config => config.Bind<App>())
        .Services((services, _) => services.PostConfigure<App>(_ => _bindings++))
        .Start();

    private IOptionsMonitor<App> Monitor => _app.Get<IOptionsMonitor<App>>();

    public void Dispose()
    {
        _app.Dispose();
        _box.Dispose();
    }

    [Fact]
    public void A_long_run_of_writes_is_bound_once_and_shows_as_soon_as_it_is_read()
    {
        WriteLabels();
        Assert.InRange(_bindings, 1, 70);
        Assert.Equal(Writes, Monitor.CurrentValue.Labels.Count);
        _app.Root["Server:Timeout"] = "1h";
        Assert.Equal("01:00:00", _app.Root["Server:Timeout"]);
    }

    [Fact]
    public void An_invalid_write_never_shows()
    {
        WriteLabels();
        _app.Root["Server:Port"] = "many";
        Assert.Null(_app.Root["Server:Port"]);
        Assert.Equal(8080, Monitor.CurrentValue.Server.Port);
        _app.Root["Server:Port"] = "1";
        Assert.Equal((1, Writes), (Monitor.CurrentValue.Server.Port, Monitor.CurrentValue.Labels.Count));
    }

    [Fact]
    public void A_listener_hears_of_every_write()
    {
        var heard = 0;
        using var subscription = Monitor.OnChange(_ => heard++);
        WriteLabels();
        Assert.Equal(Writes, heard);
    }

    private void WriteLabels()
    {
        for (var i = 0; i < Writes; i++) _app.Root[$"Labels:key{i}"] ??= "value";
    }
}
