using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>Decides which setting a flag names. Each spelling in the manual's table is one method.</summary>
internal sealed class FlagReader(
    ArgumentRules rules, ArgumentStream stream, ArgumentValues values, BuiltInFlagReader builtIns, Report report)
{
    private const string Negation = "no-";

    private readonly FlagLookup _lookup = rules.Lookup;

    /// <summary>The value of the last <c>--environment</c>.</summary>
    public string? EnvironmentName { get; private set; }

    private UnknownFlags Unknown => field ??= new(rules, stream, values, report);

    /// <summary><c>--name</c> and <c>-n</c>. False for an argument that is neither.</summary>
    public bool TryReadDashed(Token token)
    {
        if (token.Text.StartsWith("--", StringComparison.Ordinal)) ReadLong(token, prefixLength: 2);
        else if (token.IsFlag || StartsWithShortAlias(token)) ReadShort(token);
        else return false;
        return true;
    }

    /// <summary>
    /// <c>key=value</c>, <c>/key=value</c> and <c>/key value</c>, where they name a setting rather than a path.
    /// </summary>
    public bool TryReadStockForm(Token token)
    {
        var hasSlash = token.Text.StartsWith('/');
        var prefixLength = hasSlash ? 1 : 0;
        var name = token.BeforeEquals[prefixLength..];
        var looksLikePath = name.AsSpan().ContainsAny('/', '\\');
        var isOperandOfCommand = _lookup.NamedCommand is not null && rules.HasPositionals;
        if (name.Length == 0 || looksLikePath || isOperandOfCommand) return false;

        var hasValue = token.Text.Contains('=') || (hasSlash && NextCanOnlyBeValue());
        if (!hasValue || !IsStockKey(name)) return false;

        ReadLong(token, prefixLength);
        return true;
    }

    private bool NextCanOnlyBeValue() => stream.NextIsValue && !rules.HasPositionals;

    private bool IsStockKey(string name)
    {
        var takesAnyKey = !rules.IsStrict && !rules.HasPositionals;
        if (takesAnyKey) return true;
        if (_lookup.ByPath(name) is not null) return true;
        if (_lookup.Unbound(name) is not null) return true;
        return rules.IsKeyOfLowerLayer(name);
    }

    // An alias such as -4 makes a flag of what would be a negative number.
    private bool StartsWithShortAlias(Token token) => token.Text is ['-', _, ..] && _lookup.ByAlias(token.Text[..2]).Count > 0;

    // The order of these attempts is the precedence among the meanings that one name may have.
    private void ReadLong(Token token, int prefixLength)
    {
        var given = GivenFlag.Long(token);
        var name = given.Flag[prefixLength..];
        if (IsGeneratedSection(given)) return;

        // A dictionary at the root takes any name, and so comes after the flags that are declared.
        var byPath = name.Length == 0 ? null : _lookup.ByPath(name);
        if (byPath is { IsSection: false, Member: not null })
        {
            Set(given, byPath);
            return;
        }

        if (TrySetOneOf(given, _lookup.ByAlias("--" + name))) return;
        if (TrySetMapped(given)) return;
        if (builtIns.TryRead(given, name)) return;
        if (TrySet(given, byPath ?? _lookup.ByOldKey(name))) return;
        if (TrySet(given, UnboundKey(name))) return;
        if (TryReadShorthand(given, name)) return;
        if (TrySet(given, GeneratedKey(name) ?? KeyLeftToApp(name))) return;
        Unknown.Read(given, name);
    }

    // A test host writes each section as an empty setting before the keys inside it.
    private bool IsGeneratedSection(GivenFlag given)
    {
        if (!rules.IsGenerated || given.AttachedValue is not "") return false;
        return stream.Peek()?.Text.StartsWith(given.Flag + ":", StringComparison.Ordinal) == true;
    }

    // A key that a lower layer has is never unknown.
    private FlagTarget? UnboundKey(string name)
    {
        if (name.Length == 0) return null;
        if (_lookup.Unbound(name) is { } allowed) return allowed;
        return rules.IsKeyOfLowerLayer(name) ? FlagTarget.Unbound(name) : null;
    }

    // A test host may pass any key outside the bound sections.
    private FlagTarget? GeneratedKey(string name) => rules.IsGenerated && !IsInBoundSection(name.Split(':')[0]) ? new FlagTarget(name, null) : null;

    // Whether other code reads it is known only as the host starts.
    private FlagTarget? KeyLeftToApp(string name)
    {
        if (!rules.LeavesUnknownKeysToApp || name.Length == 0 || IsInBoundSection(name.Split(':', '.')[0])) return null;
        return name.Contains(':') || rules.Suggest(name) is null ? FlagTarget.Unbound(name) with { Flags = EntryFlags.LeftToApp } : null;
    }

    private bool IsInBoundSection(string firstName) => KeySyntax.Below(rules.Root, firstName, out _) is { IsPrefixOnly: false };

    // A last name alone, and a negation, are for people. A test host writes whole keys.
    private bool TryReadShorthand(GivenFlag given, string name)
    {
        if (rules.IsGenerated) return false;
        return TrySetOneOf(given, _lookup.ByLeaf(name)) || TryReadNegation(given, name);
    }

    private bool TryReadNegation(GivenFlag given, string name)
    {
        if (WithoutNegation(name) is not { } positive) return false;
        var candidates = _lookup.ByAlias("--" + positive);
        if (candidates.Count == 0) candidates = _lookup.ByLeaf(positive);

        var target = _lookup.ByPath(positive);
        if (target is null && candidates.Count == 1) target = FlagLookup.TargetOf(candidates[0]);
        if (target is null) return TrySetOneOf(given, candidates);
        if (!target.IsSwitch) return false;

        if (given.HasAttachedValue) Report(Problem.UnwantedArgument(given.Flag), given);
        else values.AddImplied(given, target, "false");
        return true;
    }

    // Takes the "no-" from --no-verbose, --no-server.tls or --server.no-tls. Null if there is none.
    private static string? WithoutNegation(string name)
    {
        if (name.StartsWith(Negation, StringComparison.OrdinalIgnoreCase)) return name[Negation.Length..];
        var leafStart = name.LastIndexOfAny(['.', ':']) + 1;
        var isLeafNegated = name.AsSpan(leafStart).StartsWith(Negation, StringComparison.OrdinalIgnoreCase);
        return isLeafNegated ? name.Remove(leafStart, Negation.Length) : null;
    }

    private void ReadShort(Token token)
    {
        var word = GivenFlag.WholeWord(token);
        if (TrySetMapped(word)) return;
        if (IsLongFlagWithOneDash(word.Flag))
        {
            Unknown.Refuse(word, suggestion: "-" + word.Flag);
            return;
        }

        // Switches may be grouped, as in -vq. The first letter that has a value ends the group.
        for (var at = 1; at < token.Text.Length; at++)
        {
            var groupGoesOn = ReadLetter(token, at);
            if (!groupGoesOn) return;
        }
    }

    private bool IsLongFlagWithOneDash(string word)
    {
        if (word.Length <= 3) return false;
        var name = word[1..];
        return _lookup.ByPath(name) is not null || Array.Exists(rules.BuiltInFlags, flag => flag.Name == name);
    }

    // True if the letter is a switch with no value, so that more letters may follow it.
    private bool ReadLetter(Token token, int at)
    {
        var flag = "-" + token.Text[at];
        var candidates = _lookup.ByAlias(flag);
        var builtIn = rules.BuiltInByAlias(flag);
        var isSwitch = builtIn is { NeedsValue: false } || (candidates.Count == 1 && candidates[0].Member.IsSwitchOrCounter);
        var given = LetterWithValue(token, flag, at + 1, isSwitch);

        var isBuiltIn = builtIn is not null && builtIns.TryRead(given, builtIn.Name);
        if (!isBuiltIn && !TrySetOneOf(given, candidates)) Unknown.RefuseLetter(given);
        return isSwitch && !given.HasAttachedValue;
    }

    // -p=80 has a value, and so has -p80 unless -p is a switch.
    private static GivenFlag LetterWithValue(Token token, string flag, int afterLetter, bool isSwitch)
    {
        if (afterLetter == token.Text.Length) return new GivenFlag(token, flag);
        if (token.Text[afterLetter] == '=') return new GivenFlag(token, flag, afterLetter + 1);
        return isSwitch ? new GivenFlag(token, flag) : new GivenFlag(token, flag, afterLetter);
    }

    private bool TrySetMapped(GivenFlag given)
    {
        if (rules.MappedKey(given.Flag) is not { } key) return false;
        Set(given, _lookup.ByPath(key) ?? new FlagTarget(key, null));
        return true;
    }

    // False if there are no candidates. Several are an error, which also settles the flag.
    private bool TrySetOneOf(GivenFlag given, List<MemberPath> candidates)
    {
        if (candidates.Count == 0) return false;
        if (candidates.Count == 1) Set(given, FlagLookup.TargetOf(candidates[0]));
        else RefuseAmbiguous(given, candidates);
        return true;
    }

    private void RefuseAmbiguous(GivenFlag given, List<MemberPath> candidates)
    {
        var spellings = candidates.ConvertAll(flag => "--" + flag.Path);
        Report(Problem.Ambiguous(ConfigSeverity.Error, given.Flag, spellings), given);

        // Its value would otherwise be reported too, as a stray argument.
        var mayHaveValue = candidates.Exists(flag => !flag.Member.IsSwitchOrCounter);
        if (mayHaveValue) values.TakeValue(given);
    }

    private bool TrySet(GivenFlag given, FlagTarget? target)
    {
        if (target is null) return false;
        Set(given, target);
        return true;
    }

    private void Set(GivenFlag given, FlagTarget target)
    {
        values.Read(given, target);
        if (!target.Key.Equals("environment", StringComparison.OrdinalIgnoreCase)) return;

        var entry = values.Entries[^1];
        if (entry.Kind == EntryKind.Value && !entry.Text.IsEmpty) EnvironmentName = entry.Text.ToString();
    }

    private void Report(Problem problem, GivenFlag given) => report.Add(problem, given.FlagSpan(stream.Order), given.Flag);
}
