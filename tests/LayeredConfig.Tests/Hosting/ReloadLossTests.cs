using LayeredConfig.Sources;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

/// <summary>The ways of deploying and saving in which a running service could lose its settings, or miss new ones.</summary>
public sealed class ReloadLossTests : IDisposable
{
    private readonly Sandbox _box = new();
    private readonly Signals<int> _offsets = new();
    private Startup? _app;

    private int Offset => _app!.Get<IOptionsMonitor<App>>().CurrentValue.Offset;

    public void Dispose()
    {
        _app?.Dispose();
        _box.Dispose();
    }

    [UnixFact("realpath")]
    public void A_path_is_resolved_as_realpath_resolves_it()
    {
        Deploy();
        Assert.All(Words("current/c.ini current/../shared/c.ini current/./../r1/none.ini shared/c.ini"), path =>
            Assert.Equal(_box.Run("realpath", [_box[path]]).Output.TrimEnd(), RealPath.Of(_box[path])));
        File.CreateSymbolicLink(_box["loop"], "loop");
        Assert.Throws<IOException>(() => RealPath.Of(_box["loop"]));
    }

    [UnixFact]
    public async Task The_file_behind_two_links_is_the_one_that_is_read_and_watched()
    {
        Deploy();
        Start(config => config.AddIniFile("current/c.ini"));
        _box.Write("rel/shared/c.ini", "offset = 2");
        Assert.Equal(2, await _offsets.Next());
    }

    [UnixFact]
    public void An_include_goes_up_from_where_a_linked_folder_really_is()
    {
        Deploy();
        _box.Write("rel/r1/main.ini", "!include ../shared/c.ini");
        Assert.Equal("1", _box.Load(config => config.AddIniFile("current/main.ini")).Configuration["offset"]);
    }

    [UnixFact]
    public async Task A_swapped_folder_link_is_seen_though_the_files_have_equal_size_and_time()
    {
        var time = DateTime.UtcNow.AddDays(-1);
        File.SetLastWriteTimeUtc(_box.Write("r1/c.ini", "offset = 1"), time);
        File.SetLastWriteTimeUtc(_box.Write("r2/c.ini", "offset = 2"), time);
        Directory.CreateSymbolicLink(_box["current"], "r1");
        Start(config => config.AddIniFile("current/c.ini"));
        Assert.Equal(0, _box.Run("ln", "-sfn r2 current").ExitCode);
        Assert.Equal(2, await _offsets.Next());
    }

    [Theory]
    [InlineData("\n")]
    [InlineData(" \r\n\t")]
    [InlineData("\uFEFF\n")]
    public void A_file_that_becomes_blank_is_refused(string text)
    {
        _box.Write("a.ini", "offset = 1");
        Start(config => config.AddIniFile("a.ini"));
        _box.Write("a.ini", text);
        _app!.Root.Reload();
        Assert.Equal((1, "LC1009"), (Offset, Rejection()));
    }

    [Theory]
    [InlineData(false, 1, "LC1009")]
    [InlineData(true, 0, null)]
    public void A_required_folder_that_loses_its_only_file_is_refused(bool optional, int offset, string? code)
    {
        _box.Write("conf.d/a.ini", "offset = 1");
        Start(config => config.AddDirectory("conf.d", optional));
        File.Delete(_box["conf.d/a.ini"]);
        _app!.Root.Reload();
        Assert.Equal((offset, code), (Offset, Rejection()));
    }

    [Fact]
    public async Task A_file_that_a_writer_keeps_locked_is_read_once_it_is_free()
    {
        _box.Write("a.ini", "offset = 1");
        Start(config => config.AddIniFile("a.ini"));
        using (var writer = new FileStream(_box["a.ini"], FileMode.Open, FileAccess.Write, FileShare.None))
        {
            writer.Write("offset = 2"u8);
            writer.Flush(flushToDisk: true);
            Assert.Contains("LC1002", await _app!.Log.Next());
        }

        Assert.Equal(2, await _offsets.Next());
    }

    [UnixFact("mkfifo")]
    public async Task A_pipe_is_read_once_and_kept()
    {
        _box.Write("a.ini", "name = a");
        Assert.Equal(0, _box.Run("mkfifo", "pipe").ExitCode);
        var writing = Task.Run(() => File.WriteAllText(_box["pipe"], "offset = 5"));
        await Task.Run(() =>
        {
            Start(config => config.AddIniFile("a.ini").AddIniFile("pipe"));
            _box.Write("a.ini", "name = b");
            _app!.Root.Reload();
        }).WaitAsync(TimeSpan.FromSeconds(30));
        await writing;
        Assert.Equal((5, "b", null), (Offset, _app!.Root["name"], Rejection()));
    }

    [Fact]
    public void A_valid_write_is_applied_while_a_file_stands_refused_by_a_validator_that_threw()
    {
        _box.Write("a.ini", "name = 1");
        Start(config => config.AddIniFile("a.ini"), services => services.AddOptions<App>().Validate(app => int.Parse(app.Name, null) > 0));
        _box.Write("a.ini", "name = x");
        _app!.Root.Reload();
        _app.Root["offset"] = "3";
        Assert.Equal((3, "1", "LC4003"), (Offset, _app.Root["name"], Rejection()));
    }

    // current -> rel/r1, whose c.ini -> ../shared/c.ini. The shared/c.ini beside "current" is unrelated.
    private void Deploy()
    {
        _box.Write("shared/c.ini", "offset = 99");
        _box.Write("rel/shared/c.ini", "offset = 1");
        Directory.CreateDirectory(_box["rel/r1"]);
        File.CreateSymbolicLink(_box["rel/r1/c.ini"], "../shared/c.ini");
        Directory.CreateSymbolicLink(_box["current"], "rel/r1");
    }

    private string? Rejection() => _app!.Get<ConfigMonitor>().LastRejection?.Diagnostics[0].Code;

    private void Start(Action<LayeredConfigBuilder> configure, Action<IServiceCollection>? register = null)
    {
        _app = new Startup(BuilderKind.Application, _box).Line(config => configure(config.Bind<App>().ReloadOnChange()));
        _app.Services((services, _) => register?.Invoke(services)).Start();
        _app.Get<IOptionsMonitor<App>>().OnChange(app => _offsets.Add(app.Offset));
    }
}
