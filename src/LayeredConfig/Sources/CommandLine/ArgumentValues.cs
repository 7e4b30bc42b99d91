using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>A flag as it was typed. <paramref name="ValueAt"/> is where an attached value starts in the token, or -1.</summary>
internal sealed record Given(Token Token, string Flag, int ValueAt)
{
    public string? Attached => ValueAt < 0 ? null : Token.Text[ValueAt..];

    public SourceSpan PlaceOfFlag(int order) => Token.SpanOf(Flag.Length, order);
}

internal sealed record ReadFlag(string Flag, FlagTarget Target);

/// <summary>Takes the values that belong to a flag, and makes entries of them.</summary>
internal sealed class ArgumentValues(ArgumentStream stream, Report report)
{
    public readonly List<Entry> Entries = [];

    /// <summary>The flag just read, which explains a stray argument after it.</summary>
    public ReadFlag? Last;

    /// <summary>Whether an argument such as <c>-x</c> is one of the program's flags.</summary>
    public required Func<Token, bool> IsKnownShortFlag { get; init; }

    /// <summary>The word for a value of this member, in help and in messages.</summary>
    public static string ValueName(Shape? shape, Member? member) =>
        member?.Option?.ValueName ?? (shape?.Converter ?? shape?.Element?.Converter)?.ValueName ?? "value";

    public void Read(Given given, FlagTarget target)
    {
        var (shape, option) = (target.Shape, target.Member?.Option);
        if (given.Attached is null && (option?.ImplicitValue ?? (shape?.IsSwitch == true ? "true" : null)) is { } implied)
        {
            Add(given, target, implied);
            return;
        }

        // In --slave "--address a --port 1" the value only looks like a flag.
        var takesOptions = shape is { Kind: ShapeKind.Object } or { Kind: ShapeKind.List, Element.Kind: ShapeKind.Object };
        var nextIsValue = takesOptions ? stream.Peek()?.Text.Contains(' ') == true : shape is null && NextIsDashedValue();
        var value = given.Attached is null && nextIsValue ? stream.Take() : TakeValue(given);
        if (value is not null)
        {
            Add(given, target, value);
            while (option?.Multiple == true && given.Attached is null && stream.Peek() is { Text: not ['@', _, ..] } && TakeValue(given) is { } more)
                Add(given, target, more);
        }
        else if (shape is null or { Kind: ShapeKind.Any } && !ConfigSchema.IsHostName(target.Key))
        {
            Add(given, target, "true");
        }
        else
        {
            var flag = given.Flag.Length == 2 ? "--" + target.Key : given.Flag;
            report.Add(Problem.MissingArgument(flag, ValueName(shape, target.Member), attached: target.IsSecret),
                given.PlaceOfFlag(stream.Order), given.Flag);
            Add(given, target, "");
            Entries[^1] = Entries[^1].As(EntryKind.FailedValue);
        }
    }

    // As in the stock stack, a key with no bound type takes the -x of "--pattern -x".
    private bool NextIsDashedValue() => stream.Peek() is { Text: ['-', not '-', ..] } next && !IsKnownShortFlag(next);

    /// <summary>The attached value, or the next argument unless that is a flag.</summary>
    public Token? TakeValue(Given given)
    {
        if (given.Attached is not { } attached) return stream.Peek() is { IsFlag: false } ? stream.Take() : null;
        var skipped = Math.Min(given.ValueAt, given.Token.Length);
        return new Token(attached, given.Token.Source, given.Token.Start + skipped, given.Token.Length - skipped);
    }

    public void Add(Given given, FlagTarget target, string implied) => Add(given, target, given.Token with { Text = implied });

    public void AddPositional(Flag flag, Token value, int order) =>
        Entries.Add(ToEntry($"<{flag.Member.Name}>", value, value, flag.Path, value.Text, Meaning.OneElement | Meaning.Literal, order));

    private static Entry ToEntry(string name, Token flag, Token value, string key, string text, Meaning meaning, int order)
    {
        if (value.Source is not { } file)
            return Entry.Create(new SourceText(name, text, SourceRole.Argument) { Order = order }, EntryKind.Value, 0,
                0, 0, text.Length, meaning, key, (meaning & Meaning.Quoted) != 0 ? text : null);
        var (keyStart, keyLength) = flag.Source == file && flag.Start <= value.Start
            ? (flag.Start, Math.Min(name.Length, value.Start - flag.Start))
            : (value.Start, 0);
        return Entry.Create(file, EntryKind.Value, keyStart, keyLength, value.Start, value.Length, meaning | Meaning.SharesLine, key, text);
    }

    // e"…" is the one way to pass the text !null, a NUL or an unexpanded ${.
    private void Add(Given given, FlagTarget target, Token value)
    {
        Last = new ReadFlag(given.Flag, target);
        var (text, meaning) = (value.Text, value.Text == "!null" ? Meaning.Null : Meaning.None);
        if (text is ['e', '"', .., '"'] && Escapes.FindClose(text, 2, text.Length) == text.Length - 1
            && Escapes.Decode(text.AsSpan(2, text.Length - 3), out _) is { } decoded)
            (text, meaning) = (decoded, Meaning.Quoted | Meaning.Literal);
        Entries.Add(ToEntry(given.Flag, given.Token, value, target.Key, text, meaning, stream.Order));
    }
}
