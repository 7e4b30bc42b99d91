using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Tests.Programs;

/// <summary>The probe has a description full of quotes and <c>$(touch pwned)</c>.</summary>
public sealed class CompletionTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [UnixFact("bash")]
    public void Bash_offers_flags_and_choices() => Assert.Equal(
        "--speed\nvery-fast\nslow very-fast\n",
        Complete("bash", "-c", """
            source ./script
            try() { COMP_WORDS=(probe "$@"); COMP_CWORD=$#; $(complete -p probe | cut -d' ' -f5); echo "${COMPREPLY[@]}"; }
            try --spe; try -s v; try --speed =
            """));

    [UnixFact("fish")]
    public void Fish_offers_flags_choices_and_descriptions()
    {
        var output = Complete("fish", "-c", "function probe; end; source script; complete -C 'probe --te'; complete -C 'probe --speed v'");
        Assert.StartsWith("--text\tIt's \"quoted\", $(touch pwned), `touch pwned`, [x]: $HOME \\ and", output);
        Assert.Contains("\nvery-fast", output);
    }

    // Zsh completes only at a prompt, so this types at one. Each line is read up to a mark that its echo cannot contain.
    // Nothing is typed after the Tab that lists, because zsh skips a listing when more keys are waiting.
    [UnixFact("zsh")]
    public void Zsh_offers_flags_choices_and_descriptions()
    {
        var output = Complete("zsh", "-fc", """
            zmodload zsh/zpty; zpty shell zsh -fi
            send() { zpty -w shell "$1"; zpty -r shell seen '*<end>*'; print -r -- $seen; }
            send 'stty cols 200; autoload -U compinit; compinit -uD; source ./script; probe() { print "got $* <e"nd">"; }; probe'
            send $'probe --spe\tv\t'
            send $'probe --speed=s\t'
            zpty -wn shell $'probe --\t'; zpty -r shell seen '*$HOME*'; print -r -- $seen
            zpty -d shell
            """);
        Assert.Contains("got --speed very-fast", output);
        Assert.Contains("got --speed=slow", output);
        Assert.Contains("It's \"quoted\", $(touch pwned), `touch pwned`, [x]: $HOME", output);
    }

    [Fact]
    public void PowerShell_gets_the_description_as_a_literal() =>
        Assert.Contains("About = ('It''s \"quoted\", $(touch pwned), `touch pwned`, [x]: $HOME \\ and ' + [char]0x2019)",
            _box.Run(Processes.Probe, "--completion pwsh").Output);

    private string Complete(string shell, params string[] args)
    {
        _box.Write("script", _box.Run(Processes.Probe, $"--completion {shell}").Output);
        var outcome = _box.Run(shell, args, $"HOME={_box.Root}", "TERM=xterm", "LC_ALL=C.UTF-8");
        Assert.Equal((0, "", false), (outcome.ExitCode, outcome.Error, File.Exists(_box["pwned"])));
        return outcome.Output;
    }
}
