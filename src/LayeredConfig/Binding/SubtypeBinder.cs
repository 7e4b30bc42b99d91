using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Picks the type of a section whose shape has subtypes. The key path ends at the section.</summary>
internal sealed class SubtypeBinder(ConfigSchema schema, KeyPathStack keyPath, ValueBinder values, Report report)
{
    /// <summary>The subtype that the tag names, else that of the default object, else the base type. Null once a problem is reported.</summary>
    public Shape? Choose(Shape shape, Branch section, object? existing)
    {
        var subtypes = shape.Subtypes!;
        var chosen = subtypes.TagOf(section) is { } tag ? NamedBy(subtypes, tag) : WithNoTag(subtypes, existing);
        if (chosen is not null) ReportKeysOfOthers(shape, chosen.Shape.KeyShape, section, chosen.Tag ?? chosen.Shape.Type.Name);
        return chosen?.Shape;
    }

    private Subtype? NamedBy(Subtypes subtypes, Entry tag)
    {
        keyPath.PushMember(subtypes.TagMember, tag);
        var isKnown = values.TryBind(subtypes.TagMember.Shape, tag, out var name);
        keyPath.Pop();
        if (!isKnown) return null;
        if (name is string known) return subtypes.WithTag(known);
        ReportMissingTag(subtypes, tag);
        return null;
    }

    private Subtype? WithNoTag(Subtypes subtypes, object? existing)
    {
        var implied = subtypes.Of(existing) ?? subtypes.Untagged;
        if (implied is null) ReportMissingTag(subtypes, keyPath.IsAtRoot ? null : keyPath.LastNode?.Start);
        return implied;
    }

    private void ReportMissingTag(Subtypes subtypes, Entry? near)
    {
        keyPath.PushMember(subtypes.TagMember);
        var problem = Problem.RequiredButEmpty(keyPath.Key, $"set it to {Display.List(subtypes.Tags, "or")}");
        if (!report.IsIncomplete) report.Add(problem, near?.KeySpan ?? default, keyPath.Key);
        keyPath.Pop();
    }

    // Merging let in the keys of every subtype. Those that the chosen one lacks are unknown keys after all.
    private void ReportKeysOfOthers(Shape all, Shape chosen, Branch section, string tag)
    {
        foreach (var member in all.Members)
        {
            if (member == all.Subtypes?.TagMember || section.Child(member.Key) is not { } node) continue;
            keyPath.PushMember(member, node);
            if (chosen.Find(member.Key) is not { } own) ReportForeign(node.Start, tag);
            else if (node is Branch inner && own.Shape != member.Shape) ReportKeysOfOthers(member.Shape, own.Shape.KeyShape, inner, tag);
            keyPath.Pop();
        }
    }

    private void ReportForeign(Entry entry, string tag)
    {
        if (entry.IsInherited || UnknownKeyRules.SeverityByPolicy(schema, entry.Source) is not { } severity) return;
        var key = keyPath.Spell(entry);
        report.Add(Problem.NotASetting(severity, key, $"the type here is '{tag}', which has no such key"), entry.KeySpan, key);
    }
}
