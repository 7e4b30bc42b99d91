using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>Reads arguments into a layer. The bound type says which flags are switches, which is why no fixed-option parser will do.</summary>
/// <param name="root">The type that the flags name.</param>
/// <param name="schema">The whole schema; null for the options inside one value, which have no built-in or host flags.</param>
/// <param name="stream">The arguments.</param>
/// <param name="report">Where problems go.</param>
internal sealed class ArgumentReader(Shape? root, ConfigSchema? schema, ArgumentStream stream, Report report)
{
    private readonly FlagLookup _lookup = new(root, schema);
    private readonly List<Stray> _bare = [];
    private ReadFlag? _before;

    public bool UsesConsole;

    /// <summary>The stock provider's switch mappings, from a flag to a key.</summary>
    public IDictionary<string, string>? Mappings;

    /// <summary>A test host made these arguments from its settings, so they are judged as a provider's keys are.</summary>
    public bool IsGenerated;

    public UnknownKeyPolicy? UnknownKeys = schema?.UnknownKeys;

    /// <summary>Finds the file that <c>--config</c> names.</summary>
    public Func<FileRequest, FileRequest> LocateConfigFile { get; init; } = request => request;

    /// <summary>Whether a layer beneath the arguments has a key that no bound type has.</summary>
    public Func<string, bool> IsKeyOfLowerLayer { get; init; } = _ => false;

    public List<Entry> Entries => FlagValues.Entries;

    private ArgumentValues FlagValues => field ??= new(stream, report) { IsKnownShortFlag = IsKnownShortFlag };

    // An app that binds nothing was not written for our flags, so --config and @word may be its own.
    private bool OwnsFileFlags => (root is not null || UnknownKeys == UnknownKeyPolicy.Error) && !IsGenerated;

    public readonly List<FileRequest> ConfigFiles = [];

    public BuiltInCommand? Command { get; private set; }

    public string? EnvironmentName { get; private set; }

    private ConfigSeverity? Strictness => UnknownKeys switch
    {
        UnknownKeyPolicy.Ignore => null,
        UnknownKeyPolicy.Warn => ConfigSeverity.Warning,
        null when root is null => ConfigSeverity.Warning,
        _ => ConfigSeverity.Error,
    };

    private BuiltInFlag[] BuiltIn => schema is null ? [] : UsesConsole ? BuiltInFlag.All : [BuiltInFlag.Config];

    public void Read()
    {
        var flagsEnded = false;
        while (stream.Take() is { } token)
        {
            _before = FlagValues.Last;
            FlagValues.Last = null;
            if (flagsEnded) _bare.Add(new Stray(token, stream.Order, _before));
            else if (token.Text == "--") flagsEnded = true;
            else if (token.Text is ['-', '-', ..]) ReadLong(token, 2);
            else if (token.IsFlag || (token.Text is ['-', _, ..] && _lookup.ByAlias(token.Text[..2]).Count > 0)) ReadShort(token);
            else if (TryWindowsHelp(token)) continue;
            else if (!stream.TryOpen(token, mustExist: OwnsFileFlags) && !TryStockForm(token)) _bare.Add(new Stray(token, stream.Order, FlagValues.Last = _before));
        }

        if (_bare.Count > 0) AssignPositionals();
    }

    private bool TryWindowsHelp(Token token) => UsesConsole && token.Text == "/?" && TryBuiltIn(new Given(token, token.Text, -1), "help");

    private bool IsKnownShortFlag(Token token)
    {
        var flag = token.Text[..2];
        if (UsesConsole && flag is "-h" or "-?") return true;
        return _lookup.ByAlias(flag).Count > 0 || MappedKey(token.Text.Split('=')[0]) is not null;
    }

    private string? MappedKey(string flag) => Mappings?.FirstOrDefault(pair => pair.Key.Equals(flag, StringComparison.OrdinalIgnoreCase)).Value;

    // The first = outside a quoted part.
    private static int FindEquals(string text)
    {
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at] == '=') return at;
            if (text[at] == '"')
                at = Math.Max(at, at > 0 && text[at - 1] == 'e' ? Escapes.FindClose(text, at + 1, text.Length) : text.IndexOf('"', at + 1));
        }

        return -1;
    }

    private void ReadLong(Token token, int dashes)
    {
        var equals = FindEquals(token.Text);
        var given = new Given(token, equals < 0 ? token.Text : token.Text[..equals], equals < 0 ? -1 : equals + 1);
        var name = given.Flag[dashes..];

        // A test host writes each section as an empty setting before the keys inside it.
        if (IsGenerated && given.Attached is "" && stream.Peek()?.Text.StartsWith(given.Flag + ":", StringComparison.Ordinal) == true) return;
        var own = name.Length == 0 ? null : _lookup.ByPath(name);
        if (own is { Shape: not { Kind: ShapeKind.Object, Converter: null } }) Set(given, own);
        else if (TryCandidates(given, _lookup.ByAlias("--" + name)) || TryMapping(given) || TryBuiltIn(given, name)) return;
        else if ((own ?? (name.Length == 0 ? null : _lookup.Unbound(name))) is { } target) Set(given, target);
        else if (name.Length > 0 && IsKeyOfLowerLayer(name)) Set(given, new FlagTarget(name, null, null, Secrets.IsMentioned(name)));
        else if (IsGenerated || !(TryCandidates(given, _lookup.ByLeaf(name)) || TryNegation(given, name))) Unknown(given, name);
    }

    private void ReadShort(Token token)
    {
        var text = token.Text;
        var word = text.Split('=')[0];
        if (TryMapping(new Given(token, word, word.Length < text.Length ? word.Length + 1 : -1))) return;
        if (word.Length > 3 && (_lookup.ByPath(word[1..]) is not null || Array.Exists(BuiltIn, flag => flag.Name == word[1..])))
        {
            Refuse(new Given(token, word, word.Length < text.Length ? word.Length + 1 : -1), "-" + word);
            return;
        }

        for (var at = 1; at < text.Length; at++)
        {
            var flag = "-" + text[at];
            var found = _lookup.ByAlias(flag);
            var isHelp = found.Count == 0 && UsesConsole && flag is "-h" or "-?";
            var isSwitch = isHelp || (found is [var only] && only.Member.Shape.IsSwitch);
            var hasEquals = at + 1 < text.Length && text[at + 1] == '=';
            var given = new Given(token, flag, hasEquals ? at + 2 : isSwitch || at + 1 == text.Length ? -1 : at + 1);
            if (isHelp) TryBuiltIn(given, "help");
            else if (!TryCandidates(given, found)) Refuse(given, InOtherCase(flag));
            if (!isSwitch || hasEquals) return;
        }
    }

    private string? InOtherCase(string flag) =>
        _lookup.ByAlias(char.IsUpper(flag[1]) ? flag.ToLowerInvariant() : flag.ToUpperInvariant()) is [var other] ? "--" + other.Path : null;

    // key=value, /key=value and /key value, where they name a setting rather than a path.
    private bool TryStockForm(Token token)
    {
        var slash = token.Text.StartsWith('/') ? 1 : 0;
        var equals = token.Text.IndexOf('=');
        var name = token.Text[slash..(equals < 0 ? token.Text.Length : equals)];
        if (name.Length == 0 || name.AsSpan().ContainsAny('/', '\\')
            || (equals < 0 && (slash == 0 || stream.Peek() is null or { IsFlag: true } || _lookup.Positionals().Count > 0)))
            return false;
        var takesAnyKey = Strictness != ConfigSeverity.Error && _lookup.Positionals().Count == 0;
        if (!takesAnyKey && (_lookup.ByPath(name) ?? _lookup.Unbound(name)) is null && !IsKeyOfLowerLayer(name)) return false;
        ReadLong(token, slash);
        return true;
    }

    private bool TryMapping(Given given)
    {
        var key = MappedKey(given.Flag);
        if (key is not null) Set(given, _lookup.ByPath(key) ?? new FlagTarget(key, null));
        return key is not null;
    }

    private bool TryCandidates(Given given, List<Flag> found)
    {
        if (found.Count == 1) Set(given, FlagLookup.TargetOf(found[0]));
        if (found.Count < 2) return found.Count == 1;
        report.Add(Problem.Ambiguous(ConfigSeverity.Error, given.Flag, found.ConvertAll(flag => "--" + flag.Path)),
            given.PlaceOfFlag(stream.Order), given.Flag);
        if (!found.TrueForAll(flag => flag.Member.Shape.IsSwitch)) FlagValues.TakeValue(given);
        return true;
    }

    // --no-verbose, --no-server.tls and --server.no-tls.
    private bool TryNegation(Given given, string name)
    {
        var at = name.StartsWith("no-", StringComparison.OrdinalIgnoreCase) ? 0 : name.LastIndexOfAny(['.', ':']) + 1;
        if (!name.AsSpan(at).StartsWith("no-", StringComparison.OrdinalIgnoreCase)) return false;
        var positive = name.Remove(at, 3);
        var found = _lookup.ByAlias("--" + positive) is { Count: > 0 } aliased ? aliased : _lookup.ByLeaf(positive);
        var target = _lookup.ByPath(positive) ?? (found.Count == 1 ? FlagLookup.TargetOf(found[0]) : null);
        if (target is null) return found.Count > 1 && TryCandidates(given, found);
        if (target.Shape?.IsSwitch != true) return false;
        if (given.Attached is null) FlagValues.Add(given, target, "false");
        else report.Add(Problem.UnwantedArgument(given.Flag), given.PlaceOfFlag(stream.Order), given.Flag);
        return true;
    }

    private bool TryBuiltIn(Given given, string name)
    {
        if (Array.Find(BuiltIn, candidate => candidate.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is not { } flag) return false;
        if (schema!.IsAllowed([flag.Name])) return false;
        if (flag == BuiltInFlag.Config && !OwnsFileFlags) return TryConfigFileOfApp(given);
        if (IsGenerated) return false;
        var place = given.PlaceOfFlag(stream.Order);
        var takesNext = flag.NeedsValue || flag == BuiltInFlag.Help || flag.Choices?.Contains(stream.Peek()?.Text) == true;
        var value = takesNext ? FlagValues.TakeValue(given)?.Text : given.Attached;
        var choice = flag.Choices?.FirstOrDefault(known => known.Equals(value, StringComparison.OrdinalIgnoreCase));
        if (flag.NeedsValue && string.IsNullOrEmpty(value))
            report.Add(Problem.MissingArgument(given.Flag, flag.Choices is null ? flag.ValueName! : string.Join('|', flag.Choices)),
                place, given.Flag);
        else if (value is not null && flag.ValueName is null) report.Add(Problem.UnwantedArgument(given.Flag), place, given.Flag);
        else if (value is not null && flag.Choices is not null && choice is null)
            report.Add(Problem.BadValue(given.Flag, Display.Value(value, secret: false), ParseFailure.NotOneOf(flag.Choices)), place, given.Flag);
        else if (flag == BuiltInFlag.Config) ConfigFiles.Add(ConfigFile(value!, given));
        else if (Command is null || flag == BuiltInFlag.Help) Command = new BuiltInCommand(flag, choice ?? value);
        return true;
    }

    private FileRequest ConfigFile(string path, Given given) =>
        LocateConfigFile(new FileRequest(path, TextFile.FullPath(path, given.Token.Source?.Directory), SourceRole.NamedFile));

    // The value is a file if there is such a file, and otherwise the app's own setting, as in "--config Release".
    private bool TryConfigFileOfApp(Given given)
    {
        if ((given.Attached ?? stream.Peek()?.Text) is not { Length: > 0 } path) return false;
        var request = ConfigFile(path, given);
        if (File.Exists(request.FullPath))
        {
            FlagValues.TakeValue(given);
            ConfigFiles.Add(request);
            return true;
        }

        var looksLikeFile = Path.GetExtension(path).ToLowerInvariant() is ".ini" or ".json" or ".conf";
        if (looksLikeFile) report.Add(Problem.ConfigFileMissing(request.FullPath), given.PlaceOfFlag(stream.Order), given.Flag);
        return false;
    }

    private void Set(Given given, FlagTarget target)
    {
        FlagValues.Read(given, target);
        if (target.Key.Equals("environment", StringComparison.OrdinalIgnoreCase) && Entries[^1] is { Kind: EntryKind.Value, Text.Length: > 0 } entry)
            EnvironmentName = entry.Text.ToString();
    }

    private void Unknown(Given given, string name)
    {
        if (IsGenerated && KeySyntax.Below(root, name.Split(':')[0], out _) is null or { IsPrefixOnly: true })
        {
            Set(given, new FlagTarget(name, null));
            return;
        }

        var suggestion = _lookup.Positionals().Find(flag => Spelling.Matches(name, Spelling.Relax(flag.Path))) is { } positional
            ? $"<{positional.Member.Name}>, a bare argument"
            : _lookup.Suggest(name, BuiltIn.Select(flag => flag.Name));
        if (Strictness == ConfigSeverity.Error || name.Length == 0)
        {
            Refuse(given, suggestion);
            return;
        }

        ReportUnknown(given, suggestion);
        FlagValues.Read(given, new FlagTarget(name, null, null, IsSecret: true));
    }

    // The next argument is probably its value, perhaps a secret, and is not reported as a stray.
    private void Refuse(Given given, string? suggestion)
    {
        ReportUnknown(given, suggestion);
        var nextIsSetting = root is null && stream.Peek()?.Text.AsSpan().ContainsAny('=', '/') == true;
        if (Strictness == ConfigSeverity.Error || (_lookup.Positionals().Count == 0 && !nextIsSetting)) FlagValues.TakeValue(given);
    }

    private void ReportUnknown(Given given, string? suggestion)
    {
        // Straight after a secret's flag that has no value, this is that value.
        if (Entries is [.., { Kind: EntryKind.FailedValue }] && _before?.Target.IsSecret == true) return;
        var shown = Secrets.WithoutValue(given.Flag);
        if (Strictness is { } severity)
            report.Add(Problem.UnknownKey(severity, "option", shown, suggestion), given.Token.SpanOf(shown.Length, stream.Order), shown);
    }

    // Each single positional takes one argument, and the first list takes all that those after it do not need.
    private void AssignPositionals()
    {
        var (positionals, next) = (_lookup.Positionals(), 0);
        for (var i = 0; i < positionals.Count; i++)
        {
            var isList = positionals[i].Member.Shape is { Kind: ShapeKind.List, Converter: null };
            var count = isList ? _bare.Count - next - positionals.Skip(i + 1).Count(flag => flag.Member.Shape.Kind != ShapeKind.List) : 1;
            for (; count > 0 && next < _bare.Count; count--, next++) FlagValues.AddPositional(positionals[i], _bare[next].Token, _bare[next].Order);
        }

        foreach (var (token, order, after) in _bare.Skip(next))
        {
            var name = token.Text.Split('=')[0];
            var isSecret = after?.Target.IsSecret == true || Secrets.IsMentioned(name) || root is null;
            var suggestion = isSecret ? null
                : after is { Target.Shape.IsSwitch: true } && ConfigValue.TryParse(token.Text, out bool _) ? $"{after.Flag}={token.Text}"
                : after is { Target.Shape.IsFlat: true, Target.Shape.Kind: ShapeKind.List } ? $"{after.Flag} {Display.Shorten(token.Text)}"
                : name.Length > 2 && !token.IsFlag ? _lookup.Suggest(name.TrimStart('–', '—'), BuiltIn.Select(flag => flag.Name))
                : null;
            var shown = isSecret
                ? "(withheld)"
                : name.Length < token.Text.Length ? $"'{Display.Shorten(name)}=...'" : Display.Value(token.Text, secret: false);
            if (Strictness is { } severity)
                report.Add(Problem.StrayArgument(severity, shown, suggestion), token.SpanOf(isSecret ? 0 : name.Length, order));
        }
    }

    private sealed record Stray(Token Token, int Order, ReadFlag? After);
}
