using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>Takes the values that belong to a flag, and makes entries of them.</summary>
internal sealed class ArgumentValues(ArgumentRules rules, ArgumentStream stream, Report report)
{
    private readonly Dictionary<Member, Entry> _latestCounts = [];
    private ResolvedFlag? _currentFlag;

    public List<Entry> Entries { get; } = [];

    /// <summary>The flag before the argument being read, which may explain that argument if it is a stray.</summary>
    public ResolvedFlag? PreviousFlag { get; private set; }

    public bool FollowsSecret => rules.MayBeSecret(PreviousFlag?.Target);

    public bool FollowsSecretWithoutValue => FollowsSecret && Entries[^1].HasFailed;

    /// <summary>The word for a value of this member, in help and in messages.</summary>
    public static string ValueName(Shape? shape, Member? member)
    {
        if (member?.Option?.ValueName is { } declared) return declared;
        var converter = shape?.Converter ?? shape?.Element?.Converter;
        return converter?.ValueName ?? "value";
    }

    public void StartArgument()
    {
        PreviousFlag = _currentFlag;
        _currentFlag = null;
    }

    /// <summary>In <c>--tags a b c</c> the flag explains <c>c</c> as well as <c>b</c>.</summary>
    public void KeepPreviousFlag() => _currentFlag = PreviousFlag;

    /// <summary>Adds at least one entry for the flag, which is a failed one if its value is missing.</summary>
    public void Read(GivenFlag given, FlagTarget target)
    {
        if (target.Member is { Option.Count: true } counter)
        {
            AddCount(given, target, counter);
        }
        else if (given.HasAttachedValue)
        {
            Add(given, target, AttachedValueOf(given));
        }
        else if (ImplicitValueOf(target) is { } implied)
        {
            AddImplied(given, target, implied);
        }
        else if (stream.NextIsValue || NextOnlyLooksLikeFlag(target.Shape))
        {
            Add(given, target, stream.Take()!);
            if (target.Member?.Option?.Multiple == true) AddFollowingValues(given, target);
        }
        else if (MayBeSwitch(target))
        {
            AddImplied(given, target, "true");
        }
        else
        {
            AddMissing(given, target);
        }
    }

    /// <summary>The attached value, or the next argument unless that is a flag.</summary>
    public Token? TakeValue(GivenFlag given)
    {
        if (given.HasAttachedValue) return AttachedValueOf(given);
        return stream.NextIsValue ? stream.Take() : null;
    }

    public void AddImplied(GivenFlag given, FlagTarget target, string text) => Add(given, target, given.Token with { Text = text });

    public void AddPositional(MemberPath flag, Token value, int order)
    {
        var name = new GivenFlag(value, $"<{flag.Member.Name}>");
        Entries.Add(ToEntry(name, flag.Path, value, EntryFlags.OneElement | EntryFlags.Literal | EntryFlags.Positional, order));
    }

    private static Token AttachedValueOf(GivenFlag given)
    {
        var whole = given.Token;
        var skipped = Math.Min(given.ValueAt, whole.Length);
        return new Token(given.AttachedValue!, whole.Source, whole.Start + skipped, whole.Length - skipped);
    }

    private static string? ImplicitValueOf(FlagTarget target)
    {
        if (target.Member?.Option?.ImplicitValue is { } declared) return declared;
        return target.IsSwitch ? "true" : null;
    }

    // With no type to say otherwise, a flag alone means true. The host's keys are known to need values.
    private static bool MayBeSwitch(FlagTarget target)
    {
        var isUntyped = target.Shape is null || target.Shape.Kind == ShapeKind.Any;
        return isUntyped && !ConfigSchema.IsHostName(target.Key);
    }

    // e"…" is the one way to pass the text !null, a NUL or an unexpanded ${. Null for any other value.
    private static string? DecodeEscaped(string text)
    {
        if (!text.StartsWith("e\"", StringComparison.Ordinal)) return null;
        var close = Escapes.FindClose(text, 2, text.Length);
        if (close != text.Length - 1) return null;
        return Escapes.Decode(text.AsSpan(2, close - 2), out _);
    }

    private static Entry ToEntry(GivenFlag given, string key, Token value, EntryFlags flags, int order)
    {
        if (value.Source is not null) return ToEntryInText(given, key, value, flags);

        // An argument of the process is a source of its own. Decoded text has no quotes for the entry to strip.
        var source = new SourceText(given.Flag, value.Text, SourceKind.Argument) { Order = order };
        var decoded = (flags & EntryFlags.Quoted) != 0 ? value.Text : null;
        return Entry.Create(source, EntryKind.Value, 0, 0, 0, value.Text.Length, flags, key, decoded);
    }

    // The value is in a response file or inside another value, where its flag may not be.
    private static Entry ToEntryInText(GivenFlag given, string key, Token value, EntryFlags flags)
    {
        var flag = given.Token;
        var keyStart = value.Start;
        if (flag.Source == value.Source) keyStart = Math.Min(flag.Start, value.Start);
        var keyLength = Math.Min(given.Flag.Length, value.Start - keyStart);
        flags |= EntryFlags.SharesLine;
        return Entry.Create(value.Source!, EntryKind.Value, keyStart, keyLength, value.Start, value.Length, flags, key, value.Text);
    }

    private bool NextOnlyLooksLikeFlag(Shape? shape)
    {
        if (stream.Peek() is not { } next) return false;

        // No flag has a space in its name, as "-fix the dash" has.
        if (next.BeforeEquals.Contains(' ') && !next.BeforeEquals.Contains('"')) return true;

        // As in the stock stack, a key with no bound type takes the -x of "--pattern -x".
        if (shape is null) return next.Text is ['-', not '-', ..] && !rules.IsKnownShortFlag(next);

        // An object takes options of its own, as in --slave "--address a --port 1".
        var single = shape.Kind == ShapeKind.List ? shape.Element : shape;
        return single?.Kind == ShapeKind.Object && next.Text.Contains(' ');
    }

    // Counting goes on from the last number on this command line, as in "--verbose=2 -v".
    private void AddCount(GivenFlag given, FlagTarget target, Member counter)
    {
        var latest = _latestCounts.GetValueOrDefault(counter);
        var before = int.TryParse(latest?.Text.ToString(), CultureInfo.InvariantCulture, out var count) ? count : 0L;
        if (given.HasAttachedValue) Add(given, target, AttachedValueOf(given));
        else AddImplied(given, target, (before + 1).ToString(CultureInfo.InvariantCulture));
        _latestCounts[counter] = Entries[^1];
    }

    private void AddFollowingValues(GivenFlag given, FlagTarget target)
    {
        while (stream.Peek() is { IsFlag: false, LooksLikeResponseFile: false }) Add(given, target, stream.Take()!);
    }

    private bool IsUnlikeAnyFlag(Token token) => token.Text is ['-', not '-', ..] && (token.Text.Length > 2 || !rules.IsKnownShortFlag(token));

    private void AddMissing(GivenFlag given, FlagTarget target)
    {
        var isShort = given.Flag.Length == 2;
        var longFlag = isShort ? "--" + (target.NameInCommand ?? target.Key) : given.Flag;
        var (span, isSecret) = (given.FlagSpan(stream.Order), rules.MayBeSecret(target));

        // Left in the stream, "-size" would be more errors, and "-h" would hide this one.
        var meant = stream.Peek() is { } next && (rules.IsBuiltIn(next) || IsUnlikeAnyFlag(next)) ? stream.Take() : null;
        var isShown = meant is not null && !isSecret && !RandomText.LooksRandom(meant.Text) && !EmbeddedPasswords.AreIn(meant.Text);
        report.Add(isShown ? Problem.DashedValue(longFlag, Display.Shorten(meant!.Text)) : Problem.MissingArgument(longFlag, ValueName(target.Shape, target.Member), attached: isSecret), span, given.Flag);
        AddImplied(given, target, "");
        Entries[^1] = Entries[^1].As(EntryKind.FailedValue);
    }

    private void Add(GivenFlag given, FlagTarget target, Token value)
    {
        _currentFlag = new ResolvedFlag(given.Flag, target) { HasAttachedValue = given.HasAttachedValue };
        var isEntry = target is { Member.TakesEntries: true, Shape.Kind: ShapeKind.Dictionary } && value.Text.TrimStart() is [not ('{' or '!' or '$'), ..];
        if (isEntry && value.Text.Split('=', 2) is not [[_, ..], _])
        {
            report.Add(Problem.NeedsEntry(given.Flag), given.FlagSpan(stream.Order), given.Flag);
            value = value with { Text = "" };
        }
        else if (isEntry && value.BeforeEquals is var name)
        {
            target = target with { Key = $"{target.Key}.{Escapes.Quote(name)}", Flags = EntryFlags.ExactKey };
            value = AttachedValueOf(new GivenFlag(value, name, name.Length + 1));
        }

        var flags = value.Text == "!null" ? EntryFlags.Null : EntryFlags.None;
        if (DecodeEscaped(value.Text) is { } decoded)
        {
            value = value with { Text = decoded };
            flags = EntryFlags.Quoted | EntryFlags.Literal;
        }

        Entries.Add(ToEntry(given, target.Key, value, flags | target.Flags, stream.Order));
    }
}
