using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Checking;

/// <summary>Tries each value that other code reads with the converter that it will meet, and each section against its type.</summary>
/// <param name="merged">The configuration.</param>
/// <param name="catalog">Gives the types.</param>
/// <param name="explained">Gets the keys whose values would make their reader fail.</param>
/// <param name="report">Where problems go.</param>
internal sealed class ValueCheck(MergedConfig merged, Catalog catalog, HashSet<string> explained, Report report)
{
    private readonly KeyPathStack _keyPath = new(merged.Plan.Schema);

    private string Key => string.Join(':', _keyPath.Names());

    public void Run() => VisitChildren(merged.Tree.Root, catalog.Root, isInCollection: false);

    // People blank a value on purpose, since the stock stack has no other way to take out a lower layer's.
    private static bool IsGiven([NotNullWhen(true)] Entry? entry) => entry is { IsNull: false, HasFailed: false, Text.IsEmpty: false };

    private void VisitChildren(Branch section, KnownKey known, bool isInCollection)
    {
        foreach (var (position, name, node) in _keyPath.Visit(section))
        {
            var isBound = section.MemberAt(position) is { Shape.IsPrefixOnly: false };
            if (isBound || CommentKeys.IsComment(node.Start) || known.Child(name) is not { } below) continue;
            var isAllowed = merged.Plan.Schema.IsInAllowedSection(_keyPath.Names());
            if (isAllowed && node is Entry) continue;
            if (known.Shape is { Kind: ShapeKind.Dictionary } dictionary) CheckName(dictionary, name, node);

            var isElement = isInCollection || known.Shape is { IsCollection: true };
            if (IsGiven(node.OwnValue)) CheckText(node, below, isElement);
            if (node is Branch child && (isAllowed || CheckSection(child, below, isElement))) VisitChildren(child, below, isElement);
        }
    }

    private void CheckName(Shape dictionary, string name, Node node)
    {
        if (dictionary.Key.TryParseObject(name, out _)) return;
        var problem = Problem.BadText(_keyPath.Spell(node.Start), "this name", dictionary.Key.Explain(name));
        Add(problem.AsWarning(), node.Start, node.Start.KeySpan);
    }

    private void CheckText(Node node, KnownKey known, bool isInCollection)
    {
        var entry = node.OwnValue!;
        var (key, text) = (_keyPath.Spell(entry), entry.Text.ToString());
        foreach (var converter in known.Parts.Select(part => part.Shape?.Converter).OfType<Converter>())
        {
            if (converter.TryParseObject(text, out _) && converter.Doubt?.Invoke(text) is null) continue;
            if (converter.TryParseObject(text, out _)) Add(Problem.DoubtfulValue(key, text, converter.Doubt!(text)!), entry, entry.ValueSpan);
            else AddFailure(Problem.BadValue(key, text, converter.Explain(text)), entry, entry.ValueSpan, isInCollection);
            return;
        }

        // A variable such as MAIL is some other program's.
        if (entry.IsPlainVariable || known.Parts.Exists(part => part.Shape is { Converter: not null } or { Kind: ShapeKind.Any })) return;
        if (WantsKeys(known)) Add(Problem.TextNotUsed(key, ExampleOf(known, entry)), entry, entry.ValueSpan);
    }

    private bool WantsKeys(KnownKey known)
    {
        // A name under Logging is a provider's, or a setting of the app's own.
        if (Assumptions.ReadsEveryChildOf(_keyPath.Names()[..^1])) return known.AnyName?.Shape == FrameworkKeys.LogLevel || known.IsClosed;
        return known.IsClosed || known.Shape is not null || (!known.IsRead && !known.IsUnheard && (known.IsListed || known.IsSection));
    }

    private string ExampleOf(KnownKey known, Entry entry)
    {
        var first = known.Shape?.Kind == ShapeKind.List ? null : known.Children.FirstOrDefault()?.Name ?? (known.HasFreeNames ? "name" : null);
        if (entry.IsStructured) return first is null ? "a list or an object, as in [ \"…\" ]" : $"an object, as in {{ \"{first}\": … }}";
        return $"keys below it, as in {_keyPath.Spell(entry)}{(entry.Source.Kind.IsVariable ? "__" : ":")}{first ?? "0"}";
    }

    // False if the section is not of the kind that is wanted, so that its keys say nothing more.
    private bool CheckSection(Branch section, KnownKey known, bool isInCollection)
    {
        var (start, shape) = (section.Start, known.Shape);
        if (section.Count == 0 || shape is null) return true;
        var key = start.Source.HasLines ? _keyPath.Spell(start) : Key;
        if (known.Parts.TrueForAll(part => part.Shape is null or { Kind: ShapeKind.Scalar } && (!part.IsDeclared || part.Shape is not null)))
        {
            if (!IsGiven(section.Value)) AddFailure(Problem.NotASection(key), start, start.KeySpan, isDropped: false);
            return false;
        }

        var isObjectForList = shape is { Kind: ShapeKind.List, Element.IsSection: true } && section.Given().Any(child => child.Node is Entry && shape.Element.Find(child.Name) is not null);
        var misfit = isObjectForList ? Problem.NotOneElement(key) : shape.IsSection && section.IsList ? Problem.NotAList(key) : null;
        if (misfit is not null) Add(misfit.AsWarning(), start, start.KeySpan);
        else if (isInCollection) CheckArguments(section, shape);
        return misfit is null;
    }

    private void CheckArguments(Branch element, Shape shape)
    {
        if (Array.Find(shape.Members, member => member.Property is { NeedsArgument: true } && element.Child(member.Key) is null) is not { } lacking) return;
        var problem = Problem.CodeRefused(_keyPath.Key, $"it lacks '{lacking.Key}', so the stock binder cannot make the element");
        AddFailure(problem, element.Start, element.Start.KeySpan, isDropped: lacking.IsRequired);
    }

    // It is an error where it makes its reader fail, or makes the stock binder leave an element out.
    private void AddFailure(Problem problem, Entry entry, SourceSpan span, bool isDropped)
    {
        Add(isDropped || catalog.KeysOfFailedCode.Contains(Key) ? problem : problem.AsWarning(), entry, span);
        explained.Add(Key);
    }

    private void Add(Problem problem, Entry entry, SourceSpan span) => report.Add(problem, span, _keyPath.Spell(entry));
}
