using System.Reflection;

namespace LayeredConfig.Terminal;

/// <summary>What the running program says about itself, for help, completion and <c>--version</c>.</summary>
internal static class ProgramInfo
{
    public static string Name => EntryAssembly?.GetName().Name ?? "program";

    public static string? Description => EntryAssembly?.GetCustomAttribute<AssemblyDescriptionAttribute>()?.Description;

    public static string? Version =>
        EntryAssembly?.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion
        ?? EntryAssembly?.GetName().Version?.ToString();

    /// <summary>The word that the user types, which is what completion is registered for.</summary>
    public static string CommandName
    {
        get
        {
            var executable = Path.GetFileName(Environment.ProcessPath);
            if (executable is null) return Name;
            if (executable is "dotnet" or "dotnet.exe") return Name;
            return OperatingSystem.IsWindows() ? Path.GetFileNameWithoutExtension(executable) : executable;
        }
    }

    private static Assembly? EntryAssembly => Assembly.GetEntryAssembly();
}
