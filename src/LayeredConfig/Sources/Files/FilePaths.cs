namespace LayeredConfig.Sources;

/// <summary>Compares paths as the platform's usual file system does.</summary>
internal static class FilePaths
{
    public static StringComparison Comparison => IgnoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;

    public static StringComparer Comparer => StringComparer.FromComparison(Comparison);

    public static bool IgnoresCase => OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();

    public static bool AreSame(string? a, string? b) => string.Equals(a, b, Comparison);
}
