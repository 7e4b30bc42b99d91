using System.Reflection;
using System.Runtime.InteropServices;
using LayeredConfig.Sources;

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
            if (executable is null or "dotnet" or "dotnet.exe") return Name;
            return OperatingSystem.IsWindows() ? Path.GetFileNameWithoutExtension(executable) : NameAsStarted() ?? executable;
        }
    }

    private static Assembly? EntryAssembly => Assembly.GetEntryAssembly();

    // .NET gives only the file that a link leads to, and "dotnet tool" installs a link.
    private static string? NameAsStarted()
    {
        if (OperatingSystem.IsMacOS()) return Marshal.PtrToStringUTF8(Libc.ProgramName());
        const string Arguments = "/proc/self/cmdline";
        return File.Exists(Arguments) && Path.GetFileName(File.ReadAllText(Arguments).Split('\0')[0]) is { Length: > 0 } name ? name : null;
    }
}
