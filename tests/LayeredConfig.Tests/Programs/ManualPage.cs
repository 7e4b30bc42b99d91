using System.Text.RegularExpressions;

namespace LayeredConfig.Tests.Programs;

/// <summary>A fenced block of a page.</summary>
/// <param name="Language">The word after the fence.</param>
/// <param name="Body">Its text, and where that stands in the page.</param>
/// <param name="FileName">The file that it is, where the text before it ends with that name and a colon.</param>
internal sealed record Block(string Language, Group Body, string? FileName);

/// <summary>A page of the manual. A reader follows it by saving each named block, and typing each <c>$</c> line of a console block.</summary>
internal sealed class ManualPage(string path)
{
    /// <summary>Relative to the repository.</summary>
    public static readonly string[] AllPaths =
    [
        "README.md",
        "CONTRIBUTING.md",
        .. Directory.GetFiles(Path.Combine(Repository, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Repository, file)).Order(StringComparer.Ordinal),
    ];

    public string FullPath { get; } = Path.Combine(Repository, path);

    public string Text => field ??= File.ReadAllText(FullPath);

    public static IEnumerable<ManualPage> All => AllPaths.Select(each => new ManualPage(each));

    public IEnumerable<Block> Blocks => Regex.Matches(Text, @"(?:`([\w./-]+)`:\n\n)?```(\w+)\n(.*?)```", RegexOptions.Singleline)
        .Select(match => new Block(match.Groups[2].Value, match.Groups[3], match.Groups[1].Success ? match.Groups[1].Value : null));

    /// <summary>It needs a real project, and so is followed by <c>.ci/follow-page.py</c> with the packed library.</summary>
    public bool NeedsProject => Text.Contains("$ dotnet test", StringComparison.Ordinal) || Text.Contains("$ dotnet publish", StringComparison.Ordinal);

    public IEnumerable<string> Anchors => Regex.Matches(Text, "^#+ (.*)", RegexOptions.Multiline)
        .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    public IEnumerable<string> Of(string language) => Blocks.Where(block => block.Language == language).Select(block => block.Body.Value);
}
