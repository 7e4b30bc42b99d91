using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>Deals with a flag that names nothing: reports it, suggests another, and keeps its value out of the report.</summary>
internal sealed class UnknownFlags(ArgumentRules rules, ArgumentStream stream, ArgumentValues values, Report report)
{
    /// <summary>A long flag. Unless it is an error it is kept for <c>IConfiguration</c>, as a possible secret.</summary>
    public void Read(GivenFlag given, string name)
    {
        if (rules.IsStrict && rules.Lookup.WhyNoSetting(name) is { } why)
        {
            report.Add(Problem.NotASetting(ConfigSeverity.Error, given.Flag, why), given.FlagSpan(stream.Order), given.Flag);
            values.TakeValue(given);
            return;
        }

        var suggestion = Suggest(name);
        if (rules.IsStrict || name.Length == 0)
        {
            Refuse(given, suggestion);
            return;
        }

        ReportUnknown(given, suggestion);
        values.Read(given, FlagTarget.Unbound(name) with { Flags = EntryFlags.Secret });
    }

    /// <summary>A short flag, which may have been typed in the wrong case.</summary>
    public void RefuseLetter(GivenFlag given)
    {
        var flag = given.Flag;
        var inOtherCase = char.IsUpper(flag[1]) ? flag.ToLowerInvariant() : flag.ToUpperInvariant();
        var meant = rules.Lookup.ByAlias(inOtherCase);
        Refuse(given, meant.Count == 1 ? "--" + meant[0].PathInCommand : null);
    }

    /// <summary>
    /// The next argument is probably its value, perhaps a secret, so it is dropped and not reported as a stray.
    /// </summary>
    public void Refuse(GivenFlag given, string? suggestion)
    {
        ReportUnknown(given, suggestion);
        var isOthersSwitch = rules.Lookup.InOtherCommands(given.Flag).Exists(flag => flag.Member.IsSwitchOrCounter);
        if (isOthersSwitch || rules.NamesCommand(stream.Peek())) return;
        if (rules.IsStrict || !NextMayStandAlone()) values.TakeValue(given);
    }

    // It may be a positional or, where nothing is bound, a setting in a stock form.
    private bool NextMayStandAlone()
    {
        if (rules.HasPositionals) return true;
        if (rules.Root is not null) return false;
        return stream.Peek()?.Text.AsSpan().ContainsAny('=', '/') == true;
    }

    private string? Suggest(string name)
    {
        var positional = rules.Lookup.Positionals().Find(flag => Spelling.Matches(name, Spelling.Relax(flag.PathInCommand)));
        if (positional is not null) return $"<{positional.Member.Name}>, a bare argument";
        return rules.Suggest(name);
    }

    private void ReportUnknown(GivenFlag given, string? suggestion)
    {
        // Straight after a secret's flag that has no value, this is that value, and must not be shown.
        if (values.FollowsSecretWithoutValue) return;
        if (rules.UnknownSeverity is not { } severity) return;

        var shown = Display.Shorten(rules.WithoutValue(given.Flag));
        var span = given.Token.SpanOf(shown.Length, stream.Order);
        List<string> owners = [.. rules.Lookup.InOtherCommands(shown).Select(flag => CommandSet.WordsOf(flag.Command)).Distinct()];

        // In --password:x the option is right, and only the separator is wrong.
        var (named, advice) = suggestion == shown ? ($"{shown}{given.Flag.ElementAtOrDefault(shown.Length)}{Redaction.Mask}", $"{shown}={Redaction.Mask}") : (shown, suggestion);
        var problem = owners.Count > 0 ? Problem.OptionOfOtherCommand(severity, shown, owners) : Problem.UnknownKey(severity, "option", named, advice);
        report.Add(problem, span, shown);
    }
}
