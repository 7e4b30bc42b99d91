using LayeredConfig.Schema;

namespace LayeredConfig.Output;

/// <summary>
/// Writes completion scripts. Every name, choice and description goes in as a quoted literal, and nothing is evaluated twice.
/// </summary>
internal sealed class CompletionWriter(ConfigSchema schema, string program)
{
    // Each candidate with the state that offers it.
    private readonly List<(int State, Candidate Offer)> _all =
        [.. new CompletionStates(schema).All.SelectMany((candidates, state) => candidates.Select(candidate => (state, candidate)))];

    private IEnumerable<(int State, Candidate Offer)> Offered => _all.Where(each => !each.Offer.IsHidden);

    private string Function => "_" + string.Concat(program.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_')) + "_complete";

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

    private static string Posix(string text) => $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string FishQuote(string text) =>
        $"'{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("'", "\\'", StringComparison.Ordinal)}'";

    private static string PowerShellEntry((int State, Candidate Offer) each)
    {
        var (state, flag) = each;

        // PowerShell refuses an empty tooltip.
        var about = PowerShellText.Literal(flag.About.Length == 0 ? flag.Name : flag.About);
        var choices = string.Join(", ", flag.Choices.Select(PowerShellText.Literal));
        var takesValue = flag.TakesValue ? "$true" : "$false";
        var name = PowerShellText.Literal(flag.Name);
        return $"        @{{ State = {state}; Name = {name}; About = {about}; TakesValue = {takesValue}; Optional = ${flag.MayTakeChoice}; Choices = @({choices}); Next = {flag.Next ?? state} }}";
    }

    // Zsh's _describe takes "name:description", in which a backslash escapes.
    private static string ZshEntry(Candidate flag)
    {
        var name = flag.Name.Replace(":", "\\:", StringComparison.Ordinal);
        var about = flag.About.Replace("\\", "\\\\", StringComparison.Ordinal);
        return Posix(about.Length == 0 ? name : $"{name}:{about}");
    }

    private static string Words(IEnumerable<string> words) => string.Join(' ', words.Select(Posix));

    private static string PatternOf(int state, Candidate offer) => offer.Name == CompletionStates.AnyWord ? $"'{state} '[^-]*" : Posix($"{state} {offer.Name}");

    // The arms of a case on "$state $word", for one word before the cursor.
    private string Moves() => string.Join('\n', _all.Where(each => each.Offer.Next is not null || each.Offer.TakesValue).Select(each =>
        $"            {PatternOf(each.State, each.Offer)}) {(each.Offer.TakesValue ? "skip=1" : $"state={each.Offer.Next}")} ;;"));

    // The arms of a case on "$state $flag".
    private string Choices(string variable) => string.Join('\n', _all.Where(each => each.Offer.Choices.Count > 0).Select(each =>
        $"        {Posix($"{each.State} {each.Offer.Name}")}) {variable}=({Words(each.Offer.Choices)}) ;;"));

    // The arms of a case on "$state".
    private string Offers(Func<Candidate, string> spell) => string.Join('\n', Offered.GroupBy(each => each.State, each => each.Offer).Select(state =>
        $"        {state.Key}) flags=({string.Join(' ', state.Where(offer => offer.IsFlag).Select(spell))})\n"
        + $"           names=({string.Join(' ', state.Where(offer => !offer.IsFlag).Select(spell))}) ;;"));

    // Bash splits --flag=value into three words, and a:b too. It replaces only what follows the last colon.
    private string Bash() => $$"""
        {{Function}}() {
            local word last= state=0 skip=0
            local -a typed=() words=() flags=() names=()
            for word in "${COMP_WORDS[@]:0:COMP_CWORD+1}"; do
                if [[ $word == : || ($last == : && -n $word) ]]; then typed[${#typed[@]}-1]+=$word; else typed+=("$word"); fi
                last=$word
            done
            local at=$((${#typed[@]} - 1))
            local current=${typed[at]} flag=${typed[at-1]} kept= quote=
            if [[ $current == [\'\"]* ]]; then quote=1 current=${current:1}; else current=${current//\\/}; fi
            if [[ -z $quote && $current == *:* && $COMP_WORDBREAKS == *:* ]]; then kept=${current%:*}:; fi
            for word in "${typed[@]:1:at-1}"; do
                if [[ $word == = ]]; then skip=1; continue; elif ((skip)); then skip=0; continue; fi
                case "$state $word" in
        {{Moves()}}
                esac
            done
            if [[ $current == = ]]; then current= skip=1; elif [[ $flag == = ]]; then flag=${typed[at-2]}; fi
            case $state in
        {{Offers(offer => Posix(offer.Name))}}
            esac
            case "$state $flag" in
        {{Choices("words")}}
            esac
            if [[ $current == -* ]]; then words=("${flags[@]}"); elif ((!skip)); then words+=("${names[@]}"); fi
            COMPREPLY=()
            for word in "${words[@]}"; do
                [[ $word == "$current"* ]] || continue
                [[ -n $quote ]] || printf -v word %q "${word#"$kept"}"
                COMPREPLY+=("$word")
            done
        }
        complete -o default -F {{Function}} {{Posix(program)}}
        """;

    private string Zsh() => $$"""
        {{Function}}() {
            local flag=${words[CURRENT-1]} word state=0 skip=0
            local -a choices flags names
            for word in "${(@)words[2,CURRENT-1]}"; do
                if ((skip)); then skip=0; continue; fi
                case "$state $word" in
        {{Moves()}}
                esac
            done
            if [[ $PREFIX == -*=* ]]; then flag=${PREFIX%%=*} skip=1; compset -P 1 '*='; fi
            case $state in
        {{Offers(ZshEntry)}}
            esac
            case "$state $flag" in
        {{Choices("choices")}}
            esac
            if [[ $PREFIX == -* ]]; then _describe option flags
            elif (( $#choices )); then compadd -a choices; (( !skip && $#names )) && _describe command names
            else { (( !skip && $#names )) && _describe command names } || _files; fi
        }
        compdef {{Function}} {{Posix(program)}}
        """;

    // The function says whether the words before the cursor lead to a state.
    private string Fish()
    {
        var moves = _all.FindAll(each => each.Offer.Next is not null || each.Offer.TakesValue);
        return $$"""
            function {{Function}}
                set -l from {{string.Join(' ', moves.Select(each => FishQuote($"{each.State} {each.Offer.Name}")))}}
                set -l to {{string.Join(' ', moves.Select(each => each.Offer.TakesValue ? "skip" : $"{each.Offer.Next}"))}}
                set -l state 0
                set -l move ''
                for word in (commandline -opc)[2..]
                    if test "$move" = skip; set move ''; continue; end
                    set -l at (contains -i -- "$state $word" $from)
                    or begin; not string match -q -- '-*' $word; and set at (contains -i -- "$state *" $from); end
                    or continue
                    set move $to[$at]
                    test $move = skip; or set state $move
                end
                test $state = $argv[1]
            end
            {{string.Join('\n', Offered.Select(each => FishCommand(each.State, each.Offer)))}}
            """;
    }

    private string FishCommand(int state, Candidate offer)
    {
        var start = $"complete -c {FishQuote(program)} -n '{Function} {state}' -d {FishQuote(offer.About)}";
        if (!offer.IsFlag) return $"{start} -a {FishQuote(FishQuote(offer.Name))}";
        var flag = $"{start} {(offer.Name.Length == 2 ? "-s" : "-l")} {FishQuote(offer.Name.TrimStart('-'))}{FishValueOptions(offer)}";
        if (!offer.MayTakeChoice || offer.Choices.Count == 0) return flag;
        return $"{flag}\n{start} -n {FishQuote($"__fish_prev_arg_in {FishQuote(offer.Name)}")} -f -a {FishQuote(string.Join(' ', offer.Choices))}";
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
            $offers = @(
        {{string.Join('\n', _all.Select(PowerShellEntry))}}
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
            $state, $skip, $before = 0, $false, ''
            foreach ($element in $started | Where-Object { $_.Extent.EndOffset -lt $cursor } | Select-Object -Skip 1) {
                $before = Unquoted $element
                if ($skip) { $skip = $false; continue }
                $move = $offers | Where-Object { $_.State -eq $state -and $_.Name -ceq $before }
                if (-not $move -and $before -notlike '-*') { $move = $offers | Where-Object { $_.State -eq $state -and $_.Name -eq '*' } }
                if ($move) { $state, $skip = $move.Next, $move.TakesValue }
            }
            foreach ($flag in $offers | Where-Object { $_.State -eq $state -and $_.Name -notin '--', '*' }) {
                if (-not $flag.Name.StartsWith('-')) {
                    if (-not $skip) { Offer $flag.Name $flag.Name 'ParameterValue' $flag.About }
                    continue
                }
                $attached = $flag.Name + '='
                if ($typed.StartsWith($attached, [StringComparison]::Ordinal)) {
                    foreach ($choice in $flag.Choices) { Offer ($attached + $choice) $choice 'ParameterValue' $flag.About }
                } elseif (($flag.TakesValue -or $flag.Optional) -and $flag.Name -ceq $before) {
                    foreach ($choice in $flag.Choices) { Offer $choice $choice 'ParameterValue' $flag.About }
                }
                if ($typed -like '-*') { Offer $flag.Name $flag.Name 'ParameterName' $flag.About }
            }
        }
        """;
}
