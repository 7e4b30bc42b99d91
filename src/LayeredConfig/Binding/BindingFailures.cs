using System.Reflection;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Reports the nodes that could not be bound, at the end of the key path, and remembers them so that each is reported once.</summary>
internal sealed class BindingFailures(ConfigTree tree, KeyPathStack keyPath, Report report)
{
    private readonly HashSet<Node> _failed = [];

    public bool Contains(Node? node)
    {
        if (node is Entry { HasFailed: true }) return true;
        return node is not null && _failed.Count > 0 && _failed.Contains(node);
    }

    /// <summary>For a node that failed because of something in it, which has been reported.</summary>
    public void Note(Node node) => _failed.Add(node);

    public void Add(Problem problem, Node node)
    {
        var entry = node.Start;
        var span = entry.IsBare ? entry.KeySpan : entry.ValueSpan;
        report.Add(problem, span, keyPath.Spell(entry));
        Note(node);
    }

    public void AddBadKey(Node node, string name, ParseFailure reason)
    {
        var entry = node.Start;
        var problem = Problem.BadText(keyPath.Label(entry), "the key " + Display.Value(tree.Redaction.Findings.IsSecretName(name) ? Redaction.Mask : name), reason);
        report.Add(problem, entry.KeySpan, keyPath.Spell(entry));
    }

    /// <summary>The program's own constructor or setter threw.</summary>
    public void AddException(Exception exception, Node node)
    {
        Note(node);
        if (node is Branch section && ReportWhatIsLacking(section)) return;

        var cause = exception is TargetInvocationException { InnerException: { } inner } ? inner : exception;
        var message = cause.Message;
        if (node is Entry entry)
        {
            // The message may quote the value in a form that scrubbing does not know.
            var isSecret = tree.Redaction.Withholds(entry);
            Add(Problem.CodeRefused(keyPath.Label(entry), isSecret ? cause.GetType().Name : message), entry);
        }
        else if (keyPath.IsAtRoot)
        {
            report.Add(Problem.CodeRefused("the configuration", message));
        }
        else
        {
            report.Add(Problem.CodeRefused(keyPath.Key, message), node.Start.KeySpan, keyPath.Key);
        }
    }

    // A constructor that throws for want of a value is reported as that, and not as its own complaint. False if it wanted none.
    private bool ReportWhatIsLacking(Branch section)
    {
        if (section.Shape is not { Kind: ShapeKind.Object } shape) return false;
        var missing = Array.FindAll(shape.Members, member => section[member.Index] is null && member.IsRequired);
        foreach (var member in missing) MissingValue.Report(member, keyPath, tree, report);
        return missing.Length > 0 || Array.Exists(shape.Members, member => Contains(section[member.Index]));
    }
}
