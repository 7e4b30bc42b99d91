using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Framework;

/// <summary>
/// Calls the asynchronous validation that .NET 11 adds, and waits for it. The library is built for .NET 10, so it finds those
/// members by name. Each method gives false, or nothing, for an object that has only the synchronous kind.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The framework calls these members too, which keeps them.")]
internal static class AsyncValidation
{
    /// <summary>
    /// The app's Microsoft.Extensions.Options has asynchronous validators. Looking their interface up by name would add milliseconds to a start.
    /// </summary>
    public static bool IsInPackages { get; } = typeof(Options).Assembly.GetName().Version?.Major >= 11;

    private static bool IsInRuntime => Environment.Version.Major >= 11;

    /// <summary>What a validation attribute of either kind says of a value.</summary>
    public static ValidationResult? Ask(ValidationAttribute rule, object? value, ValidationContext context) =>
        IsInRuntime && rule.GetType().GetMethod("GetValidationResultAsync") is { } method ? Await(method, rule, value, context) : rule.GetValidationResult(value, context);

    /// <summary>What an object of either kind says of itself.</summary>
    public static IEnumerable<ValidationResult?> Ask(IValidatableObject self, ValidationContext context)
    {
        if (!IsInRuntime || MethodOf(self, "IAsyncValidatableObject") is not { } method) return self.Validate(context) ?? [];
        return Wait(() => Call<IAsyncEnumerable<ValidationResult?>>(method, self, context).ToListAsync().AsTask());
    }

    /// <summary>Such a validator may refuse everything that it is asked synchronously.</summary>
    public static bool IsAsync<T>(IValidateOptions<T> validator)
        where T : class => ValidatorMethod(validator) is not null;

    /// <summary>What an options validator of either kind says.</summary>
    public static ValidateOptionsResult? Ask<T>(IValidateOptions<T> validator, string name, T options)
        where T : class
    {
        if (ValidatorMethod(validator) is not { } method) return validator.Validate(name, options);
        return Wait(() => Call<Task<ValidateOptionsResult>>(method, validator, name, options));
    }

    /// <summary>The stock <see cref="IOptions{T}"/>, which asynchronous validation at the start insists on; null for a type with no such validator.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "The container makes this type for any options.")]
    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = "The container makes this type for any options.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The argument is a class, so the code is shared.")]
    public static IOptions<T>? StockOptionsIfNeeded<[DynamicallyAccessedMembers(OptionsType.Members)] T>(IServiceProvider services)
        where T : class
    {
        if (!IsInPackages || !services.GetServices<IValidateOptions<T>>().Any(IsAsync)) return null;
        var stock = new ServiceCollection().AddOptions().First(service => service.ServiceType == typeof(IOptions<>)).ImplementationType!;
        return (IOptions<T>)Activator.CreateInstance(stock.MakeGenericType(typeof(T)), services.GetRequiredService<IOptionsFactory<T>>())!;
    }

    /// <summary>Runs the validators of <c>ValidateOnStart</c>, of either kind.</summary>
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The service is an interface, so the code is shared.")]
    public static bool TryValidateAsAtStart(IServiceCollection descriptors, IServiceProvider services)
    {
        const string Name = "IAsyncStartupValidator";
        var registered = descriptors.Where(service => service.ServiceType.Name == Name && !service.IsKeyedService).ToList();
        if (registered.Count == 0) return false;

        foreach (var validator in services.GetServices(registered[0].ServiceType))
            Task.Run(() => Call<Task>(MethodOf(validator!, Name)!, validator!)).GetAwaiter().GetResult();
        return true;
    }

    // It stands apart so that a start on .NET 10 loads none of these types.
    private static ValidationResult? Await(MethodInfo method, ValidationAttribute rule, object? value, ValidationContext context) =>
        Wait(() => Call<Task<ValidationResult?>>(method, rule, value, context));

    private static MethodInfo? ValidatorMethod(object validator) => MethodOf(validator, "IAsyncValidateOptions`1");

    private static MethodInfo? MethodOf(object target, string interfaceName) =>
        Array.Find(target.GetType().GetInterfaces(), type => type.Name == interfaceName)?.GetMethod("ValidateAsync");

    private static TResult Call<TResult>(MethodInfo method, object target, params object?[] arguments) =>
        (TResult)method.Invoke(target, BindingFlags.DoNotWrapExceptions, binder: null, [.. arguments, CancellationToken.None], culture: null)!;

    // On the thread pool, since the caller's synchronization context may need the thread that is waiting.
    private static TResult Wait<TResult>(Func<Task<TResult>> start) => Task.Run(start).GetAwaiter().GetResult();
}
