using System.Net;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Decides which elements one value gives a list: <c>a, b</c>, <c>[1 2 3]</c>, a JSON array, or just itself.</summary>
internal static class InlineLists
{
    public static List<Entry> Read(Entry entry, Shape? element, MergeContext context)
    {
        // Quotes protect a comma, except where every text has them.
        if (entry.IsQuoted && !entry.IsStructured) return [entry];
        var text = TextOfList(entry, element);
        var start = text.Length - text.TrimStart().Length;
        var end = text.TrimEnd().Length;
        if (start >= end) return [];

        var list = text[start..end];
        if (IsOneRow(list, element)) return [entry];
        if (IsBracketedAddress(list, element)) return [entry];
        if (element?.Converter is { IsPattern: true }) return ReadPatterns(entry, start, end);
        if (DigitGroups.MayBeIn(list, element?.Converter)) Warn(Problem.DigitsSplit, entry, context);
        if (TryReadArray(entry, start, end, element, context) is { } elements) return elements;
        if (IsOneSection(list, element)) return [entry];
        var split = ListText.Split(entry, start, end);
        if (split.Count > 1 && IsInOnePairOfBraces(list)) Warn(Problem.BracesKeptAsText, entry, context);
        return split;
    }

    // What may be a comment is one, unless it could be part of a last element that is text.
    private static ReadOnlySpan<char> TextOfList(Entry entry, Shape? element)
    {
        var beforeComment = entry.TextBeforeComment;
        if (element?.Converter is { IsText: false }) return beforeComment;
        return IsInBrackets(beforeComment.TrimEnd()) ? beforeComment : entry.Text;
    }

    private static bool IsInBrackets(ReadOnlySpan<char> text) => Punctuation.Encloses(text, '[', ']');

    // Not "{0}, {1}", whose elements have braces of their own.
    private static bool IsInOnePairOfBraces(ReadOnlySpan<char> text) => text[0] == '{' && text.IndexOf('}') == text.Length - 1;

    // For a list of lists, "1, 2" and "[1, 2]" are each one row: they have too few brackets to be the whole.
    private static bool IsOneRow(ReadOnlySpan<char> text, Shape? element)
    {
        if (element is not { IsPlainList: true }) return false;
        if (text[0] != '[') return true;

        // "[1, 2], [3, 4]" lists rows.
        if (ListText.FindClose(text, 0) != text.Length - 1) return false;
        var first = text[1..].TrimStart();
        if (FitsAnyDepth(first)) return false;
        if (first[0] != '[') return true;
        return IsOneRow(first[..(ListText.FindClose(first, 0) + 1)], element.Element);
    }

    // Neither an empty list nor a null tells how deep the list is.
    private static bool FitsAnyDepth(ReadOnlySpan<char> afterBracket)
    {
        if (afterBracket is [] or [']', ..]) return true;
        return afterBracket.TrimStart('!').StartsWith("null");
    }

    // In [::1] the brackets are the address's own, and would be missed in a text or a URL.
    private static bool IsBracketedAddress(ReadOnlySpan<char> text, Shape? element)
    {
        if (element?.Converter is { IsText: false }) return false;
        if (!IsInBrackets(text)) return false;
        return text.Contains(':') && IPAddress.TryParse(text[1..^1], out _);
    }

    // [0] is a pattern, so only an array of quoted texts is taken as JSON.
    private static List<Entry> ReadPatterns(Entry entry, int start, int end)
    {
        var array = entry.Text[start] == '[' ? InlineJson.TryRead(entry.Part(start, end - start, EntryFlags.None)) : null;
        var isArrayOfTexts = array?.TrueForAll(element => element.Has(EntryFlags.Quoted | EntryFlags.Null)) == true;
        return isArrayOfTexts ? array! : PatternList.Split(entry, start, end);
    }

    private static void Warn(Func<string, Problem> describe, Entry entry, MergeContext context)
    {
        var keyPath = context.KeyPath;
        context.Report.Add(describe(keyPath.Label(entry)), entry.ValueSpan, keyPath.Spell(entry));
    }

    // Only JSON can list sections. For other elements, what is not JSON is read as plain text in brackets.
    private static List<Entry>? TryReadArray(Entry entry, int start, int end, Shape? element, MergeContext context)
    {
        if (entry.Text[start] != '[') return null;
        var array = entry.Part(start, end - start, EntryFlags.None);
        if (element is { HasKeys: true, Converter: null }) return InlineJson.Read(array, context);
        return InlineJson.TryRead(array);
    }

    private static bool IsOneSection(ReadOnlySpan<char> text, Shape? element)
    {
        if (element is not { HasKeys: true }) return false;
        if (element.Converter is null) return true;
        return text.StartsWith("--") || text.StartsWith("{\"");
    }
}
