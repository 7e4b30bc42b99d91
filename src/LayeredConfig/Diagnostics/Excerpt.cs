using System.Globalization;

namespace LayeredConfig.Diagnostics;

/// <summary>Quotes a source line under a message, with a caret and without secrets.</summary>
internal sealed class Excerpt
{
    // How much of a long line is quoted, counted from the start of the problem.
    private const int MaxBefore = 60;
    private const int MaxAfter = 120;

    // How far back the start of a secret block is looked for.
    private const int MaxAbove = 16_384;

    private const string Ellipsis = "...";

    private readonly SourceSpan _span;
    private readonly SourceText _source;
    private readonly string _text;
    private readonly int _lineNumber;
    private readonly int _lineStart;

    private Excerpt(SourceSpan span, SourceText source, Origin origin)
    {
        _span = span;
        _source = source;
        _text = source.Text;
        _lineNumber = origin.Line;
        _lineStart = span.Start - origin.Column + 1;
    }

    /// <summary>What follows the quoted text.</summary>
    private enum Ending
    {
        EndOfLine,
        Clipped,
        Masked,
    }

    /// <summary>Two lines, each after a line break. Null if the source has no lines.</summary>
    /// <param name="span">What to point at.</param>
    /// <param name="origin">The same place as a line and column.</param>
    /// <param name="redaction">Says where secrets are.</param>
    public static string? Render(SourceSpan span, Origin origin, Redaction redaction)
    {
        if (span.Source is null || origin.Line == 0) return null;

        var excerpt = new Excerpt(span, span.Source, origin);
        var window = excerpt.AroundProblem();
        window = excerpt.WithoutOtherSettings(window);
        window = excerpt.WithoutSecrets(window, redaction.ExpectsSecrets);
        if (redaction.MaskStart(span, window.Start) is { } secretStart) window = window.MaskFrom(secretStart);
        return excerpt.Draw(window);
    }

    private Window AroundProblem()
    {
        var start = Math.Max(_lineStart, _span.Start - MaxBefore);
        var limit = _span.Start + MaxAfter;

        // Only so much is searched for a line break, because minified JSON can be one line of many megabytes.
        var runsOn = limit < _text.Length && !Slice(_span.Start, limit).ContainsAny('\n', '\r');
        if (runsOn) return new Window(start, limit, Ending.Clipped);
        return new Window(start, Lines.End(_text, _span.Start), Ending.EndOfLine);
    }

    // A neighbour on the same line may be secret. Indentation and closing punctuation are harmless, and stay.
    private Window WithoutOtherSettings(Window window)
    {
        if (_span.SettingBounds is not { } setting) return window;

        var startsInWindow = window.Start < setting.Start && setting.Start <= _span.Start;
        if (startsInWindow && !OnlyLeadsIn(Slice(window.Start, setting.Start))) window = window with { Start = setting.Start };

        var endsInWindow = _span.Start <= setting.End && setting.End < window.End;
        if (endsInWindow && Slice(setting.End, window.End).ContainsAnyExcept(" \t,}]\"")) window = window.ClipAt(setting.End);
        return window;
    }

    // White space, the dash of a list's element, or the brackets of a header.
    private static bool OnlyLeadsIn(ReadOnlySpan<char> beforeSetting) => beforeSetting.Trim().Trim("- [").IsEmpty;

    private Window WithoutSecrets(Window window, bool expectSecrets)
    {
        if (_span.IsUnparsed && IsInsideSecretValue()) window = window.MaskFrom(window.Start);
        else if (MayHoldSecret(window, expectSecrets)) window = window.MaskFrom(EndOfKey(window));
        else if (MentionsSecretAfterProblem(window)) window = window.ClipAt(_span.End);

        return _span.SecretFrom is { } secretStart ? window.MaskFrom(secretStart) : window;
    }

    private bool MayHoldSecret(Window window, bool expectSecrets)
    {
        var quoted = Slice(window.Start, window.End);
        if (_source.IsSecret || EmbeddedPasswords.AreIn(quoted)) return true;

        // A line that was read says for itself where its secret starts.
        if (!_span.IsUnparsed || IsUnclosedHeader(quoted)) return false;

        // In part of a line, the word that marks it as secret may be what was cut off.
        var isPartial = window.Ending == Ending.Clipped || StartsMidLine(window);
        if (expectSecrets || isPartial) return true;
        return SecretNames.IsMentioned(quoted) || IsInsideSecretSection();
    }

    private static bool IsUnclosedHeader(ReadOnlySpan<char> line)
    {
        if (line.Trim() is not ['[', .. var rest]) return false;
        var name = LeadingName(rest, out var afterName);
        if (afterName.IsEmpty) return !RandomText.LooksRandom(name);

        // As in [my section or [remote "origin".
        var second = afterName[0] == ' ' ? afterName[1..].Trim('"') : [];
        return !second.IsEmpty && !second.ContainsAnyExceptInRange('a', 'z') && !RandomText.LooksRandom(second) && !SecretNames.IsMentioned(name);
    }

    private ReadOnlySpan<char> Above => Slice(Math.Max(0, _lineStart - MaxAbove), _lineStart).TrimEnd();

    // The value of a secret key goes on below it: on the next line, or on any that is indented further.
    private bool IsInsideSecretValue()
    {
        var linesAbove = Above.ToString().Split('\n', '\r');
        var indent = IndentOf(_text.AsSpan(_lineStart));
        var parent = linesAbove.LastOrDefault(line => line.Length > 0 && IndentOf(line) < indent, "");
        return AwaitsSecret(linesAbove[^1]) || AwaitsSecret(parent);
    }

    // The line is inside a section or a PEM block that is all secret.
    private bool IsInsideSecretSection()
    {
        var open = Above[(Above.LastIndexOfAny('}', '[') + 1)..];
        return open.Contains("ConnectionStrings", StringComparison.OrdinalIgnoreCase) || open.Contains("PRIVATE KEY", StringComparison.Ordinal);
    }

    private static int IndentOf(ReadOnlySpan<char> line) => line.Length - line.TrimStart(" \t").Length;

    // It ends in a separator, or in the mark of a text that starts on the next line.
    private static bool AwaitsSecret(ReadOnlySpan<char> line) => line.TrimEnd("\"'|>-+ [") is [.., ':' or '='] && SecretNames.IsMentioned(line);

    private bool MentionsSecretAfterProblem(Window window) =>
        _span.End < window.End && SecretNames.IsMentioned(Slice(_span.End, window.End));

    private int EndOfKey(Window window)
    {
        // In the middle of a line that could not be read, what looks like a key may be part of a value.
        if (_span.IsUnparsed && StartsMidLine(window)) return window.Start;
        return window.Start + KeyLength(Slice(window.Start, window.End));
    }

    /// <summary>The length of a leading name and its separator; 0 when the line does not start like a setting.</summary>
    private static int KeyLength(ReadOnlySpan<char> line)
    {
        var name = LeadingName(line.TrimStart(" \t{[\""), out var afterName);
        var rest = afterName.TrimStart(" \t\"");

        var hasSeparator = rest.IndexOfAny('=', ':') == 0;
        if (hasSeparator) return line.Length - rest[1..].TrimStart(" \t").Length;

        // In "password hunter2" the separator was forgotten, but the first word is plainly a key.
        return SecretNames.IsSecretName(name) ? line.Length - rest.Length : 0;
    }

    private static ReadOnlySpan<char> LeadingName(ReadOnlySpan<char> text, out ReadOnlySpan<char> rest)
    {
        var end = 0;
        while (end < text.Length && Punctuation.IsInName(text[end])) end++;
        rest = text[end..];
        return text[..end];
    }

    private string Draw(Window window)
    {
        var caretStart = Math.Min(_span.Start, window.End);
        var caretEnd = Math.Min(_span.End, window.End);
        var before = (StartsMidLine(window) ? Ellipsis : "") + Printable(window.Start, caretStart);
        var marked = Printable(caretStart, caretEnd);
        var after = Printable(caretEnd, window.End) + MarkOf(window.Ending);

        var pointsAtMask = window.Ending == Ending.Masked && marked.Length == 0;
        var carets = new string('^', pointsAtMask ? Redaction.Mask.Length : Math.Max(1, Display.Width(marked)));
        var indent = new string(' ', Display.Width(before));
        var number = _lineNumber.ToString(CultureInfo.InvariantCulture).PadLeft(5);
        var gutter = new string(' ', number.Length);
        return $"\n{number} | {before}{marked}{after}\n{gutter} | {indent}{carets}";
    }

    private static string MarkOf(Ending ending) => ending switch
    {
        Ending.Masked => Redaction.Mask,
        Ending.Clipped => Ellipsis,
        _ => "",
    };

    private bool StartsMidLine(Window window) => window.Start > _lineStart;

    private ReadOnlySpan<char> Slice(int start, int end) => _text.AsSpan(start, end - start);

    // A tab becomes one space, so that the caret lines up whatever the terminal's tab stops.
    private string Printable(int start, int end) => Display.Escape(_text[start..end].Replace('\t', ' '));

    /// <summary>The part of the line that is quoted, as offsets in the source.</summary>
    private sealed record Window(int Start, int End, Ending Ending)
    {
        public Window ClipAt(int offset) => new(Start, offset, Ending.Clipped);

        public Window MaskFrom(int offset)
        {
            if (offset >= End) return this;
            return new Window(Start, Math.Max(Start, offset), Ending.Masked);
        }
    }
}
