using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>Lets the type of a command be injected as options. They start from that command's member of the bound options.</summary>
internal abstract class CommandOptions
{
    [UnconditionalSuppressMessage("Trimming", "IL2076", Justification = "The options are never made by their constructor.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The argument is a class, so the code is shared.")]
    public static void Register(IServiceCollection services, LoadPlan plan)
    {
        foreach (var options in plan.Options)
        {
            foreach (var type in options.BoundSection.Shape.MemberPaths.Where(flag => flag.IsCommand).Select(flag => flag.Member.Shape.Type))
            {
                var isBoundItself = Array.Exists(plan.Options, other => other.Type == type);
                if (!isBoundItself) ((CommandOptions)Activator.CreateInstance(typeof(CommandOptions<>).MakeGenericType(type))!).Register(services, options.Type);
            }
        }
    }

    protected abstract void Register(IServiceCollection services, Type boundType);
}

internal sealed class CommandOptions<[DynamicallyAccessedMembers(OptionsType.Members)] T> : CommandOptions
    where T : class
{
    protected override void Register(IServiceCollection services, Type boundType)
    {
        if (services.Any(service => service.ServiceType == typeof(IOptionsFactory<T>))) return;
        services.AddTransient<IOptionsFactory<T>>(provider => new Factory(provider, boundType));
        services.AddSingleton<IOptionsChangeTokenSource<T>>(provider =>
            new BoundChangeTokenSource<T>(provider.GetRequiredService<ContainerOptions>().Coordinator, boundType));
    }

    private sealed class Factory(IServiceProvider services, Type boundType)
        : OptionsFactory<T>(services.GetServices<IConfigureOptions<T>>(), services.GetServices<IPostConfigureOptions<T>>(), services.GetServices<IValidateOptions<T>>())
    {
        protected override T CreateInstance(string name)
        {
            var container = services.GetRequiredService<ContainerOptions>();
            var options = Array.Find(container.Coordinator.Plan.Options, bound => bound.Type == boundType)!;
            return ChosenIn(options.BoundSection.Shape, container.MakeNew(options, scope: null))
                ?? throw new InvalidOperationException($"{typeof(T).Name} is the type of a command that was not chosen. Ask {boundType.Name} which one was.");
        }

        private static T? ChosenIn(Shape shape, object owner)
        {
            foreach (var member in shape.Members.Where(member => member.Command is not null))
            {
                if (member.Accessor.Get(owner) is { } command) return member.Shape.Type == typeof(T) ? (T)command : ChosenIn(member.Shape, command);
            }

            return null;
        }
    }
}
