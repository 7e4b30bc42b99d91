using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>
/// Writes completion scripts. Every name, choice and description goes in as a quoted literal, and nothing is evaluated twice.
/// </summary>
internal sealed class CompletionWriter(ConfigSchema schema, string program)
{
    private readonly List<Candidate> _flags =
    [
        .. HelpOption.ListFor(schema).Where(IsOffered).SelectMany(CandidatesOf),
        .. HelpWriter.BuiltIn(schema).Select(CandidateOf),
    ];

    private string Function => "_" + string.Concat(program.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_')) + "_complete";

    private IEnumerable<Candidate> WithChoices => _flags.Where(flag => flag.Choices.Count > 0);

    public string Write(string shell)
    {
        var script = shell switch
        {
            "bash" => Bash(),
            "zsh" => Zsh(),
            "fish" => Fish(),
            _ => PowerShell(),
        };
        return script.ReplaceLineEndings("\n") + "\n";
    }

    // A key in a collection has an index or a name in it, which only the user knows.
    private static bool IsOffered(HelpOption option) => !option.IsInCollection && !option.IsPositional;

    private static IEnumerable<Candidate> CandidatesOf(HelpOption option)
    {
        var about = Display.Escape(option.Member?.Description?.ReplaceLineEndings(" ") ?? "");
        var choices = option.Choices.Select(Display.Escape).ToList();
        var takesValue = !option.Shape.IsSwitch && !option.IsCounter && option.ImplicitValue is null;
        List<string> names = ["--" + option.Key, .. option.Aliases];
        if (option.IsSwitchOnByDefault) names.Add("--no-" + option.Key);
        return names.Distinct().Select(name => new Candidate(name, about, choices, takesValue));
    }

    private static Candidate CandidateOf(BuiltInFlag flag)
    {
        var takesValue = flag.NeedsValue || flag.Choices is not null;
        return new Candidate("--" + flag.Name, flag.Description, flag.Choices ?? [], takesValue);
    }

    private static string Posix(string text) => $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string FishQuote(string text) =>
        $"'{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("'", "\\'", StringComparison.Ordinal)}'";

    private static string PowerShellEntry(Candidate flag)
    {
        // PowerShell refuses an empty tooltip.
        var about = PowerShellText.Literal(flag.About.Length == 0 ? flag.Name : flag.About);
        var choices = string.Join(", ", flag.Choices.Select(PowerShellText.Literal));
        var takesValue = flag.TakesValue ? "$true" : "$false";
        var name = PowerShellText.Literal(flag.Name);
        return $"        @{{ Name = {name}; About = {about}; TakesValue = {takesValue}; Choices = @({choices}) }}";
    }

    // Zsh's _describe takes "name:description", in which a backslash escapes.
    private static string ZshEntry(Candidate flag)
    {
        var name = flag.Name.Replace(":", "\\:", StringComparison.Ordinal);
        var about = flag.About.Replace("\\", "\\\\", StringComparison.Ordinal);
        return "        " + Posix($"{name}:{about}");
    }

    private static string Words(IEnumerable<string> words) => string.Join(' ', words.Select(Posix));

    private string Cases(string variable) =>
        string.Join('\n', WithChoices.Select(flag => $"        {Posix(flag.Name)}) {variable}=({Words(flag.Choices)}) ;;"));

    // Bash splits --flag=value into three words.
    private string Bash() => $$"""
        {{Function}}() {
            local current=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD-1]} word
            local -a words=()
            if [[ $current == = ]]; then current=; elif [[ $flag == = ]]; then flag=${COMP_WORDS[COMP_CWORD-2]}; fi
            case $flag in
        {{Cases("words")}}
            esac
            if [[ $current == -* ]]; then words=({{Words(_flags.Select(flag => flag.Name))}}); fi
            COMPREPLY=()
            for word in "${words[@]}"; do
                if [[ $word == "$current"* ]]; then printf -v word %q "$word"; COMPREPLY+=("$word"); fi
            done
        }
        complete -o default -F {{Function}} {{Posix(program)}}
        """;

    private string Zsh() => $$"""
        {{Function}}() {
            local flag=${words[CURRENT-1]}
            local -a choices flags
            if [[ $PREFIX == -*=* ]]; then flag=${PREFIX%%=*}; compset -P 1 '*='; fi
            case $flag in
        {{Cases("choices")}}
            esac
            flags=(
        {{string.Join('\n', _flags.Select(ZshEntry))}}
            )
            if [[ $PREFIX == -* ]]; then _describe option flags
            elif (( $#choices )); then compadd -a choices
            else _files; fi
        }
        compdef {{Function}} {{Posix(program)}}
        """;

    private string Fish() => string.Join('\n', _flags.Select(FishCommand));

    private string FishCommand(Candidate flag)
    {
        var shortOrLong = flag.Name.Length == 2 ? "-s" : "-l";
        var name = FishQuote(flag.Name.TrimStart('-'));
        return $"complete -c {FishQuote(program)} {shortOrLong} {name} -d {FishQuote(flag.About)}{FishValueOptions(flag)}";
    }

    // -r requires a value, -f offers no file names, and -x does both.
    private static string FishValueOptions(Candidate flag)
    {
        if (flag.Choices.Count == 0) return flag.TakesValue ? " -r" : "";

        // Fish expands the argument of -a once more, so each choice is quoted twice.
        var choices = FishQuote(string.Join(' ', flag.Choices.Select(FishQuote)));
        return flag.TakesValue ? $" -x -a {choices}" : $" -f -a {choices}";
    }

    // PowerShell inserts an offer as it is and then parses it, so all but a plain word is quoted.
    // It splits a bare -a.b at the dot.
    private string PowerShell() => $$"""
        Register-ArgumentCompleter -Native -CommandName {{PowerShellText.Literal(program)}} -ScriptBlock {
            param($word, $command, $cursor)
            $flags = @(
        {{string.Join('\n', _flags.Select(PowerShellEntry))}}
            )
            function Unquoted($element) {
                if ($element -is [System.Management.Automation.Language.StringConstantExpressionAst]) { $element.Value }
                elseif ($element) { $element.Extent.Text }
                else { '' }
            }
            function Offer($text, $label, $kind, $about) {
                if (-not $text.StartsWith($typed, [StringComparison]::OrdinalIgnoreCase)) { return }
                if ($text -cnotmatch '\A((--)?\w[\w./=-]*|-\w(=[\w-]+)?)\z') {
                    $text = "'" + [System.Management.Automation.Language.CodeGeneration]::EscapeSingleQuotedStringContent($text) + "'"
                }
                if (-not $label) { $label = $text }
                [System.Management.Automation.CompletionResult]::new($text, $label, $kind, $about)
            }
            $started = @($command.CommandElements | Where-Object { $_.Extent.StartOffset -lt $cursor })
            $typed = Unquoted ($started | Where-Object { $_.Extent.EndOffset -ge $cursor })
            $before = Unquoted @($started | Where-Object { $_.Extent.EndOffset -lt $cursor })[-1]
            foreach ($flag in $flags) {
                $attached = $flag.Name + '='
                if ($typed.StartsWith($attached, [StringComparison]::Ordinal)) {
                    foreach ($choice in $flag.Choices) { Offer ($attached + $choice) $choice 'ParameterValue' $flag.About }
                } elseif ($flag.TakesValue -and $flag.Name -ceq $before) {
                    foreach ($choice in $flag.Choices) { Offer $choice $choice 'ParameterValue' $flag.About }
                }
                if ($typed -like '-*') { Offer $flag.Name $flag.Name 'ParameterName' $flag.About }
            }
        }
        """;

    private sealed record Candidate(string Name, string About, IReadOnlyList<string> Choices, bool TakesValue);
}
