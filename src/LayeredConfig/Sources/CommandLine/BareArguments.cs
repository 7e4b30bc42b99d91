using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>The arguments that belong to no flag. Positional members take them, and any that are left over are strays.</summary>
internal sealed class BareArguments(ArgumentRules rules, ArgumentValues values, Report report)
{
    private readonly Queue<BareArgument> _waiting = new();
    private ResolvedFlag? _flagOfLatest;

    /// <summary>The latest argument has gone to a member that takes the rest of the line.</summary>
    public bool HasReachedRest => _waiting.Count > 0 && rules.Lookup.Positionals().FindIndex(TakesRest) is >= 0 and var before && _waiting.Count > before;

    public void Add(Token token, int order)
    {
        var flag = values.PreviousFlag;
        _waiting.Enqueue(new BareArgument(token, order, flag, IsNextToFlag: !ReferenceEquals(flag, _flagOfLatest)));
        _flagOfLatest = flag;
    }

    /// <summary>
    /// Each single positional takes one argument, and the first list takes all that those after it do not need.
    /// </summary>
    public void AssignToPositionals()
    {
        if (_waiting.Count == 0) return;
        var positionals = rules.Lookup.Positionals();
        for (var i = 0; i < positionals.Count; i++)
        {
            var share = Math.Min(ShareOf(positionals[i], later: positionals[(i + 1)..]), _waiting.Count);
            for (var taken = 0; taken < share; taken++)
            {
                var argument = _waiting.Dequeue();
                WarnIfMeantForSwitch(argument);
                values.AddPositional(positionals[i], argument.Token, argument.Order);
            }
        }

        foreach (var stray in _waiting) ReportStray(stray);
    }

    private static string WithoutValue(Token token)
    {
        if (token.Text.Contains('=')) return $"'{Display.Shorten(token.BeforeEquals)}=...'";
        return Display.Value(token.Text);
    }

    private static bool TakesRest(MemberPath positional) => positional.Member.Positional!.TakesRest;

    private int ShareOf(MemberPath positional, List<MemberPath> later)
    {
        if (TakesRest(positional)) return _waiting.Count;
        if (!positional.Member.Shape.IsPlainList || later.Exists(TakesRest)) return 1;
        return _waiting.Count - later.FindAll(flag => flag.Member.Shape.Kind != ShapeKind.List).Count;
    }

    // "--verbose false" was most likely meant as "--verbose=false". A 0 or a 1 is as likely to be an operand.
    private void WarnIfMeantForSwitch(BareArgument argument)
    {
        if (!argument.IsNextToFlag || argument.After is not { Target.IsSwitch: true, HasAttachedValue: false } flag) return;
        var token = argument.Token;
        if (token.Text.Length == 1 || !ConfigValue.TryParse(token.Text, out bool _)) return;
        var shown = flag.Flag.Contains("no-", StringComparison.Ordinal) ? "--" + flag.Target.Key : flag.Flag;
        report.Add(Problem.SwitchTookNoValue(shown, token.Text), token.SpanOf(token.Text.Length, argument.Order), flag.Flag);
    }

    private void ReportStray(BareArgument stray)
    {
        if (rules.UnknownSeverity is not { } severity) return;
        var token = stray.Token;
        if (MayBeSecret(stray))
        {
            report.Add(Problem.StrayArgument(severity, "(withheld)", null), token.SpanOf(0, stray.Order));
            return;
        }

        var problem = Problem.StrayArgument(severity, WithoutValue(token), Suggest(stray));
        report.Add(problem, token.SpanOf(token.BeforeEquals.Length, stray.Order));
    }

    // With nothing bound, there is no telling which arguments are secret.
    private bool MayBeSecret(BareArgument stray)
    {
        if (rules.Root is null) return true;
        return rules.MayBeSecret(stray.After?.Target) || SecretNames.IsMentioned(stray.Token.BeforeEquals) || RandomText.LooksRandom(stray.Token.Text);
    }

    private string? Suggest(BareArgument stray)
    {
        var token = stray.Token;
        if (stray.After is { } after)
        {
            // "--verbose false" was meant as "--verbose=false", and "--tags a b" as "--tags a --tags b".
            if (after.Target.IsSwitch && ConfigValue.TryParse(token.Text, out bool _)) return $"{after.Flag}={token.Text}";
            if (after.Target.Shape is { Kind: ShapeKind.List, IsFlat: true }) return $"{after.Flag} {Display.Shorten(token.Text)}";
        }

        // It may be a flag that has lost its dashes, or whose dashes a word processor has changed.
        var name = token.BeforeEquals;
        if (name.Length <= 2 || token.IsFlag) return null;
        return rules.Suggest(name.TrimStart('–', '—'));
    }

    private sealed record BareArgument(Token Token, int Order, ResolvedFlag? After, bool IsNextToFlag);
}
