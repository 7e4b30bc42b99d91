namespace LayeredConfig.Sources;

/// <summary>Compares paths as the platform's usual file system does.</summary>
internal static class FilePaths
{
    public static StringComparison Comparison =>
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;

    public static StringComparer Comparer => StringComparer.FromComparison(Comparison);

    public static bool AreSame(string? a, string? b) => string.Equals(a, b, Comparison);
}
