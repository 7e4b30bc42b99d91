using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>
/// <c>Bind&lt;Cluster&gt;()</c> fills its member of the type <c>Server</c>, but not <c>IOptions&lt;Server&gt;</c>, which then has only
/// the class's defaults. This warns of code that asks for such options.
/// </summary>
internal static class UnboundSections
{
    /// <summary>For the services whose constructors ask for them, which is known before any is made.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The container needs those constructors too.")]
    public static void WarnOfInjected(LoadPlan plan, IServiceCollection services, Report report)
    {
        var sections = SectionsOf(plan);
        if (sections.Count == 0) return;
        foreach (var service in services)
        {
            if (service is not { IsKeyedService: false, ImplementationType: { } type } || Machinery.IsMicrosofts(type)) continue;
            foreach (var constructor in type.GetConstructors())
            {
                foreach (var parameter in constructor.GetParameters())
                {
                    if (OptionsIn(parameter.ParameterType) is { } asked && ProblemOf(asked, sections, services) is { } problem) report.Add(problem);
                }
            }
        }
    }

    /// <summary>For any other code, such as a route's handler, as it asks.</summary>
    public static void Watch(IServiceCollection services, LoadPlan plan)
    {
        if (!RuntimeFeature.IsDynamicCodeSupported) return;
        foreach (var section in SectionsOf(plan))
        {
            var step = typeof(Listener<>).MakeGenericType(section.Shape.Type);
            if (!services.Any(service => !service.IsKeyedService && service.ImplementationType == step))
                services.AddSingleton(typeof(IPostConfigureOptions<>).MakeGenericType(section.Shape.Type), step);
        }
    }

    private static Type? OptionsIn(Type service) =>
        service is { Namespace: "Microsoft.Extensions.Options", GenericTypeArguments: [var options] } ? options : null;

    private static Problem? ProblemOf(Type asked, List<BoundSection> sections, IServiceCollection services)
    {
        if (sections.Find(section => section.Shape.Type == asked) is not { } unbound) return null;
        var isRegistered = services.Any(service => OptionsIn(service.ServiceType) == asked && service.ServiceType.Name is not ("IPostConfigureOptions`1" or "IValidateOptions`1"));
        return isRegistered ? null : Problem.SectionNotBound(asked.Name, unbound.Section);
    }

    private static List<BoundSection> SectionsOf(LoadPlan plan)
    {
        var sections = new List<BoundSection>();
        foreach (var options in plan.Options)
        {
            foreach (var path in options.BoundSection.Shape.MemberPaths)
            {
                var shape = path.Member.Shape;
                var canBeOptions = path is { IsSection: true, IsCommand: false } && shape is { Create: not null, ArgumentCount: 0, Type.IsValueType: false };
                if (canBeOptions && !Machinery.IsMicrosofts(shape.Type))
                    sections.Add(new BoundSection(shape, $"{options.BoundSection.Section}:{path.Path.Replace('.', ':')}".TrimStart(':'), []));
            }
        }

        return sections;
    }

    private sealed class Listener<T>(ContainerOptions container) : IPostConfigureOptions<T>, IOwnStep
        where T : class
    {
        private bool _hasWarned;

        public void PostConfigure(string? name, T options)
        {
            var (plan, injected) = (container.Coordinator.Plan, new Report());
            if (_hasWarned || ProblemOf(typeof(T), SectionsOf(plan), container.Descriptors) is not { } problem) return;
            _hasWarned = true;
            WarnOfInjected(plan, container.Descriptors, injected);
            if (!injected.Problems.Contains(problem)) container.Coordinator.Log.WarnOnce(Report.Failure(problem).Diagnostics[0]);
        }
    }
}
