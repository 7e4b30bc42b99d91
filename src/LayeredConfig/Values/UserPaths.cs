namespace LayeredConfig.Values;

/// <summary>Paths as people write them in files and flags.</summary>
internal static class UserPaths
{
    /// <summary>
    /// Expands a leading <c>~</c>, and starts a relative path from <paramref name="directory"/> if there is one.
    /// </summary>
    public static string Resolve(string path, string? directory)
    {
        if (StartsAtHome(path))
        {
            var home = Environment.GetFolderPath(
                Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
            return home + path[1..];
        }

        if (directory is null || path.Length == 0) return path;
        return Path.Combine(directory, path);
    }

    // "~" and "~/logs" do, but "~backup" is an ordinary name.
    private static bool StartsAtHome(string path)
    {
        if (!path.StartsWith('~')) return false;
        if (path.Length == 1) return true;
        return path[1] is '/' or '\\';
    }
}
