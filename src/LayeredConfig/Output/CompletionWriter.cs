using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Output;

/// <summary>Writes completion scripts. Every name, choice and description goes in as a quoted literal, and nothing is evaluated twice.</summary>
internal sealed class CompletionWriter(ConfigSchema schema, string program)
{
    private readonly List<Candidate> _flags =
    [
        .. HelpOption.ListFor(schema).Where(option => !option.IsInCollection && option.Member?.Positional is null).SelectMany(CandidatesOf),
        .. HelpWriter.BuiltIn(schema).Select(flag => new Candidate("--" + flag.Name, flag.Description, flag.Choices ?? [], flag.NeedsValue
            || flag.Choices is not null)),
    ];

    private string Function => "_" + string.Concat(program.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_')) + "_complete";

    private IEnumerable<Candidate> WithChoices => _flags.Where(flag => flag.Choices.Count > 0);

    public string Write(string shell) =>
        (shell switch { "bash" => Bash(), "zsh" => Zsh(), "fish" => Fish(), _ => PowerShell() }).ReplaceLineEndings("\n") + "\n";

    private static IEnumerable<Candidate> CandidatesOf(HelpOption option)
    {
        var about = Display.Escape(option.Member?.Description?.ReplaceLineEndings(" ") ?? "");
        var takesValue = !option.Shape.IsSwitch && option.Member?.Option?.ImplicitValue is null;
        var names = option.Aliases.Prepend("--" + option.Key).Concat(option.Shape.IsSwitch && option.Default == "true" ? ["--no-" + option.Key] : []);
        return names.Distinct().Select(name => new Candidate(name, about, [.. option.Choices.Select(Display.Escape)], takesValue));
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
        return $"        @{{ Name = {PowerShellText.Literal(flag.Name)}; About = {about}; TakesValue = {takesValue}; Choices = @({choices}) }}";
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
        {{string.Join('\n', _flags.Select(flag => "        " + Posix(flag.Name.Replace(":", "\\:", StringComparison.Ordinal) + ":" + flag.About.Replace("\\", "\\\\", StringComparison.Ordinal))))}}
            )
            if [[ $PREFIX == -* ]]; then _describe option flags
            elif (( $#choices )); then compadd -a choices
            else _files; fi
        }
        compdef {{Function}} {{Posix(program)}}
        """;

    // Fish expands the argument of -a once more, so each choice is quoted twice.
    private string Fish() => string.Join('\n', _flags.Select(flag =>
        $"complete -c {FishQuote(program)} {(flag.Name.Length == 2 ? "-s" : "-l")} {FishQuote(flag.Name.TrimStart('-'))} -d {FishQuote(flag.About)}"
        + (flag.Choices.Count > 0
            ? $" {(flag.TakesValue ? "-x" : "-f")} -a {FishQuote(string.Join(' ', flag.Choices.Select(FishQuote)))}"
            : flag.TakesValue ? " -r" : "")));

    // PowerShell inserts an offer as it is and then parses it, so all but a plain word is quoted. It splits a bare -a.b at the dot.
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
