using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using LayeredConfig.Hook;

/// <summary>The runtime calls this before the app's <c>Main</c>, since the tool has named this assembly in <c>DOTNET_STARTUP_HOOKS</c>.</summary>
[SuppressMessage("Design", "CA1050", Justification = "The runtime looks for the type in no namespace.")]
internal static class StartupHook
{
    public static void Initialize()
    {
        // The app does not have the library, or has had its own copy taken off its list.
        var folder = Path.GetDirectoryName(typeof(StartupHook).Assembly.Location)!;
        AssemblyLoadContext.Default.Resolving += (context, name) =>
        {
            var path = Path.Combine(folder, $"{name.Name}.dll");
            return Request.Libraries.Contains(name.Name) ? context.LoadFromAssemblyPath(path) : null;
        };

        // Otherwise this may be the folder of the tool's list of the app's assemblies.
        AppContext.SetData("APP_CONTEXT_BASE_DIRECTORY", Path.GetDirectoryName(Environment.GetCommandLineArgs()[0]) + Path.DirectorySeparatorChar);
        Begin();

    }

    // Compiling this loads the library.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Begin() => AppRun.Begin();
}
