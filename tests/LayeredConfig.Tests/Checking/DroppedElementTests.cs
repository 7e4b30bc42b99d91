using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Checking;

/// <summary>The stock binder leaves out, in silence, an element or an entry that has a value which it cannot convert.</summary>
public sealed class DroppedElementTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("""{"Ports": [1, "x", "y"]}""", "Pool.Ports.1 Pool.Ports.2")]
    [InlineData("""{"Array": [1, "x"]}""", "Pool.Array.1")]
    [InlineData("""{"Days": ["Monday", "Caturday"]}""", "Pool.Days.1")]
    [InlineData("""{"Limits": {"a": 1, "b": "x"}}""", "Pool.Limits.b")]
    [InlineData("""{"Nodes": [{"Port": 1}, {"Port": "x"}]}""", "Pool.Nodes.1.Port")]
    public void The_check_reports_each_at_its_line(string section, string keys)
    {
        _box.Write("appsettings.json", $"{{\n\"Pool\": {section}}}");
        using var unchecking = App(_ => { }).Start();
        Assert.Equal(1, unchecking.Get<IOptions<Pool>>().Value.Count);

        using var app = App(c => c.CheckAllOptions());
        var problems = Assert.Throws<ConfigException>(app.Start).Diagnostics;
        Assert.Equal(Words(keys).Select(key => (key, "LC2001", 2)), problems.Select(problem => (problem.Key, problem.Code, problem.Origin.Line)));
    }

    [Fact]
    public void So_it_does_an_element_that_lacks_a_parameter_of_its_constructor()
    {
        _box.Write("appsettings.json", """{"Pool": {"Links": [{"Name": "a", "Port": 1}, {"Name": "b"}]}}""");
        using var app = App(c => c.CheckAllOptions());
        var problem = Assert.Single(Assert.Throws<ConfigException>(app.Start).Diagnostics);
        Assert.Equal(("Pool.Links.1", "LC4003", 1), (problem.Key, problem.Code, problem.Origin.Line));
        Assert.Contains("lacks 'Port'", problem.Message);
    }

    [Fact]
    public void A_reload_that_would_drop_one_is_refused()
    {
        _box.Write("appsettings.json", """{"Pool": {"Ports": [1, 2]}}""");
        using var app = App(c => c.CheckAllOptions()).Start();
        _box.Write("appsettings.json", """{"Pool": {"Ports": [1, "2x"]}}""");
        app.Root.Reload();
        Assert.Contains("2x", app.Get<ConfigMonitor>().LastRejection!.Message);
        Assert.Equal([1, 2], app.Get<IOptionsMonitor<Pool>>().CurrentValue.Ports);
    }

    [Fact]
    public void A_secret_stays_out_of_the_report()
    {
        _box.Write("appsettings.json", """{"Pool": {"Nodes": [{"Pin": "hunter2"}]}}""");
        using var app = App(c => c.CheckAllOptions());
        Assert.DoesNotContain("hunter2", Assert.Throws<ConfigException>(app.Start).Message);
    }

    [Theory]
    [InlineData("""{"Ports": [1, ""]}""", "other")]
    [InlineData("""{"Links": ["", null]}""", "other")]
    [InlineData("""{"Ports": [1, "x"]}""", "Pool:Ports")]
    [InlineData("""{"Size": "auto"}""", "other")]
    public void A_blanked_element_an_allowed_section_and_a_failure_that_the_app_catches_pass(string section, string allowed)
    {
        _box.Write("appsettings.json", $$"""{"Pool": {{section}}}""");
        using var app = App(c => c.CheckAllOptions().AllowSection(allowed)).Services((services, configuration) =>
            services.Configure<Pool>(_ => Record.Exception(() => configuration.GetValue<int>("Pool:Size"))));
        Assert.Empty(app.Start().Log.All);
    }

    private Startup App(Action<LayeredConfigBuilder> configure) => new Startup(BuilderKind.Application, _box).Line(configure)
        .Services((services, configuration) => services.Configure<Pool>(configuration.GetSection("Pool")));

    public sealed class Pool
    {
        public List<int> Ports { get; set; } = [];

        public int[] Array { get; set; } = [];

        public ISet<DayOfWeek> Days { get; set; } = new HashSet<DayOfWeek>();

        public Dictionary<string, int> Limits { get; set; } = [];

        public List<PoolNode> Nodes { get; set; } = [];

        public List<Link> Links { get; set; } = [];

        internal int Count => Ports.Count + Array.Length + Days.Count + Limits.Count + Nodes.Count;
    }

    public sealed record Link(string Name, int Port);

    public sealed class PoolNode
    {
        public int Port { get; set; }

        [Secret]
        public int Pin { get; set; }
    }
}
