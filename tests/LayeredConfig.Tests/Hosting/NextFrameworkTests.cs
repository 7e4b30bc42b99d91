#if EXTENSIONS_11
using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

/// <summary>What version 11 adds. Only <c>.ci/check-next</c> compiles these.</summary>
public sealed class NextFrameworkTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void The_packages_are_version_11() => Assert.Equal(11, typeof(Options).Assembly.GetName().Version!.Major);

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void An_asynchronous_validator_lets_a_valid_host_start_and_guards_its_reloads(BuilderKind kind)
    {
        using var app = WithAsyncValidator(kind, "--offset=1").Start();
        var monitor = app.Get<IOptionsMonitor<App>>();
        Assert.Equal((1, 1), (app.Get<IOptions<App>>().Value.Offset, monitor.CurrentValue.Offset));
        app.Root["offset"] = "2";
        Assert.Equal(2, monitor.CurrentValue.Offset);
        app.Root["offset"] = "13";
        Assert.Equal((2, "error LC4001: unlucky"), (monitor.CurrentValue.Offset, app.Get<ConfigMonitor>().LastRejection?.Message));
    }

    [Fact]
    public void An_asynchronous_validator_stops_an_invalid_host()
    {
        using var app = WithAsyncValidator(BuilderKind.Application, "--offset=13");
        Assert.Equal("error LC4001: unlucky", Assert.Throws<ConfigException>(app.Start).Message);
    }

    [Fact]
    public void ValidateDataAnnotations_reports_each_failure_once_and_passes_valid_options()
    {
        Startup With(string args) => new Startup(BuilderKind.Application, _box, args).Line(c => c.Bind<Server>())
            .Services((services, _) => services.AddOptions<Server>().ValidateDataAnnotations().ValidateOnStart());
        using var invalid = With("--port=-1");
        using var valid = With("--port=1").Start();
        Assert.Equal("LC2002", Assert.Single(Assert.Throws<ConfigException>(invalid.Start).Diagnostics).Code);
        Assert.Equal(1, valid.Get<IOptions<Server>>().Value.Port);
    }

    [Fact]
    public void A_record_may_have_ValidateDataAnnotations_and_an_asynchronous_validator()
    {
        using var app = new Startup(BuilderKind.Application, _box, "--port=1").Line(c => c.Bind<Endpoint>())
            .Services((services, _) => services.AddOptions<Endpoint>().ValidateDataAnnotations().ValidateOnStart()).Start();
        Assert.Equal(1, app.Get<IOptions<Endpoint>>().Value.Port);
    }

    [Fact]
    public void ConfigurationIgnore_keeps_a_member_from_being_a_setting() => Assert.Contains("ignored", Error<Ignoring>("cache = x").Message);

    [Theory]
    [MemberData(nameof(Startup.All), MemberType = typeof(Startup))]
    public void A_transformation_of_variable_names_is_followed(BuilderKind kind)
    {
        var source = new EnvironmentVariablesConfigurationSource { VariableNameTransformation = name => name == "PATH" ? "tls:cert" : name };
        using var app = new Startup(kind, _box).Sources(builder => builder.Add(source)).Line(c => c.Bind<Tls>("tls")).Start();
        var path = Environment.GetEnvironmentVariable("PATH");
        Assert.Equal(path, app.Root["tls:cert"]);
        if (app.IsHost) Assert.Equal(path, app.Get<IOptions<Tls>>().Value.Cert);
    }

    private Startup WithAsyncValidator(BuilderKind kind, string args) => new Startup(kind, _box, args).Line(c => c.Bind<App>())
        .Services((services, _) => services.AddOptions<App>().Validate(IsLuckyAsync, "unlucky").ValidateOnStart());

    private static async Task<bool> IsLuckyAsync(App options, CancellationToken cancellation)
    {
        await Task.Delay(1, cancellation);
        return options.Offset != 13;
    }

    public sealed record Endpoint([property: Range(0, 9)] int Port);

    public sealed class Ignoring
    {
        [ConfigurationIgnore]
        public string? Cache { get; set; }
    }

#if RUNTIME_11
    [Fact]
    public void The_runtime_is_version_11() => Assert.Equal(11, Environment.Version.Major);

    [Theory]
    [InlineData("--name=taken", "name")]
    [InlineData("--name=odd", "the object says no")]
    [InlineData("--name=free", null)]
    public void Asynchronous_attributes_and_objects_are_asked_and_each_failure_is_reported_once(string args, string? failure)
    {
        using var app = new Startup(BuilderKind.Application, _box, args).Line(c => c.Bind<Account>())
            .Services((services, _) => services.AddOptions<Account>().ValidateDataAnnotations().ValidateOnStart());
        if (failure is null) Assert.Equal("free", app.Start().Get<IOptions<Account>>().Value.Name);
        else Assert.Contains(failure, Assert.Single(Assert.Throws<ConfigException>(app.Start).Diagnostics).Message);
    }

    public sealed class Account : IAsyncValidatableObject
    {
        [Free]
        public string? Name { get; set; }

        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => throw new InvalidOperationException("Ask asynchronously.");

        public async IAsyncEnumerable<ValidationResult> ValidateAsync(
            ValidationContext validationContext, [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancellationToken = default)
        {
            await Task.Yield();
            if (Name == "odd") yield return new ValidationResult("the object says no");
        }
    }

    private sealed class FreeAttribute : AsyncValidationAttribute
    {
        protected override ValidationResult? IsValid(object? value, ValidationContext validationContext) =>
            throw new InvalidOperationException("Ask asynchronously.");

        protected override async Task<ValidationResult?> IsValidAsync(object? value, ValidationContext validationContext, CancellationToken cancellationToken)
        {
            await Task.Yield();
            return value is "taken" ? new ValidationResult("it is taken") : ValidationResult.Success;
        }
    }
#endif
}
#endif
