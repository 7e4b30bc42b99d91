using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Framework;

/// <summary>
/// All that the library takes to be true of Microsoft.Extensions and ASP.NET Core beyond their documented contracts. Each member has a
/// test in <c>AssumptionTests</c>, which fails when the framework changes it.
/// </summary>
internal static class Assumptions
{
    /// <summary>The prefix of the last source of a host's own settings. The host's files come after it.</summary>
    public const string HostPrefix = "DOTNET_";

    /// <summary>The diagnostic listener on which a host announces <see cref="HostBuilding"/> and <see cref="HostBuilt"/>.</summary>
    public const string HostListener = "Microsoft.Extensions.Hosting";

    public const string HostBuilding = "HostBuilding";

    public const string HostBuilt = "HostBuilt";

    // These two are known by name, since naming the INI type would load its assembly in every host.
    private const string JsonSource = "Microsoft.Extensions.Configuration.Json.JsonConfigurationSource";
    private const string IniSource = "Microsoft.Extensions.Configuration.Ini.IniConfigurationSource";
    private const string JsonProvider = "Microsoft.Extensions.Configuration.Json.JsonConfigurationProvider";

    /// <summary>The program runs inside a test runner's process, under <c>WebApplicationFactory</c>.</summary>
    public static bool IsUnderTestHost =>
        Array.Exists(AppDomain.CurrentDomain.GetAssemblies(), assembly => assembly.GetName().Name == "Microsoft.AspNetCore.Mvc.Testing");

    /// <summary><c>WebApplicationFactory</c> always passes these two arguments, and a person next to never does.</summary>
    public static bool AreFromTestHost(string[] args) => HasArgument(args, "--applicationName=") && HasArgument(args, "--environment=");

    /// <summary>The prefixes of the variables that a host takes its own settings from.</summary>
    public static bool IsHostPrefix(string? prefix) => prefix is HostPrefix or "ASPNETCORE_";

    /// <summary>False for a subclass, which may decrypt or fetch.</summary>
    public static bool IsJsonFile(IConfigurationSource source) => source.GetType().FullName == JsonSource;

    /// <inheritdoc cref="IsJsonFile"/>
    public static bool IsIniFile(IConfigurationSource source) => source.GetType().FullName == IniSource;

    public static bool IsUserSecrets(FileConfigurationSource source) => source.Path == "secrets.json";

    public static bool IsKeyPerFile(IConfigurationProvider provider) => provider.GetType().Name == "KeyPerFileConfigurationProvider";

    /// <summary>A <see cref="ConfigurationManager"/> starts with such a source, which gets a copy of every write.</summary>
    public static bool IsManagersFirstSource(IConfigurationSource source) => source is MemoryConfigurationSource { InitialData: null };

    /// <summary>Every host sets a base path, and so does <c>SetBasePath</c>.</summary>
    public static bool HasBasePath(IConfigurationBuilder builder) => builder.Properties.ContainsKey("FileProvider");

    /// <summary>A host with its defaults has configured logging before the app's code runs, and an empty one has not.</summary>
    public static bool HasDefaultLogging(IServiceCollection services) =>
        services.Any(service => service.ServiceType.GenericTypeArguments is [{ Name: "LoggerFactoryOptions" }]);

    /// <summary>A host's builder registers <see cref="IHost"/> with a factory, and only the host's own container resolves it.</summary>
    public static ServiceDescriptor? HostRegistrationIn(IServiceCollection services)
    {
        var host = services.LastOrDefault(service => service.ServiceType == typeof(IHost) && !service.IsKeyedService);
        return host?.ImplementationFactory is null ? null : host;
    }

    /// <summary>The very list that a stock root reads from, lowest first; null for any other configuration. A manager makes a new one when its sources change.</summary>
    public static List<IConfigurationProvider>? ProviderListOf(IConfiguration configuration) =>
        configuration is ConfigurationRoot or ConfigurationManager ? ((IConfigurationRoot)configuration).Providers as List<IConfigurationProvider> : null;

    /// <summary>The prefix of a stock provider of variables, which only its name tells; null for any other provider.</summary>
    public static string? PrefixOf(IConfigurationProvider provider)
    {
        if (provider is not EnvironmentVariablesConfigurationProvider) return null;
        return provider.ToString()!.Split('\'') is [_, var prefix, _] ? prefix : "";
    }

    /// <summary>
    /// The dictionary that a provider answers from; null if it has a way of its own. Listing a provider through its interface takes
    /// quadratic time.
    /// </summary>
    public static IDictionary<string, string?>? DictionaryOf(IConfigurationProvider provider) =>
        provider is ConfigurationProvider stock && AnswersAsBaseClass(stock) ? DataOf(stock) : null;

    /// <summary>The validator of <c>ValidateDataAnnotations()</c>, or one that <see cref="OptionsValidatorAttribute"/> generated.</summary>
    public static bool ChecksAnnotations(object validator)
    {
        var type = validator.GetType();
        return type.Name == "DataAnnotationValidateOptions`1" || type.IsDefined(typeof(OptionsValidatorAttribute), inherit: false);
    }

    /// <summary>Microsoft.Extensions 11 wraps the validator of <c>ValidateDataAnnotations()</c>, so there only its words tell.</summary>
    public static bool IsAnnotationFailure(string failure) => failure.StartsWith("DataAnnotation validation failed", StringComparison.Ordinal);

    /// <summary>A key at the root that only the framework or a package looks for, such as <c>OTEL_SERVICE_NAME</c>.</summary>
    public static bool IsFrameworkVariable(string key) => key.Split('_')[0] is "OTEL" or "DOTNET" or "ASPNETCORE" or "APP" or "IIS" or "TEMP" or "ReadOnlyDataProtectionKeyDirectory";

    /// <summary>Keys that the framework looks for among a section's children, and so never asks for when they are absent.</summary>
    public static string[] KeysFoundByListing => ["Logging:LogLevel"];

    /// <summary>Each key here is asked for, whatever its name: by logging for each provider and category, by Kestrel to copy an endpoint, and by Serilog to choose a sink's method.</summary>
    public static bool ReadsEveryChildOf(List<string> section) => section switch
    {
        [var only] => only.Equals("Logging", StringComparison.OrdinalIgnoreCase),
        [var first, .., var last] when first.Equals("Logging", StringComparison.OrdinalIgnoreCase) => last.Equals("LogLevel", StringComparison.OrdinalIgnoreCase),
        [var first, _, _, var last] when first.Equals("Serilog", StringComparison.OrdinalIgnoreCase) => last.Equals("Args", StringComparison.OrdinalIgnoreCase),
        [var first, var second, _, ..] => $"{first}:{second}".Equals("Kestrel:Endpoints", StringComparison.OrdinalIgnoreCase),
        _ => false,
    };

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Data")]
    public static extern IDictionary<string, string?> DataOf(ConfigurationProvider provider);

    private static bool HasArgument(string[] args, string start) =>
        Array.Exists(args, argument => argument?.StartsWith(start, StringComparison.OrdinalIgnoreCase) == true);

    // The providers of a default host are spared the reflection.
    private static bool AnswersAsBaseClass(ConfigurationProvider provider)
    {
        var type = provider.GetType();
        if (type == typeof(MemoryConfigurationProvider) || type == typeof(EnvironmentVariablesConfigurationProvider)) return true;
        if (type == typeof(CommandLineConfigurationProvider) || type.FullName == JsonProvider) return true;

        IConfigurationProvider asked = provider;
        return IsOfBaseClass(asked.TryGet) && IsOfBaseClass(asked.GetChildKeys);
    }

    private static bool IsOfBaseClass(Delegate method) => method.GetMethodInfo().DeclaringType == typeof(ConfigurationProvider);
}
