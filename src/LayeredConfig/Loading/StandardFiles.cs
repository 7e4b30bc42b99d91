using LayeredConfig.Formats;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Where each platform keeps a program's configuration: for the machine, and for one user.</summary>
internal static class StandardFiles
{
    /// <summary>The machine's file, its drop-in folder, then the user's file. An account with no home folder has no file of its own.</summary>
    /// <param name="name">The program's.</param>
    /// <param name="variables">Stands in for the process's environment.</param>
    public static IEnumerable<PlannedSource> Of(string name, List<Variable>? variables)
    {
        var ini = IniFormat.Of(null);
        var machine = Path.Combine(MachineFolder(), name);
        yield return new PlannedSource(PlannedKind.File, Path.Combine(machine, name + ".ini"), ini, isOptional: true) { IsStandard = true };
        yield return new PlannedSource(PlannedKind.Folder, Path.Combine(machine, "conf.d"), null, isOptional: true) { IsStandard = true };
        variables ??= Variable.OfProcess();
        foreach (var shared in SharedFolders(variables, name)) yield return new PlannedSource(PlannedKind.File, Path.Combine(shared, name, name + ".ini"), ini, isOptional: true) { IsStandard = true };
        if (UserFolder(variables) is not { } user) yield break;
        yield return new PlannedSource(PlannedKind.WritableFile, Path.Combine(user, name, name + ".ini"), ini, isOptional: true) { IsStandard = true };
    }

    private static string MachineFolder()
    {
        if (OperatingSystem.IsWindows()) return Special(Environment.SpecialFolder.CommonApplicationData);
        return OperatingSystem.IsMacOS() ? "/Library/Application Support" : "/etc";
    }

    // The first of XDG_CONFIG_DIRS is the most important. Few machines have the default, so help names it only where it has files.
    private static IEnumerable<string> SharedFolders(List<Variable> variables, string name)
    {
        if (Variable.Find(variables, "XDG_CONFIG_DIRS") is { Value.Length: > 0 } list) return Enumerable.Reverse(list.Value.Split(Path.PathSeparator)).Where(Path.IsPathFullyQualified);
        return OperatingSystem.IsLinux() && Directory.Exists($"/etc/xdg/{name}") ? ["/etc/xdg"] : [];
    }

    private static string? UserFolder(List<Variable> variables)
    {
        if (FolderIn("XDG_CONFIG_HOME", variables) is { } chosen) return chosen;
        if (OperatingSystem.IsWindows()) return FolderIn("APPDATA", variables) ?? IfAbsolute(Special(Environment.SpecialFolder.ApplicationData));

        var home = FolderIn("HOME", variables) ?? IfAbsolute(Special(Environment.SpecialFolder.UserProfile));
        if (home is null) return null;
        return Path.Combine(home, OperatingSystem.IsMacOS() ? "Library/Application Support" : ".config");
    }

    private static string? FolderIn(string variable, List<Variable> variables) => IfAbsolute(Variable.Find(variables, variable)?.Value ?? "");

    // The XDG specification has a relative path ignored.
    private static string? IfAbsolute(string path) => Path.IsPathFullyQualified(path) ? path : null;

    private static string Special(Environment.SpecialFolder folder) => Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);
}
