using System.Globalization;
using LayeredConfig.Formats;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Finds a file in the working folder or above it, as Git finds its repository.</summary>
internal static class ProjectFile
{
    public const string TrustVariable = "LAYEREDCONFIG_TRUSTED_FOLDERS";
    /// <summary>
    /// The nearest file of the user's own, after any that another user owns, which each load passes over with a warning. Anyone can put a
    /// file in a shared folder such as <c>/tmp</c>.
    /// </summary>
    public static IEnumerable<PlannedSource> Find(string name, List<Variable>? variables)
    {
        for (var folder = Environment.CurrentDirectory; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            var path = Path.Combine(folder, name);
            if (!File.Exists(path)) continue;
            yield return new PlannedSource(PlannedKind.ProjectFile, path, format: null, isOptional: true);
            if (IsTrusted(path, variables)) yield break;
        }
    }

    /// <summary>It is the user's, root's, that of the user who called sudo, or in a folder that the user has named. Only Linux tells the owner.</summary>
    /// <param name="path">The file.</param>
    /// <param name="variables">Stands in for the process's environment.</param>
    public static bool IsTrusted(string path, List<Variable>? variables)
    {
        if (FileOwner.Of(path) is not { User: not 0 and var owner } || owner == Libc.EffectiveUser()) return true;
        variables ??= Variable.OfProcess();
        var isOfSudoCaller = Libc.EffectiveUser() == 0 && Variable.Find(variables, "SUDO_UID")?.Value == owner.ToString(CultureInfo.InvariantCulture);
        var folders = (Variable.Find(variables, TrustVariable)?.Value ?? "").Split(':', StringSplitOptions.RemoveEmptyEntries);
        return isOfSudoCaller || Array.Exists(folders, folder => path.StartsWith(folder.TrimEnd('/') + "/", StringComparison.Ordinal));
    }

    /// <summary>The plan that reads no project file, so that one neither hides a change to the user's file nor stands in its way.</summary>
    public static LoadPlan WithoutIt(LoadPlan plan) => plan with { Sources = Array.FindAll(plan.Sources, source => source.Kind != PlannedKind.ProjectFile) };

    /// <summary>The plan that saves to the nearest project file, or else to a new one in the working folder.</summary>
    /// <exception cref="ConfigException">Its format cannot be written.</exception>
    public static LoadPlan SavingToIt(LoadPlan plan)
    {
        var name = plan.ProjectFileNames[^1];
        var path = Find(name, plan.Variables).Select(source => source.Value).LastOrDefault(found => IsTrusted(found, plan.Variables)) ?? Path.GetFullPath(name);
        if (KnownFormat.OfFile(path) is not null || !IsTrusted(path, plan.Variables)) throw EditRefusal.Of(path, "only an INI or JSON file of your own can be changed");
        var project = new PlannedSource(PlannedKind.ProjectFile, path, KnownFormat.HasExtension(path, [".json"]) ? JsonFormat.Instance : IniFormat.Of(null), isOptional: true);
        return plan with { SavesTo = project, Recovers = false, Sources = Array.Exists(plan.Sources, source => source.Value == path) ? plan.Sources : [.. plan.Sources, project] };
    }
}
