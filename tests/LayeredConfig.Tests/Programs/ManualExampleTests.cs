namespace LayeredConfig.Tests.Programs;

/// <summary>Follows each page as a reader would, and compares what is printed. <c>LAYEREDCONFIG_UPDATE_DOCS=1</c> writes that into the page instead.</summary>
public sealed class ManualExampleTests : IDisposable
{
    private const string ShownHome = "/home/me";

    private const string Shop = "examples/Shop";

    private const string Commands = """
        dotnet() { shift; [ "$1" != -- ] || shift; "$DOTNET" "$APP" "$@"; }
        layeredconfig() { "$DOTNET" "$TOOL" "$@"; }
        exec 2>&1

        """;

    private readonly Sandbox _box = new();

    public static TheoryData<string> Pages => [.. ManualPage.AllPaths.Where(path => new ManualPage(path) is { NeedsProject: false } page && page.Of("console").Any())];

    public void Dispose() => _box.Dispose();

    [UnixTheory("bash")]
    [MemberData(nameof(Pages))]
    public void A_page_shows_what_its_commands_print(string path)
    {
        var page = new ManualPage(path);
        if (page.Text.Contains(Shop, StringComparison.Ordinal)) CopyShop();
        var (followed, copied) = ("", 0);
        foreach (var block in page.Blocks)
        {
            if (block.FileName == "Program.cs") Snippets.BuildProgram(block.Body.Value, _box[".bin"]);
            else if (block.FileName is not null) _box.Write(block.FileName, block.Body.Value);
            if (block.Language != "console") continue;

            var commands = block.Body.Value.Split('\n').Where(line => line.StartsWith("$ ", StringComparison.Ordinal));
            followed += page.Text[copied..block.Body.Index] + string.Concat(commands.Select(line => $"{line}\n{Type(line[2..])}"));
            copied = block.Body.Index + block.Body.Length;
        }

        followed += page.Text[copied..];
        if (Environment.GetEnvironmentVariable("LAYEREDCONFIG_UPDATE_DOCS") == "1") File.WriteAllText(page.FullPath, followed);
        else Assert.Equal(page.Text, followed);
    }

    private void CopyShop()
    {
        var files = Directory.GetFiles(Path.Combine(Repository, Shop)).Concat(Directory.GetFiles(Path.Combine(Repository, Shop, "deploy")));
        foreach (var file in files) _box.Write(Path.GetRelativePath(Repository, file), File.ReadAllBytes(file));
    }

    private string Type(string command) => _box
        .Run("bash", ["-c", Commands + command], $"DOTNET={Processes.Dotnet}", $"APP={_box[".bin/app.dll"]}", $"TOOL={Processes.Tool}", $"HOME={_box.Root}", "LC_ALL=C.UTF-8")
        .Output.Replace(_box.Root, ShownHome, StringComparison.Ordinal);
}
