extern alias web;

using System.Diagnostics;
using LayeredConfig.Framework;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

/// <summary>Each of these fails when the framework changes something that <see cref="Assumptions"/> takes to be true.</summary>
public sealed class AssumptionTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void A_built_root_reads_from_the_list_that_it_shows()
    {
        var root = new ConfigurationBuilder().Build();
        Assumptions.ProviderListOf(root)!.Add(new MemoryConfigurationProvider(new() { InitialData = [new("a", "1")] }));
        Assert.Equal("1", root["a"]);
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void A_host_has_its_own_settings_then_its_files_then_variables_then_arguments(BuilderKind kind)
    {
        List<IConfigurationSource> sources = [];
        using var app = new Startup(kind, _box).Sources(builder =>
        {
            sources = [.. builder.Sources];
            Assert.True(Assumptions.HasBasePath(builder));
        }).Build();
        var hostSettings = sources.FindLastIndex(source => source is EnvironmentVariablesConfigurationSource { Prefix: Assumptions.HostPrefix });
        int[] order =
        [
            kind == BuilderKind.Classic ? sources.FindIndex(source => source is ChainedConfigurationSource) : hostSettings,
            sources.FindIndex(Assumptions.IsJsonFile),
            sources.FindLastIndex(source => source is EnvironmentVariablesConfigurationSource { Prefix: null }),
            sources.FindLastIndex(source => source is CommandLineConfigurationSource),
        ];
        Assert.DoesNotContain(-1, order);
        Assert.Equal(order.Order(), order);
        Assert.All(sources.OfType<EnvironmentVariablesConfigurationSource>(), source => Assert.True(source.Prefix is null || Assumptions.IsHostPrefix(source.Prefix)));
    }

    [Fact]
    public void Stock_sources_and_providers_are_known_by_name()
    {
        var builder = new ConfigurationBuilder().AddIniFile(_box["a.ini"], optional: true).AddKeyPerFile(_box.Root).AddUserSecrets("layeredconfig-none")
            .AddEnvironmentVariables("A_").AddEnvironmentVariables();
        using var root = (ConfigurationRoot)builder.Build();
        var providers = root.Providers.ToList();
        Assert.True(Assumptions.IsIniFile(builder.Sources[0]));
        Assert.True(Assumptions.IsKeyPerFile(providers[1]));
        Assert.True(Assumptions.IsUserSecrets((JsonConfigurationSource)builder.Sources[2]));
        Assert.Equal([null, null, null, "A_", ""], providers.Select(Assumptions.PrefixOf));
    }

    [Fact]
    public void A_stock_provider_answers_from_its_dictionary()
    {
        using var root = (ConfigurationRoot)new ConfigurationBuilder().AddInMemoryCollection().AddJsonFile(_box.Write("a.json", "{}")).AddEnvironmentVariables()
            .AddCommandLine([]).AddIniFile(_box.Write("a.ini", "")).Build();
        Assert.All(root.Providers, provider =>
        {
            Assumptions.DictionaryOf(provider)!["a:b"] = "1";
            Assert.True(provider.TryGet("A:B", out var value) && value == "1");
            Assert.Equal(["b"], provider.GetChildKeys([], "a"));
        });
        Assert.Null(Assumptions.DictionaryOf(new Unlisted([]).Build(new ConfigurationBuilder())));
    }

    [Fact]
    public void A_managers_first_source_gets_each_write()
    {
        using var manager = new ConfigurationManager { ["a"] = "1" };
        Assert.True(Assumptions.IsManagersFirstSource(manager.Sources.Single()));
        Assert.True(((IConfigurationRoot)manager).Providers.Single().TryGet("a", out _));
        Assert.False(Assumptions.HasBasePath(manager));
    }

    [Fact]
    public void Only_a_host_with_defaults_has_logging_configured_and_each_registers_itself_with_a_factory()
    {
        IServiceCollection[] services =
            [_box.HostBuilder().Services, WebApplication.CreateEmptyBuilder(new()).Services, Host.CreateEmptyApplicationBuilder(new()).Services];
        Assert.Equal([true, false, false], services.Select(Assumptions.HasDefaultLogging));
        Assert.All(services, each => Assert.NotNull(Assumptions.HostRegistrationIn(each)));
    }

    [Fact]
    public void A_host_announces_its_building()
    {
        var heard = new HostEvents(Environment.CurrentManagedThreadId);
        using (DiagnosticListener.AllListeners.Subscribe(heard)) _box.HostBuilder().Build().Dispose();
        Assert.Equal([Assumptions.HostBuilding, Assumptions.HostBuilt], heard.Names);
    }

    [Fact]
    public async Task The_test_host_is_known_by_its_assembly_and_its_arguments()
    {
        await using var factory = new WebApplicationFactory<web::WebApi.GreetingOptions>();
        var manager = (ConfigurationManager)factory.Services.GetRequiredService<IConfiguration>();
        Assert.True(Assumptions.IsUnderTestHost);
        Assert.True(Assumptions.AreFromTestHost([.. manager.Sources.OfType<CommandLineConfigurationSource>().Last().Args]));
    }

    [Fact]
    public void The_validators_of_annotations_are_known()
    {
        using var services = new ServiceCollection().AddOptions<Server>().Configure(server => server.Port = -1).ValidateDataAnnotations().Services.BuildServiceProvider();
        var refusal = Assert.Throws<OptionsValidationException>(() => services.GetRequiredService<IOptionsFactory<Server>>().Create(""));
        Assert.True(Assumptions.IsAnnotationFailure(refusal.Failures.Single()));
        Assert.True(Assumptions.ChecksAnnotations(new OptionsContractTests.LevelledValidator()));
    }

    // Other tests build hosts on other threads meanwhile.
    private sealed class HostEvents(int thread) : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object?>>
    {
        public List<string> Names { get; } = [];

        public void OnNext(DiagnosticListener value)
        {
            if (value.Name == Assumptions.HostListener) value.Subscribe(this);
        }

        public void OnNext(KeyValuePair<string, object?> value)
        {
            if (Environment.CurrentManagedThreadId == thread) Names.Add(value.Key);
        }

        public void OnError(Exception error) => throw error;

        public void OnCompleted()
        {
        }
    }
}
