namespace LayeredConfig.Diagnostics;

/// <summary>The bounds that keep a mistaken input from exhausting time, memory or the stack.</summary>
internal static class Limits
{
    public const int FileBytes = 64 << 20;
    public const int Depth = 64;
    public const int IncludeDepth = 16;
    public const int Includes = 1000;
    public const int FilesOfSecrets = 10_000;
    public const int ExpandedText = 16 << 20;
    public const int CopiedKeys = 65_536;
    public const int InheritedKeys = 1_000_000;
    public const int ProblemsShown = 100;
    public const int ProblemsKept = 10_000;
}
