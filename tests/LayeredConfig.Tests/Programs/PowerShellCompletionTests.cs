using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text;
using LayeredConfig.Output;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Tests.Programs;

/// <summary>The script is registered for <c>printf</c>, so running a completed line shows what a program would receive.</summary>
public sealed class PowerShellCompletionTests : IDisposable
{
    // Offer lists what Tab offers at the end of a line. Accept runs the line once with each offer.
    private const string Functions = """
        $ErrorActionPreference = 'Stop'
        function Offer($line) { (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText -join ' ' }
        function Accept($typed) {
            $line = "printf '<%s>' $typed"
            $found = TabExpansion2 $line $line.Length
            foreach ($match in $found.CompletionMatches) { Invoke-Expression ($line.Substring(0, $found.ReplacementIndex) + $match.CompletionText); '' }
        }
        """;

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    private static IEnumerable<string> Moods =>
        typeof(Options).GetProperty(nameof(Options.Mood))!.GetCustomAttributes(false).OfType<AllowedValuesAttribute>().Single().Values.Cast<string>();

    [UnixFact("pwsh")]
    public void Flags_and_choices_are_offered() => Assert.Equal(
        ["--speed", "slow very-fast", "very-fast", "very-fast", "--speed=slow --speed=very-fast", "--speed=slow", "-s=slow", "slow", "True", "True"],
        Complete("""
            Offer 'printf --spe'
            Offer 'printf --speed '
            Offer 'printf -s v'
            Offer 'printf --speed V'
            Offer 'printf --speed='
            Offer 'printf --speed=s'
            Offer 'printf -s=s'
            (TabExpansion2 'echo 1; printf --speed s --mood plain' 24).CompletionMatches.CompletionText
            (Offer 'printf --').Contains('--mood')
            (Offer 'printf -').Contains('--speed -s')
            """));

    [UnixFact("pwsh")]
    public void Every_choice_reaches_the_program_as_it_is()
    {
        // A file for an unquoted * to match.
        _box.Write("a.txt", "");
        Assert.Equal([.. Moods.Select(mood => $"<--mood><{mood}>"), .. Moods.Select(mood => $"<--mood={mood}>")],
            Complete("Accept '--mood '; Accept '--mood='"));
    }

    [UnixFact("pwsh")]
    public void A_word_may_be_quoted_or_start_with_a_dash() => Assert.Equal(
        ["<--mood><two words>", "<--mood><two words>", "<--mood=two words>", "<--mood=two words>", "<--mood><-1.5>", "<--größe;x>", "<--größe;x><big>"],
        Complete("""
            Accept "--mood 'two w"
            Accept '--mood "two'
            Accept "--mood='two w"
            Accept "'--mood=two w'"
            Accept '--mood -1'
            Accept '--grö'
            Accept "'--größe;x' b"
            """));

    [UnixFact("pwsh")]
    public void A_value_that_must_be_attached_is_offered_only_so() => Assert.Equal(
        ["--color=never", "False"],
        Complete("Offer 'printf --color=n'; (Offer 'printf --color ').Contains('never')"));

    [UnixFact("pwsh")]
    public void Text_beyond_ASCII_survives_a_pipe_in_another_encoding() => Assert.Equal(
        ["It's \"quoted\", $(touch pwned), `touch pwned`, [x]: $HOME \\ and ’"],
        RunInShell("""
            $utf8 = [Console]::OutputEncoding
            [Console]::OutputEncoding = [Text.Encoding]::Latin1
            & $env:DOTNET $env:PROBE --completion pwsh | Out-String | Invoke-Expression
            [Console]::OutputEncoding = $utf8
            (TabExpansion2 'probe --te' 10).CompletionMatches.ToolTip
            """));

    [Fact]
    public void The_script_is_ASCII() => Assert.True(Ascii.IsValid(ScriptFor("größe")));

    private static string ScriptFor(string program) => new CompletionWriter(Load<Options>("").Tree.Schema, program).Write("pwsh");

    private string[] Complete(string commands) => RunInShell($"{ScriptFor("printf")}\n{commands}");

    private string[] RunInShell(string commands)
    {
        var outcome = _box.Run("pwsh", ["-NoProfile", "-NonInteractive", "-File", _box.Write("test.ps1", $"{Functions}\n{commands}")],
            $"HOME={_box.Root}", "LC_ALL=C.UTF-8", "POWERSHELL_TELEMETRY_OPTOUT=1", "POWERSHELL_UPDATECHECK=Off",
            $"DOTNET={Processes.Dotnet}", $"PROBE={Processes.Probe}");
        Assert.Equal((0, "", false), (outcome.ExitCode, outcome.Error, File.Exists(_box["pwned"])));
        return outcome.Output.TrimEnd('\n').Split('\n');
    }

    public sealed class Options
    {
        [Option("-s"), AllowedValues("slow", "very-fast")]
        public string Speed { get; set; } = "slow";

        [AllowedValues("plain", "two words", "$HOME", "a;b", "$(touch pwned)", "it's", "it’s", "“x”", "say \"hi\"", "`n", "a,b", "a|b", "a&b", "(a)",
            "{a}", "@a", "#a", ">pwned", "*", "~", "007", "1kb", "-1.5", "–x", "C:\\a b\\", "größe", "日本", "😀", "")]
        public string Mood { get; set; } = "plain";

        [Option(ImplicitValue = "always"), AllowedValues("always", "never")]
        public string Color { get; set; } = "always";

        [ConfigurationKeyName("größe;x"), Description("Größe"), AllowedValues("big")]
        public string Size { get; set; } = "big";
    }
}
