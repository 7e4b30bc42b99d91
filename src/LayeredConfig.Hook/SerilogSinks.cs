using System.Reflection;
using System.Runtime.CompilerServices;
using LayeredConfig.Cataloging;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;

namespace LayeredConfig.Hook;

/// <summary>Learns the arguments of Serilog's sinks from their methods. Serilog reads every argument, and passes over one that no method has.</summary>
internal static class SerilogSinks
{
    private const string Sinks = "Serilog:WriteTo";

    public static CatalogKey KeysIn(TreeView view)
    {
        var root = new CatalogKey("") { IsDeclared = true };
        var methods = new Lazy<ILookup<string, MethodInfo>>(FindSinks);
        foreach (var sink in view.ChildKeys(Sinks).Select(name => $"{Sinks}:{name}"))
        {
            if (!view.TryGet($"{sink}:Name", out var name) || name is null || !methods.Value.Contains(name)) continue;
            root.Add(sink).IsClosed = true;
            root.Add($"{sink}:Name");
            root.Add($"{sink}:Args").IsClosed = true;
            foreach (var namesakes in methods.Value[name].SelectMany(method => method.GetParameters().Skip(1)).GroupBy(parameter => parameter.Name!))
                root.Add($"{sink}:Args:{namesakes.Key}", ShapeBuilder.BuildForStock(TypeOf(namesakes, view, $"{sink}:Args:{namesakes.Key}"))!);
        }

        return root;
    }

    // Serilog converts other types in ways of its own, and expands %VARIABLES% first.
    private static Type TypeOf(IEnumerable<ParameterInfo> namesakes, TreeView view, string key)
    {
        var types = namesakes.Select(parameter => Nullable.GetUnderlyingType(parameter.ParameterType) ?? parameter.ParameterType).Distinct().ToList();
        var isPlain = view.TryGet(key, out var text) && !string.IsNullOrEmpty(text) && !text.Contains('%');
        return isPlain && types is [var type] && (type.IsEnum || type.IsPrimitive || type == typeof(TimeSpan)) ? type : typeof(object);
    }

    // Serilog has loaded those that it looks in, if the app has had it read its section.
    private static ILookup<string, MethodInfo> FindSinks() => AppDomain.CurrentDomain.GetAssemblies()
        .Where(assembly => !assembly.IsDynamic && assembly.GetReferencedAssemblies().Any(other => other.Name == "Serilog"))
        .SelectMany(SinksIn).ToLookup(method => method.Name, StringComparer.OrdinalIgnoreCase);

    private static List<MethodInfo> SinksIn(Assembly assembly)
    {
        try
        {
            var extensions = assembly.GetExportedTypes().Where(type => type is { IsAbstract: true, IsSealed: true }).SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static));
            return [.. extensions.Where(method => method.IsDefined(typeof(ExtensionAttribute)) && method.GetParameters()[0].ParameterType.Name == "LoggerSinkConfiguration")];
        }
        catch (Exception e) when (e is IOException or TypeLoadException)
        {
            return [];
        }
    }
}
