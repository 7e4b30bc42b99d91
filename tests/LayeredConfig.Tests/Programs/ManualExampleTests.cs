namespace LayeredConfig.Tests.Programs;

/// <summary>Follows each page as a reader would, and checks what is printed and each exit code. <c>LAYEREDCONFIG_UPDATE_DOCS=1</c> writes the output into the page instead.</summary>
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

    [Theory]
    [InlineData("dotnet run", "a.ini(1,1): error LC3001: unknown key", 0)]
    [InlineData("dotnet run", "a.ini(1,1): warning LC3004: renamed", 2)]
    [InlineData("layeredconfig check app --format github", "::error file=a.json", 0)]
    [InlineData("layeredconfig diff a.ini b.ini", "- port = 80", 0)]
    public void An_exit_code_that_contradicts_the_output_is_noticed(string command, string output, int exitCode) =>
        Assert.False(ExitsAsDocumented(command, new Outcome(exitCode, output, "")));

    private static bool ExitsAsDocumented(string command, Outcome outcome)
    {
        // The code is then part of the output, which is compared with the page.
        var showsItsCode = command.EndsWith("echo $?", StringComparison.Ordinal);
        if (showsItsCode) return true;

        var reportsAnError = outcome.Output.Contains("error LC", StringComparison.Ordinal) || outcome.Output.Contains("::error ", StringComparison.Ordinal);
        if (reportsAnError) return outcome.ExitCode != 0;

        var showsDifferences = command.StartsWith("layeredconfig diff ", StringComparison.Ordinal) && outcome.Output.Length > 0;
        return outcome.ExitCode == (showsDifferences ? 1 : 0);
    }

    private void CopyShop()
    {
        var files = Directory.GetFiles(Path.Combine(Repository, Shop)).Concat(Directory.GetFiles(Path.Combine(Repository, Shop, "deploy")));
        foreach (var file in files) _box.Write(Path.GetRelativePath(Repository, file), File.ReadAllBytes(file));
    }

    private string Type(string command)
    {
        var outcome = _box.Run("bash", ["-c", Commands + command], $"DOTNET={Processes.Dotnet}", $"APP={_box[".bin/app.dll"]}", $"TOOL={Processes.Tool}", $"HOME={_box.Root}", "LC_ALL=C.UTF-8");
        Assert.True(ExitsAsDocumented(command, outcome), $"$ {command}\n{outcome.Output}exited with {outcome.ExitCode}");
        return outcome.Output.Replace(_box.Root, ShownHome, StringComparison.Ordinal);
    }
}
