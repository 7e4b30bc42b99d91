using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Framework;

/// <summary>
/// Has packages read the sections that they would read only later. The library refers to none of them, so it goes by their names.
/// Each method does nothing for an app without that package.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A member that was trimmed away is reported.")]
internal static class LateReaders
{
    /// <summary>The list that <c>ValidateOnStart</c> keeps, which holds no settings.</summary>
    public static bool IsListOfValidators(Type type) => type.FullName == "Microsoft.Extensions.Options.StartupValidatorOptions";

    public static bool IsKestrelOptions(Type type) => type.FullName == "Microsoft.AspNetCore.Server.Kestrel.Core.KestrelServerOptions";

    /// <summary>Reads Kestrel's endpoints and certificates, as it does just before it opens its ports. False if that cannot be asked for.</summary>
    public static bool TryLoadEndpoints(object kestrelOptions)
    {
        if (kestrelOptions.GetType().GetProperty("ConfigurationLoader") is not { } property) return false;
        if (property.GetValue(kestrelOptions) is not { } loader) return true;

        var load = loader.GetType().GetMethod("Load", Type.EmptyTypes);
        load?.Invoke(loader, null);
        return load is not null;
    }

    public static Type? FeatureProviderIn(IServiceCollection services) =>
        services.FirstOrDefault(service => service.ServiceType.FullName == "Microsoft.FeatureManagement.IFeatureDefinitionProvider")?.ServiceType;

    /// <summary>Reads the definition of each feature. A provider of the app's own may ask a server, and is left alone.</summary>
    public static bool TryListFeatures(object provider)
    {
        if (provider.GetType().Name != "ConfigurationFeatureDefinitionProvider") return true;
        if (provider.GetType().GetMethod("GetAllFeatureDefinitionsAsync")?.Invoke(provider, null) is not IAsyncEnumerable<object> features) return false;

        _ = features.ToBlockingEnumerable().Count();
        return true;
    }

    /// <summary>Runs the validators of <c>ValidateOnStart</c>, and gives nothing.</summary>
    public static object? ValidateAsAtStart(IServiceCollection descriptors, IServiceProvider services)
    {
        if (!AsyncValidation.TryValidateAsAtStart(descriptors, services)) services.GetService<IStartupValidator>()?.Validate();
        return null;
    }

    /// <summary>It is what a <see cref="Lazy{T}"/> throws when its own factory asks for its value. That has no type of its own, so one is made to compare with.</summary>
    public static bool IsLazyReentry(Exception? failure)
    {
        if (failure is not InvalidOperationException) return false;
        Lazy<object>? lazy = null;
        lazy = new Lazy<object>(() => lazy!.Value);
        try
        {
            return lazy.Value is null;
        }
        catch (InvalidOperationException reentry)
        {
            return reentry.Message == failure.Message;
        }
    }
}
