namespace LayeredConfig.Sources;

/// <summary>Follows links as the system does, part by part, so that <c>..</c> in a link starts from where the link really is.</summary>
internal static class RealPath
{
    // As in Linux, more links than this are taken to be a cycle.
    private const int MostLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The path with no link in it. The parts that do not exist stay as they are.</summary>
    /// <exception cref="IOException">The links form a cycle.</exception>
    public static string Of(string path)
    {
        var whole = Path.IsPathFullyQualified(path) ? path : Path.Combine(Environment.CurrentDirectory, path);
        var linksLeft = MostLinks;
        return Follow("", whole, ref linksLeft);
    }

    private static string Follow(string folder, string path, ref int linksLeft)
    {
        var root = Path.GetPathRoot(path) ?? "";
        var real = root.Length > 0 ? Path.GetFullPath(root) : folder;
        foreach (var name in path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
        {
            if (name == "..") real = Path.GetDirectoryName(real) ?? real;
            else if (name != ".") real = Enter(real, name, ref linksLeft);
        }

        return real;
    }

    private static string Enter(string folder, string name, ref int linksLeft)
    {
        var path = Path.Join(folder, name);
        if (new FileInfo(path).LinkTarget is not { } target) return path;
        linksLeft--;
        if (linksLeft < 0) throw new IOException("its links form a cycle");
        return Follow(folder, target, ref linksLeft);
    }
}
