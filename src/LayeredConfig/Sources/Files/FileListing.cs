using System.IO.Enumeration;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>Finds the files that a folder or a pattern stands for, in ordinal order. The folder is watched, so a reload finds new ones.</summary>
internal static class FileListing
{
    /// <summary>A path with <c>*</c> or <c>?</c> in it, such as <c>site-*.conf</c>. Windows' prefix <c>\\?\</c> is no pattern.</summary>
    public static bool IsPattern(FileRequest request) => request.Name.Contains('*') || Path.GetFileName(request.Name).Contains('?');

    public static List<FileRequest> InFolder(FileRequest folder, string[] extensions, FileStore files, Report report)
    {
        bool IsWanted(string name) => extensions.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase) && !IsSystemsOwn(name);

        return files.List(folder, IsWanted, report);
    }

    /// <summary>The program's own pattern must match a file unless it is optional. One in an include may match none.</summary>
    public static List<FileRequest> Matching(FileRequest request, FileStore files, Report report)
    {
        var folderName = Path.GetDirectoryName(request.Name) ?? "";
        if (folderName.Contains('*'))
        {
            report.Add(Problem.PatternInFolder(request.FullPath), files.SpanOf(request));
            return [];
        }

        var pattern = Path.GetFileName(request.Name);
        bool IsWanted(string name)
        {
            if (IsSystemsOwn(name) && !pattern.StartsWith('.')) return false;
            return FileSystemName.MatchesSimpleExpression(pattern, name, FilePaths.IgnoresCase);
        }

        var errorsBefore = report.Errors;
        var found = files.List(request with { Name = folderName, FullPath = Path.GetDirectoryName(request.FullPath)! }, IsWanted, report);
        var isFolderRead = report.Errors == errorsBefore;
        var matchesNothing = isFolderRead && found.Count == 0;
        if (matchesNothing && request.IsRequiredByProgram) report.Add(Problem.NoFileMatches(request.FullPath), files.SpanOf(request));
        return found;
    }

    /// <summary>Some file in the folder, or in one directly below it, is named as a key is, and not as a note or a backup.</summary>
    public static bool HoldsOneFileAKey(FileRequest folder, FileStore files, ConfigSchema schema)
    {
        FolderListing ListingOf(string path) => files.Listing(folder with { FullPath = path }, new Report());

        var top = ListingOf(folder.FullPath);
        var below = top.Folders.Where(path => !IsSystemsOwn(Path.GetFileName(path))).SelectMany(path => ListingOf(path).Files);
        return top.Files.Concat(below).Any(path => IsNamedAsKey(Path.GetFileName(path), schema));
    }

    private static bool IsNamedAsKey(string name, ConfigSchema schema)
    {
        if (IsSystemsOwn(name) || name is "README" or "LICENSE") return false;
        if (!Path.HasExtension(name) || name.Contains("__", StringComparison.Ordinal)) return true;
        return SecretNames.IsSecretName(name) || schema.ShapeAt(name.Replace('.', ':')) is { Kind: ShapeKind.Scalar };
    }

    // Editors' lock files are hidden, and Windows leaves a desktop.ini in any folder whose look was changed.
    private static bool IsSystemsOwn(string name) => name.StartsWith('.') || name.Equals("desktop.ini", StringComparison.OrdinalIgnoreCase);
}
